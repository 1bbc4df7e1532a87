//! The `axis`, `from`, `to` and `profile` that several deformers share.

use std::sync::Arc;

use glam::DVec3;
use rigbake_math::warp::{Profile, Span};
use rigbake_scene::Bounds;

use super::Site;
use crate::params::{Args, Param, Type};
use crate::{Ease, Fault, Pose, Signal, Value};

pub(super) fn from() -> Param {
    Param::new("from", Type::NUMBER_SIGNAL, "Where it starts along the axis; by default where the rest mesh does.")
        .optional()
}

pub(super) fn to() -> Param {
    Param::new("to", Type::NUMBER_SIGNAL, "Where it ends along the axis; by default where the rest mesh does.")
        .optional()
}

pub(super) fn profile(meaning: &str) -> Param {
    let doc = format!("{meaning} It is read at 0 for `from` and 1 for `to`, and holds beyond them.");
    Param::new("profile", Type::Ease, doc).optional()
}

pub(super) struct Extent {
    axis: DVec3,
    ends: [Signal; 2],
    profile: Option<Profile>,
}

impl Extent {
    pub(super) fn new(args: &Args, site: &Site) -> Result<Self, Fault> {
        let (axis, from, to): (DVec3, Option<Signal>, Option<Signal>) =
            (args.get("axis"), args.get("from"), args.get("to"));
        let points = || site.points.iter().map(|point| point.as_dvec3());
        let heights = points().map(|point| point.dot(axis));
        let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let size = Bounds::of(points()).map_or(0.0, |bounds| bounds.diagonal());
        if from.is_none() && to.is_none() && high - low <= 1e-6 * size {
            return Err(Fault::new("the mesh is flat along `axis`", "Choose another `axis`, or give `from` and `to`."));
        }
        let ends = [(from, low), (to, high)].map(|(given, end)| given.unwrap_or_else(|| Value::Number(end).into()));
        if let [Some(from), Some(to)] = ends.each_ref().map(Signal::as_constant) {
            check_apart(from.lanes().x as f32, to.lanes().x as f32)?;
        }
        let ease: Option<Arc<Ease>> = args.get("profile");
        Ok(Self { axis, ends, profile: ease.map(|ease| Profile::sample(|t| ease.at(t))).transpose()? })
    }

    pub(super) fn span(&self, pose: &Pose) -> Result<Span<'_>, Fault> {
        let (from, to) = (self.ends[0].number(pose)? as f32, self.ends[1].number(pose)? as f32);
        check_apart(from, to)?;
        Ok(Span { axis: self.axis.as_vec3(), from, to, profile: self.profile.as_ref() })
    }
}

fn check_apart(from: f32, to: f32) -> Result<(), Fault> {
    if from == to {
        let help = "Keep them apart. One that is left out is the mesh's own end along `axis`.";
        return Err(Fault::new(format!("`from` and `to` are both {from}"), help));
    }
    Ok(())
}
