//! One moment of a rig, ready to draw.

mod appearance;
mod colliders;
mod controls;
mod ghosts;
mod items;
mod lines;
mod overlays;
mod subject;

use std::sync::Arc;

pub(crate) use appearance::{PosedCamera, ShaderLight, ShaderMaterial};
pub(crate) use ghosts::Ghost;
use glam::Vec3;
pub(crate) use items::{Item, Marker, Selected, Sort};
pub(crate) use lines::Line;
pub use overlays::Overlays;
use rigbake_bake::{Baked, MeshPiece, MeshReport};
use rigbake_rig::{Fault, Pose, Role, Slot, Value};
use rigbake_scene::{Bounds, Hierarchy, Posture, Scene, Vertices};
pub(crate) use subject::{Contacts, Subject, Texture, Textures};

/// How much light a mesh gives off to show that it is selected, or under the pointer.
const SELECTED_GLOW: f32 = 0.14;
const HOVERED_GLOW: f32 = 0.04;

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
    /// What has been moved by hand in this frame.
    pub(crate) posed: Vec<(Slot, Value)>,
    pub(crate) showing: DisplayMode,
    pub(crate) overlays: Overlays,
    pub(crate) selected: Option<Item>,
    pub(crate) hovered: Option<Item>,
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
                moment.hovered,
            )
        };
        Arc::ptr_eq(&self.subject, &other.subject)
            && plain(self) == plain(other)
            && (&self.held, &self.posed) == (&other.held, &other.posed)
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
    pub(crate) ghosts: Arc<Vec<Ghost>>,
    pub(crate) markers: Vec<Marker>,
    pub(crate) selected: Option<Selected>,
    pub(crate) scene_cameras: Vec<PosedCamera>,
    pub(crate) lamps: Vec<ShaderLight>,
    pub(crate) bounds: Option<Bounds>,
    pub(crate) overlays: Overlays,
    /// For a heat map, the greatest error in this frame.
    pub(crate) error: Option<f64>,
    /// By the blueprint's variables.
    pub(crate) variables: Vec<Value>,
}

impl SnapshotRequest {
    /// The exact rig at the start of a clip, with nothing held or selected.
    pub(crate) fn new(subject: Arc<Subject>, clip: Option<usize>, overlays: Overlays) -> Self {
        let (baked, held, posed, showing) = Default::default();
        Self { subject, baked, clip, time: 0.0, held, posed, showing, overlays, selected: None, hovered: None }
    }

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

    /// [`trails`](Self::trails) and [`ghosts`](Self::ghosts) are slow, and do not change during a drag, so they are given.
    pub(crate) fn snapshot(&self, trails: &[Line], ghosts: Arc<Vec<Ghost>>) -> Result<Snapshot, Fault> {
        let rig = &self.subject.loaded.rig;
        let mut pose = self.blank_pose();
        self.posed
            .iter()
            .filter(|_| self.showing == DisplayMode::Rig)
            .for_each(|&(slot, value)| pose.hold_slot(slot, value));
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
                Some((baked, posture)) => {
                    match baked.report.meshes.iter().find(|it| it.pieces.first().is_some_and(|it| it.node == node)) {
                        Some(cut) => gather_pieces(cut, &baked.scene, posture, &mut shown),
                        None => posture.vertices(&baked.scene, node, &mut shown),
                    }
                }
                None => rig.vertices(&pose, node, &mut shown)?,
            }
            if error.is_some() {
                rig.vertices(&pose, node, &mut exact)?;
            }
            let glows = [(self.selected, SELECTED_GLOW), (self.hovered, HOVERED_GLOW)];
            let glow =
                glows.into_iter().find(|(item, _)| *item == Some(Item::Node(node))).map_or(0.0, |(_, glow)| glow);
            for part in siblings {
                let vertices = part.vertices.clone().map(|vertex| {
                    let (position, normal) = (shown.positions[vertex], shown.normals[vertex]);
                    let gap = exact.positions.get(vertex).map_or(0.0, |exact| f64::from(exact.distance(position)));
                    error = error.map(|worst| worst.max(gap));
                    let heat = played.as_ref().map_or(0.0, |(baked, _)| gap / baked.report.tolerance) as f32;
                    [position.x, position.y, position.z, normal.x, normal.y, normal.z, heat]
                });
                parts.push((
                    vertices.collect::<Vec<_>>(),
                    ShaderMaterial::of(rig, &pose, part.material).highlighted(glow),
                ));
            }
        }

        let markers = self.markers(&pose);
        let lines = self.overlay_lines(&pose, &markers, trails)?;
        let corners = parts.iter().flat_map(|(vertices, _)| vertices).map(|vertex| Vec3::from_slice(vertex).as_dvec3());
        let nodes = (0..rig.scene().nodes.len()).map(|node| pose.world_position(node));
        Ok(Snapshot {
            subject: self.subject.clone(),
            bounds: Bounds::of(corners).or_else(|| Bounds::of(nodes)),
            parts,
            lines,
            ghosts,
            markers,
            selected: self.selection(&pose),
            scene_cameras: PosedCamera::all(rig, &pose),
            lamps: ShaderLight::all(rig, &pose),
            overlays: self.overlays,
            error,
            variables: (0..rig.blueprint().variables.len())
                .map(|index| pose.property(&rig.blueprint().variable_property(index)))
                .collect(),
        })
    }
}

/// The vertices of a mesh that was cut, in the order of the whole. One that is in no triangle takes the place of another.
fn gather_pieces(cut: &MeshReport, scene: &Scene, posture: &Posture, whole: &mut Vertices) {
    let mut piece = Vertices::default();
    whole.positions.clear();
    for MeshPiece { node, vertices, .. } in &cut.pieces {
        posture.vertices(scene, *node, &mut piece);
        for (all, own) in [(&mut whole.positions, &piece.positions), (&mut whole.normals, &piece.normals)] {
            all.resize(cut.vertices, own[0]);
            vertices.iter().zip(own).for_each(|(&vertex, own)| all[vertex as usize] = *own);
        }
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
