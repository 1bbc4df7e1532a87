//! How a stage of the bake fails. A result that misses the tolerance is kept apart from other faults, since the way out
//! is found afterwards, by trying.

use rigbake_rig::Fault;
use rigbake_scene::NodeId;

use crate::measure::NodeAtFrame;

pub(crate) enum Failure {
    Fault(Fault),
    Shortfall(Box<Shortfall>),
}

impl Failure {
    pub(crate) fn is_cancellation(&self) -> bool {
        matches!(self, Self::Fault(fault) if fault.is_cancellation())
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// The best result was still farther from the rig than the tolerance.
pub(crate) struct Shortfall {
    /// Says what and where. It has no help yet.
    pub(crate) fault: Fault,
    /// The error that was reached, as a length.
    pub(crate) error: f64,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy)]
pub(crate) enum Cause {
    /// Every sample is a key already.
    Precision,
    Shear(NodeAtFrame),
    /// A deformed mesh needs more morph targets than it may have. `effect` is the farthest that they move a vertex.
    TooFewTargets {
        node: NodeId,
        effect: f64,
    },
    /// A vertex's joints blend to a flat matrix, and no offset from before the skin gets through that.
    CollapsedSkin,
}
