//! The lines that show the rig itself.

use std::collections::BTreeSet;

use glam::{DVec3, Vec3};
use rigbake_rig::{Fault, Pose, Slot};

use super::{Item, Marker, PosedCamera, ShaderLight, SnapshotRequest, Sort, colliders};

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
const COLLIDER: LineStyle = LineStyle([0.3, 0.9, 0.85, 0.7], 1.3);
const SOURCE: LineStyle = LineStyle([1.0, 0.68, 0.35, 1.0], 2.4);
const SELECTED: LineStyle = LineStyle([1.0, 1.0, 1.0, 1.0], 3.0);
const HOVERED: LineStyle = LineStyle([1.0, 0.95, 0.7, 0.9], 3.6);
const AXES: [LineStyle; 3] = [
    LineStyle([1.0, 0.35, 0.35, 1.0], 1.6),
    LineStyle([0.45, 0.95, 0.4, 1.0], 1.6),
    LineStyle([0.4, 0.6, 1.0, 1.0], 1.6),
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
    pub(super) fn overlay_lines(
        &self,
        pose: &Pose,
        markers: &[Marker],
        trails: &[Line],
    ) -> Result<[Vec<Line>; 2], Fault> {
        let (rig, size) = (&self.subject.loaded.rig, self.subject.marker_size() as f32);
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
        if self.overlays.colliders {
            let shapes = rig.collider_shapes(pose)?.into_iter();
            for strip in shapes.flat_map(|shape| colliders::outline(shape, self.subject.diagonal / 2.0)) {
                over.extend(COLLIDER.strip(&strip));
            }
        }
        if let Some(clip) = self.clip.filter(|_| self.overlays.source) {
            let aside = DVec3::X * self.subject.diagonal / 2.0;
            for [from, to] in self.subject.loaded.source_bones(&rig.clips()[clip], pose, aside) {
                hidden.extend([SOURCE.line(from.as_vec3(), to.as_vec3()), SOURCE.dot(from.as_vec3(), 5.0)]);
            }
        }
        // With no mesh, the bones are all that there is to see.
        if self.overlays.skeleton || self.subject.parts.is_empty() {
            let joints = &self.subject.joints;
            let bones = joints.iter().filter_map(|&joint| {
                Some((scene.nodes[joint].parent.filter(|parent| joints.contains(parent))?, joint))
            });
            over.extend(bones.map(|(parent, joint)| BONE.line(position_of(parent), position_of(joint))));
            over.extend(joints.iter().map(|&joint| JOINT.line(position_of(joint), position_of(joint))));
        }
        if self.overlays.locators {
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
        markers.iter().for_each(|marker| self.draw_marker(marker, pose, &mut over));
        Ok([hidden, over])
    }

    fn draw_marker(&self, marker: &Marker, pose: &Pose, lines: &mut Vec<Line>) {
        let (loaded, at, node) = (&self.subject.loaded, marker.position.as_vec3(), marker.item.node());
        let highlights = [(self.selected, SELECTED), (self.hovered, HOVERED)];
        let highlight = highlights.into_iter().find(|(item, _)| *item == Some(marker.item)).map(|(_, style)| style);
        let own = node.and_then(|node| loaded.controls.get(&node)).map_or(LOCATOR, |look| {
            LineStyle(look.color.truncate().powf(1.0 / 2.2).extend(look.color.w).as_vec4().into(), 2.2)
        });
        marker.outline.iter().for_each(|strip| lines.extend(highlight.unwrap_or(own).strip(strip)));
        if let Some(style) = highlight.filter(|_| marker.outline.is_empty()) {
            lines.push(style.dot(at, 11.0));
            let children =
                node.filter(|_| marker.sort == Sort::Joint).map(|joint| loaded.rig.hierarchy().children(joint));
            let joints = children.into_iter().flatten().filter(|child| self.subject.joints.contains(child));
            lines.extend(joints.map(|&child| style.line(at, pose.world_position(child).as_vec3())));
        }
        if let Some(node) = node.filter(|_| self.overlays.axes) {
            let axes = pose.world(node).matrix3;
            let end = |axis| marker.position + axes.col(axis).normalize_or_zero() * self.subject.marker_size();
            lines.extend((0..3).map(|axis| AXES[axis].line(at, end(axis).as_vec3())));
        }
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
        let nodes: Vec<_> = self
            .selected
            .and_then(Item::node)
            .map_or_else(|| moved.into_iter().take(MOST_TRAILS).collect(), |node| vec![node]);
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
