//! Deformers that a script defines: by one vertex at a time, or by the whole mesh, which may have state.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};

use super::Stepping;
use super::params::ScriptParams;
use super::state::StateLayout;
use super::world_pose::WorldPose;
use crate::params::{Arg, Args, Param};
use crate::signals::Inputs;
use crate::traits::deformer::{Deformer, Frame, Site};
use crate::traits::{Memory, Simulated, Start, TimeStep};
use crate::{Fault, Kind, Pose};

/// The logic of a deformer that a script defines. Several threads may call it at once.
pub trait PointFunction: Send + Sync {
    /// Moves all of a mesh's points. `params` are plain values for this frame.
    fn move_points(&self, params: Args, points: &mut [Vec3], normals: &[Vec3]) -> Result<(), Fault>;
}

/// As [`PointFunction`], for one that sees the whole mesh.
pub trait MeshFunction: Send + Sync {
    /// Moves the points, which are in the deformer's space.
    fn move_mesh(&self, call: MeshCall, points: &mut [Vec3]) -> Result<(), Fault>;
}

/// What a [`MeshFunction`] is told in one frame.
pub struct MeshCall<'a> {
    /// This frame's values.
    pub params: Args,
    /// Nil unless the kind is stepped.
    pub state: Arg,
    /// The same in every frame of one use.
    pub topology: &'a Arc<Topology>,
    /// One for each point.
    pub normals: &'a [Vec3],
    /// From the world to the deformer's space.
    pub from_world: DAffine3,
}

/// A welded mesh at rest.
pub struct Topology {
    /// In the deformer's space.
    pub rest: Vec<Vec3>,
    /// For each point, those that an edge joins it to.
    pub neighbours: Vec<Vec<u32>>,
    /// Of points.
    pub triangles: Vec<[u32; 3]>,
}

impl Kind {
    /// A kind of deformer with its own `params`, to which those of every deformer are added.
    pub fn deformer(name: String, doc: String, params: Vec<Param>, function: Arc<dyn PointFunction>) -> Self {
        let declared = params.clone();
        Self::new_deformer(name, doc, params, move |args, site| {
            Ok(Box::new(ByPoint { function: function.clone(), params: script_params(&declared, args, site)? }))
        })
    }

    /// A kind of deformer that a script gives the whole mesh, and may step through time.
    #[doc(hidden)]
    pub fn mesh_deformer(
        name: String,
        doc: String,
        params: Vec<Param>,
        function: Arc<dyn MeshFunction>,
        stepping: Option<Stepping>,
    ) -> Self {
        let declared = params.clone();
        Self::new_deformer(name, doc, params, move |args, site| {
            let params = Arc::new(script_params(&declared, args, site)?);
            let simulation =
                stepping.clone().map(|stepping| Stepped::new(stepping, params.clone(), site)).transpose()?;
            let (neighbours, triangles) = (site.surface.neighbours(), site.surface.triangles.clone());
            let topology = Arc::new(Topology { rest: site.points.into(), neighbours, triangles });
            Ok(Box::new(ByMesh { function: function.clone(), params, topology, simulation }))
        })
    }
}

fn script_params(declared: &[Param], args: &Args, site: &Site) -> Result<ScriptParams, Fault> {
    let no_chain = |_| Err(Fault::new("a deformer cannot move a chain", "Declare the parameter as \"nodes\"."));
    ScriptParams::new(declared, args, (site.rest, site.contacts), no_chain)
}

struct ByPoint {
    function: Arc<dyn PointFunction>,
    params: ScriptParams,
}

impl Deformer for ByPoint {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        self.function.move_points(self.params.at(frame.pose)?, points, frame.normals)
    }

    fn also_reads(&self, inputs: &mut Inputs) {
        // A node's pose holds the time.
        inputs.is_timed |= self.params.has_nodes();
    }

    fn needs_normals(&self) -> bool {
        true
    }
}

struct ByMesh {
    function: Arc<dyn MeshFunction>,
    params: Arc<ScriptParams>,
    topology: Arc<Topology>,
    simulation: Option<Stepped>,
}

impl Deformer for ByMesh {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let state = self.simulation.as_ref().map(|stepped| stepped.layout.restore(frame.state)).into();
        let (params, topology) = (self.params.at(frame.pose)?, &self.topology);
        self.function.move_mesh(
            MeshCall { params, state, topology, normals: frame.normals, from_world: frame.from_world },
            points,
        )
    }

    fn also_reads(&self, inputs: &mut Inputs) {
        inputs.is_timed |= self.params.has_nodes();
        inputs.is_in_world = true;
    }

    fn needs_normals(&self) -> bool {
        true
    }

    fn is_field(&self) -> bool {
        false
    }

    fn simulation(&self) -> Option<&dyn Simulated> {
        self.simulation.as_ref().map(|stepped| stepped as &dyn Simulated)
    }
}

/// The `start` and `step` of a deformer, which are given the pose of its mesh's node.
struct Stepped {
    stepping: Stepping,
    own: WorldPose,
    params: Arc<ScriptParams>,
    layout: StateLayout,
}

impl Stepped {
    fn new(stepping: Stepping, params: Arc<ScriptParams>, site: &Site) -> Result<Self, Fault> {
        let own = WorldPose::new(site.node, site.rest);
        let arguments = [own.table(site.rest), Arg::Table(params.at(site.rest)?)];
        let Some(start) = &stepping.start else {
            let help = "Add start = function(pose, params) return { … } end, with every field that `step` will set.";
            return Err(Fault::new("a deformer with `step` needs `start`", help).at(&stepping.step.origin()));
        };
        let layout = StateLayout::new(start.call(&arguments)?).map_err(|fault| fault.at(&start.origin()))?;
        Ok(Self { stepping, own, params, layout })
    }

    fn arguments(&self, pose: &Pose) -> Result<[Arg; 2], Fault> {
        Ok([self.own.table(pose), Arg::Table(self.params.at(pose)?)])
    }
}

impl Simulated for Stepped {
    fn state_size(&self) -> (usize, usize) {
        (self.layout.lanes.max(1), 0)
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        self.advance_with(pose, time_step, state, &mut None)
    }

    fn advance_with(
        &self,
        pose: &mut Pose,
        time_step: TimeStep,
        recorded: &mut [DVec3],
        memory: &mut Memory,
    ) -> Result<(), Fault> {
        let step = |pose: &mut Pose, state: &Arg, seconds: f64| {
            let ([own, params], step) = (self.arguments(pose)?, &self.stepping.step);
            let (_, after) = step.call_in_place(&[state.clone(), own, params, seconds.into()], &[0, 2])?;
            let checked = self.params.changes(pose, &after[1]).and_then(|_| self.layout.record(&after[0], recorded));
            checked.map_err(|fault| fault.at(&step.origin()))
        };
        self.stepping.advance((pose, self.own.node), time_step, memory, |pose| self.arguments(pose), step)
    }

    fn is_scripted(&self) -> bool {
        true
    }

    fn counts_up(&self) -> bool {
        true
    }

    fn start(&self) -> Start {
        self.stepping.start_mode()
    }
}
