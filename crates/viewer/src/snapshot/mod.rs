//! One moment of a rig, ready to draw.

mod appearance;
mod controls;
mod overlays;
mod subject;

use std::sync::Arc;

pub(crate) use appearance::{PosedCamera, ShaderLight, ShaderMaterial};
use glam::Vec3;
pub(crate) use overlays::Line;
pub use overlays::Overlays;
use rigbake_bake::Baked;
use rigbake_rig::{Fault, Pose, Role, Value};
use rigbake_scene::{Bounds, Hierarchy, Posture, Vertices};
pub(crate) use subject::{Subject, Texture, Textures};

/// Which vertices to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum DisplayMode {
    #[default]
    Rig,
    Baked,
    /// The baked ones, coloured by their distance from the rig's.
    Error,
}

/// What to take a snapshot of.
#[derive(Clone)]
pub(crate) struct SnapshotRequest {
    pub(crate) subject: Arc<Subject>,
    pub(crate) baked: Option<Arc<Baked>>,
    /// Among the rig's clips; `None` is the rest pose.
    pub(crate) clip: Option<usize>,
    pub(crate) time: f64,
    /// Avars that are held, by name.
    pub(crate) held: Vec<(String, Value)>,
    pub(crate) showing: DisplayMode,
    pub(crate) overlays: Overlays,
    pub(crate) selected: Option<usize>,
}

impl PartialEq for SnapshotRequest {
    fn eq(&self, other: &Self) -> bool {
        let plain = |moment: &Self| {
            (
                moment.baked.as_ref().map(Arc::as_ptr),
                moment.clip,
                moment.time,
                moment.showing,
                moment.overlays,
                moment.selected,
            )
        };
        Arc::ptr_eq(&self.subject, &other.subject) && plain(self) == plain(other) && self.held == other.held
    }
}

/// A vertex as the shader takes it: position, normal, and its error as a fraction of the tolerance.
pub(crate) type Vertex = [f32; 7];

/// Everything in world space.
pub(crate) struct Snapshot {
    pub(crate) subject: Arc<Subject>,
    /// For each of the subject's parts.
    pub(crate) parts: Vec<(Vec<Vertex>, ShaderMaterial)>,
    /// Those that meshes hide, and those drawn over everything.
    pub(crate) lines: [Vec<Line>; 2],
    pub(crate) scene_cameras: Vec<PosedCamera>,
    pub(crate) lamps: Vec<ShaderLight>,
    pub(crate) bounds: Option<Bounds>,
    pub(crate) has_grid: bool,
    /// For a heat map, the greatest error in this frame.
    pub(crate) error: Option<f64>,
    /// By the blueprint's variables.
    pub(crate) variables: Vec<Value>,
}

impl SnapshotRequest {
    /// The rest pose with the held avars, to evaluate into.
    pub(crate) fn blank_pose(&self) -> Pose {
        let rig = &self.subject.loaded.rig;
        let mut pose = rig.pose();
        for (index, avar) in
            rig.blueprint().variables.iter().enumerate().filter(|(_, variable)| variable.role == Role::Avar)
        {
            let held = self
                .held
                .iter()
                .find(|(name, value)| *name == avar.name && value.value_type() == avar.rest.value_type());
            // The bake knows nothing of the sliders, so it is compared with the rig as written.
            if let Some((_, value)) = held.filter(|_| self.showing == DisplayMode::Rig) {
                pose.hold(index, *value);
            }
        }
        pose
    }

    /// `trails` are from [`trails`](Self::trails), which is slow and does not change with time.
    pub(crate) fn snapshot(&self, trails: &[Line]) -> Result<Snapshot, Fault> {
        let rig = &self.subject.loaded.rig;
        let mut pose = self.blank_pose();
        if let Some(clip) = self.clip {
            rig.evaluate(&rig.clips()[clip], self.time, &mut pose)?;
        }
        let played = self.baked.as_ref().filter(|_| self.showing != DisplayMode::Rig).map(|baked| {
            let hierarchy = Hierarchy::new(&baked.scene.nodes);
            let mut posture = Posture::at_rest(&baked.scene, &hierarchy);
            posture.play(
                &baked.scene,
                &hierarchy,
                self.clip.map_or(&[], |clip| &baked.scene.clips[clip].channels),
                self.time,
            );
            (baked, posture)
        });

        let (mut parts, mut exact, mut shown) = (Vec::new(), Vertices::default(), Vertices::default());
        let mut error = played.as_ref().filter(|_| self.showing == DisplayMode::Error).map(|_| 0.0_f64);
        for siblings in self.subject.parts.chunk_by(|a, b| a.node == b.node) {
            let node = siblings[0].node;
            match &played {
                Some((baked, posture)) => posture.vertices(&baked.scene, node, &mut shown),
                None => rig.vertices(&pose, node, &mut shown)?,
            }
            if error.is_some() {
                rig.vertices(&pose, node, &mut exact)?;
            }
            for part in siblings {
                let vertices = part.vertices.clone().map(|vertex| {
                    let (position, normal) = (shown.positions[vertex], shown.normals[vertex]);
                    let gap = exact.positions.get(vertex).map_or(0.0, |exact| f64::from(exact.distance(position)));
                    error = error.map(|worst| worst.max(gap));
                    let heat = played.as_ref().map_or(0.0, |(baked, _)| gap / baked.report.tolerance) as f32;
                    [position.x, position.y, position.z, normal.x, normal.y, normal.z, heat]
                });
                parts.push((vertices.collect::<Vec<_>>(), ShaderMaterial::of(rig, &pose, part.material)));
            }
        }

        let lines = self.overlay_lines(&pose, trails)?;
        let corners = parts.iter().flat_map(|(vertices, _)| vertices).map(|vertex| Vec3::from_slice(vertex).as_dvec3());
        let nodes = (0..rig.scene().nodes.len()).map(|node| pose.world_position(node));
        Ok(Snapshot {
            subject: self.subject.clone(),
            bounds: Bounds::of(corners).or_else(|| Bounds::of(nodes)),
            parts,
            lines,
            scene_cameras: PosedCamera::all(rig, &pose),
            lamps: ShaderLight::all(rig, &pose),
            has_grid: self.overlays.grid,
            error,
            variables: (0..rig.blueprint().variables.len())
                .map(|index| pose.property(&rig.blueprint().variable_property(index)))
                .collect(),
        })
    }
}

impl Snapshot {
    /// What a camera should keep in view: up to some thousands of its vertices, and the ends of its lines.
    pub(crate) fn outline(&self) -> impl Iterator<Item = Vec3> {
        let vertices =
            self.parts.iter().flat_map(|(vertices, _)| vertices.iter().step_by(vertices.len().div_ceil(5000)));
        let ends = self.lines.iter().flatten().flat_map(|line| [&line[..3], &line[3..]]);
        let nodes = self
            .bounds
            .iter()
            .filter(|_| self.parts.is_empty())
            .flat_map(|bounds| [bounds.min.as_vec3(), bounds.max.as_vec3()]);
        vertices.map(|vertex| &vertex[..]).chain(ends).map(Vec3::from_slice).chain(nodes)
    }
}
