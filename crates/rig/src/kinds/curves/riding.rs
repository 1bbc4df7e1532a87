//! The parameters that things which ride on a path share.

use glam::DVec3;
use rigbake_math::path::{Frame, Path as Shape};

use crate::params::{Args, Param, Type};
use crate::{Fault, Pose, Signal};

/// How far along a path something is.
pub(crate) struct Progress {
    progress: Option<Signal>,
    distance: Option<Signal>,
}

impl Progress {
    pub(crate) fn params(what: &str) -> Vec<Param> {
        let progress = format!("Where {what} is, from 0 to 1 by length. It wraps round a closed path.");
        vec![
            Param::new("path", Type::Object("Path"), "From rig.path."),
            Param::new("progress", Type::NUMBER_SIGNAL, progress).optional(),
            Param::new(
                "distance",
                Type::NUMBER_SIGNAL,
                "In place of `progress`: a world distance from the path's start.",
            )
            .optional(),
        ]
    }

    pub(crate) fn new(args: &Args) -> Result<Self, Fault> {
        let given = Self { progress: args.get("progress"), distance: args.get("distance") };
        if given.progress.is_some() && given.distance.is_some() {
            return Err(Fault::new("both `progress` and `distance` are given", "Leave one of them out."));
        }
        Ok(given)
    }

    pub(crate) fn is_given(&self) -> bool {
        self.progress.is_some() || self.distance.is_some()
    }

    pub(crate) fn distance(&self, pose: &Pose, shape: &Shape) -> Result<f64, Fault> {
        match (&self.progress, &self.distance) {
            (Some(progress), _) => Ok(progress.number(pose)? * shape.length()),
            (_, Some(distance)) => distance.number(pose),
            _ => Ok(0.0),
        }
    }
}

pub(crate) fn up_param() -> Param {
    Param::new("up", Type::Axis, "Its own axis that is its top: by default +y, or +z when `axis` is along y.")
        .optional()
}

/// A rider's own `axis` and `up`.
pub(crate) fn own_axes(forward: DVec3, args: &Args) -> Result<Frame, Fault> {
    let usual = if forward.y.abs() > 0.999 { DVec3::Z } else { DVec3::Y };
    let up = args.get::<Option<DVec3>>("up").unwrap_or(usual).reject_from(forward);
    if up.length() < 1e-6 {
        return Err(Fault::new("`up` is in line with `axis`", "Choose an `up` across `axis`, or leave it out."));
    }
    Ok(Frame { forward, up: up.normalize() })
}
