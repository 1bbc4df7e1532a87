//! Deformers that a script defines.

use std::sync::Arc;

use glam::Vec3;

use super::{BuildDeformer, Built, Deformer, Frame, Site, with_shared};
use crate::params::{Args, Param};
use crate::traits::Build;
use crate::{Fault, Kind};

/// The logic of a deformer that a script defines. Several threads may call it at once.
pub trait PointFunction: Send + Sync {
    /// Moves all of a mesh's points. `params` are plain values for this frame.
    fn move_points(&self, params: Args, points: &mut [Vec3], normals: &[Vec3]) -> Result<(), Fault>;
}

impl Kind {
    /// A kind of deformer with its own `params`, to which those of every deformer are added.
    pub fn deformer(name: String, doc: String, params: Vec<Param>, function: Arc<dyn PointFunction>) -> Self {
        let own: Vec<_> = params.iter().map(|param| param.name.to_string()).collect();
        let build = move |args: &Args, _: &Site| -> Built {
            Ok(Box::new(Scripted { function: function.clone(), args: args.only(&own) }))
        };
        Self {
            name: name.into(),
            doc: doc.into(),
            params: with_shared(params),
            build: Build::Deformer(BuildDeformer::new(build)),
        }
    }
}

struct Scripted {
    function: Arc<dyn PointFunction>,
    args: Args,
}

impl Deformer for Scripted {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        self.function.move_points(self.args.evaluate(frame.pose)?, points, frame.normals)
    }

    fn needs_normals(&self) -> bool {
        true
    }
}
