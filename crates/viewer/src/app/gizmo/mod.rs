//! The handles that move, turn and scale the selection, and what is under the pointer.

mod drag;
mod handles;
mod picking;

pub(super) use drag::Drag;
use glam::DVec3;
pub(super) use handles::Handles;
pub(super) use picking::pick;

/// The length of an arrow and the radius of a ring, in points of the screen.
const SIZE: f32 = 72.0;

/// Each is at the index of the slot that it changes, among those of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Tool {
    #[default]
    Move,
    Rotate,
    Scale,
}

#[derive(Clone, Copy, Default)]
pub(super) struct ToolSettings {
    pub(super) tool: Tool,
    /// Along the selection's own axes, and not the world's. Scale always is.
    pub(super) is_local: bool,
    pub(super) snaps: bool,
}

/// The part of a gizmo that is held. The numbers are axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grip {
    Axis(usize),
    /// The plane that is square to this axis.
    Plane(usize),
    /// In the plane of the screen, or on all axes of a scale.
    Free,
}

/// A gizmo in the world.
#[derive(Clone, Copy)]
struct Placement {
    tool: Tool,
    center: DVec3,
    /// Unit.
    axes: [DVec3; 3],
    /// [`SIZE`] in the world.
    size: f64,
}

/// How far a point of the screen is from a strip of lines.
fn distance_to_strip(point: eframe::egui::Pos2, strip: &[eframe::egui::Pos2]) -> f32 {
    let distances = strip.windows(2).map(|ends| {
        let (along, offset) = (ends[1] - ends[0], point - ends[0]);
        (offset - along * (offset.dot(along) / along.length_sq().max(1e-6)).clamp(0.0, 1.0)).length()
    });
    distances.fold(f32::INFINITY, f32::min)
}
