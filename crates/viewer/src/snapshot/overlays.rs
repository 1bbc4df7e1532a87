//! The lines that show the rig itself.

use std::collections::BTreeSet;

use glam::{DVec3, Vec3};
use rigbake_rig::{Fault, Pose, Slot};

use super::{PosedCamera, ShaderLight, SnapshotRequest};

/// What to draw besides the meshes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Overlays {
    pub grid: bool,
    pub skeleton: bool,
    /// Cameras and lights too.
    pub locators: bool,
    pub paths: bool,
    pub lattices: bool,
    /// Of the selected node or, with none, of those that the script moves.
    pub trails: bool,
}

impl Overlays {
    /// What the command line calls each.
    pub const NAMES: [&str; 6] = ["grid", "skeleton", "locators", "paths", "lattices", "trails"];

    /// Those with these names; `"all"` is every one.
    pub fn named(names: &[String]) -> Self {
        let mut overlays = Self::default();
        overlays
            .switches()
            .for_each(|(name, is_on)| *is_on = names.iter().any(|wanted| wanted == name || wanted == "all"));
        overlays
    }

    pub(crate) fn switches(&mut self) -> impl Iterator<Item = (&'static str, &mut bool)> {
        Self::NAMES.into_iter().zip([
            &mut self.grid,
            &mut self.skeleton,
            &mut self.locators,
            &mut self.paths,
            &mut self.lattices,
            &mut self.trails,
        ])
    }
}

/// As the shader takes it: both ends, an sRGB colour with alpha, and a width in pixels. Equal ends make a dot.
pub(crate) type Line = [f32; 11];

/// A colour and a width.
#[derive(Clone, Copy)]
struct LineStyle([f32; 4], f32);

const BONE: LineStyle = LineStyle([0.95, 0.95, 1.0, 0.75], 1.6);
const JOINT: LineStyle = LineStyle([0.45, 0.8, 1.0, 1.0], 6.0);
const LOCATOR: LineStyle = LineStyle([1.0, 0.82, 0.3, 1.0], 2.0);
const PATH: LineStyle = LineStyle([0.4, 0.92, 0.65, 1.0], 2.0);
const CAGE: LineStyle = LineStyle([0.82, 0.58, 1.0, 0.8], 1.3);
const TRAIL: LineStyle = LineStyle([1.0, 0.5, 0.42, 0.9], 1.6);
const AXES: [LineStyle; 3] = [
    LineStyle([1.0, 0.35, 0.35, 1.0], 2.5),
    LineStyle([0.45, 0.95, 0.4, 1.0], 2.5),
    LineStyle([0.4, 0.6, 1.0, 1.0], 2.5),
];

impl LineStyle {
    fn line(self, from: Vec3, to: Vec3) -> Line {
        let Self([r, g, b, a], width) = self;
        [from.x, from.y, from.z, to.x, to.y, to.z, r, g, b, a, width]
    }

    fn strip(self, points: &[DVec3]) -> impl Iterator<Item = Line> {
        points.windows(2).map(move |pair| self.line(pair[0].as_vec3(), pair[1].as_vec3()))
    }

    fn dot(self, at: Vec3, width: f32) -> Line {
        Self(self.0, width).line(at, at)
    }
}

impl SnapshotRequest {
    /// Those that meshes hide, and those drawn over everything.
    pub(super) fn overlay_lines(&self, pose: &Pose, trails: &[Line]) -> Result<[Vec<Line>; 2], Fault> {
        let (rig, size) = (&self.subject.loaded.rig, self.subject.diagonal as f32 * 0.025);
        let (scene, position_of) = (rig.scene(), |node| pose.world_position(node).as_vec3());
        let (mut hidden, mut over) = (Vec::new(), trails.to_vec());
        if self.overlays.paths {
            for path in rig.paths() {
                hidden.extend(PATH.strip(&path.at(pose)?.flatten(self.subject.diagonal * 5e-4)));
            }
        }
        if self.overlays.lattices {
            hidden.extend(
                rig.lattice_lines(pose)
                    .into_iter()
                    .flatten()
                    .flat_map(|[a, b]| [CAGE.line(a, b), CAGE.dot(a, 4.5), CAGE.dot(b, 4.5)]),
            );
        }
        if self.overlays.skeleton {
            let joints = &self.subject.loaded.joints;
            let bones = joints.iter().filter_map(|&joint| {
                Some((scene.nodes[joint].parent.filter(|parent| joints.contains(parent))?, joint))
            });
            over.extend(bones.map(|(parent, joint)| BONE.line(position_of(parent), position_of(joint))));
            over.extend(joints.iter().map(|&joint| JOINT.line(position_of(joint), position_of(joint))));
        }
        if self.overlays.locators {
            let loaded = &self.subject.loaded;
            for (&node, look) in &loaded.controls {
                let color = look.color.truncate().powf(1.0 / 2.2).extend(look.color.w).as_vec4();
                let (style, radius) = (LineStyle(color.into(), 2.2), look.size.unwrap_or(size.into()));
                for mut strip in super::controls::outline(look) {
                    strip.iter_mut().for_each(|point| *point = pose.world(node).transform_point3(*point * radius));
                    over.extend(style.strip(&strip));
                }
            }
            let is_plain = |node: &usize| !loaded.controls.contains_key(node) && !loaded.helpers.contains(node);
            let locators =
                (0..scene.nodes.len()).filter(|&node| scene.nodes[node].is_locator).filter(is_plain).map(position_of);
            over.extend(
                locators.flat_map(|at| Vec3::AXES.map(|axis| LOCATOR.line(at - axis * size, at + axis * size))),
            );
            over.extend(ShaderLight::all(rig, pose).iter().map(|lamp| LOCATOR.dot(lamp.position(), 10.0)));
            for scene_camera in PosedCamera::all(rig, pose) {
                let corners = [[-1.0, -0.7], [1.0, -0.7], [1.0, 0.7], [-1.0, 0.7]]
                    .map(|[x, y]| scene_camera.placement.transform_point3(Vec3::new(x, y, -2.0) * size));
                hidden.extend((0..4).flat_map(|side| {
                    [
                        LOCATOR.line(position_of(scene_camera.node), corners[side]),
                        LOCATOR.line(corners[side], corners[(side + 1) % 4]),
                    ]
                }));
            }
        }
        if let Some(node) = self.selected {
            let turn = pose.world_trs(node).rotation.as_quat();
            over.extend(
                AXES.iter()
                    .zip(Vec3::AXES)
                    .map(|(pen, axis)| pen.line(position_of(node), position_of(node) + turn * axis * (3.0 * size))),
            );
        }
        Ok([hidden, over])
    }

    /// The ways that some nodes go through the whole clip, with a dot for each frame.
    pub(crate) fn trails(&self) -> Result<Vec<Line>, Fault> {
        const MOST_TRAILS: usize = 12;
        let rig = &self.subject.loaded.rig;
        let Some(clip) = self.clip.filter(|_| self.overlays.trails).map(|clip| &rig.clips()[clip]) else {
            return Ok(Vec::new());
        };
        let keyed = clip.animated().filter_map(|(slot, origin)| {
            if let (Slot::Position(node), Some(_)) = (slot, origin) { Some(node) } else { None }
        });
        let moved: BTreeSet<_> = keyed.chain(rig.blueprint().constraints.iter().map(|entry| entry.node)).collect();
        let nodes: Vec<_> =
            self.selected.map_or_else(|| moved.into_iter().take(MOST_TRAILS).collect(), |node| vec![node]);
        let (mut trails, mut pose) = (vec![Vec::new(); nodes.len()], self.blank_pose());
        for frame in (0..clip.frame_count()).step_by(clip.frame_count().div_ceil(1000)) {
            rig.evaluate(clip, clip.frame_time(frame), &mut pose)?;
            trails.iter_mut().zip(&nodes).for_each(|(trail, &node)| trail.push(pose.world_position(node)));
        }
        Ok(trails
            .iter()
            .flat_map(|trail| TRAIL.strip(trail).chain(trail.iter().map(|point| TRAIL.dot(point.as_vec3(), 3.2))))
            .collect())
    }
}
