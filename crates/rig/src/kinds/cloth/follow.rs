//! Keeps a cloth's anchor where the node of its mesh is, however that is keyed or constrained.

use std::sync::Arc;

use crate::params::{Arg, Args};
use crate::traits::ClipFilter;
use crate::traits::constraint::{Constraint, Solver};
use crate::{Configured, Fault, Kind, Pose, Signal, Value};

struct Follow {
    anchor: [usize; 1],
    /// Its sibling.
    mesh: usize,
}

impl Constraint for Follow {
    fn moves(&self) -> &[usize] {
        &self.anchor
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        pose.set_local(self.anchor[0], pose.local(self.mesh));
        Ok(0.0)
    }
}

pub(super) fn configured(mesh: usize) -> Configured {
    let kind = Kind::new_constraint("cloth", "", Vec::new(), move |_, site| {
        Ok(Solver::pure(Follow { anchor: [site.node], mesh }))
    });
    let fields = [("mesh".into(), Arg::Node(mesh)), ("weight".into(), Arg::Signal(Signal::from(Value::Number(1.0))))];
    Configured {
        kind: Arc::new(kind),
        args: Args { fields: fields.into(), ..Args::default() },
        clips: ClipFilter::default(),
        registry: None,
    }
}
