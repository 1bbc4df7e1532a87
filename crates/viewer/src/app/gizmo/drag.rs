//! Turns the way of the pointer into a new position, rotation or scale.

use std::f64::consts::{PI, TAU};

use eframe::egui::Pos2;
use glam::{DMat3, DQuat, DVec3};
use rigbake_rig::Value;

use super::{Grip, Handles, Placement, SIZE, Tool};
use crate::render::View;
use crate::snapshot::Selected;

const SNAP_DEGREES: f64 = 15.0;
const SNAP_SCALE: f64 = 0.1;
/// A ring that faces the eye by less than this cosine is pulled along, since it is too thin to go round.
const LEAST_FACING: f64 = 0.35;

/// One drag. It keeps what it started from, so a reload in the middle does not disturb it.
pub(crate) struct Drag {
    pub(crate) grip: Grip,
    placement: Placement,
    view: View,
    center: Pos2,
    start: Pos2,
    value: Value,
    /// From the world's directions to those of the value's space.
    to_parent: DMat3,
    /// What a move snaps to, in the world.
    snap_length: f64,
    /// Radians round the centre so far, which may pass a whole turn.
    swept: f64,
}

impl Drag {
    /// `None` under a parent that is scaled flat. `diagonal` is the scene's.
    pub(crate) fn start(
        handles: &Handles,
        grip: Grip,
        selected: &Selected,
        view: View,
        start: Pos2,
        diagonal: f64,
    ) -> Option<Self> {
        let Handles { placement, center, .. } = *handles;
        let parent = selected.parent.matrix3;
        let to_parent = parent.determinant().is_normal().then(|| parent.inverse())?;
        let (value, snap_length) =
            (selected.values[placement.tool as usize].1, 10_f64.powf((diagonal / 15.0).log10().floor()));
        Some(Self { grip, placement, view, center, start, value, to_parent, snap_length, swept: 0.0 })
    }

    /// The index of the slot that it changes, among the selection's.
    pub(crate) fn slot(&self) -> usize {
        self.placement.tool as usize
    }

    /// The value with the pointer here, and the change in words. `None` where the pointer names no place.
    pub(crate) fn follow(&mut self, pointer: Pos2, snaps: bool) -> Option<(Value, String)> {
        let snap = |amount: f64, step: f64| if snaps { (amount / step).round() * step } else { amount };
        Some(match (self.placement.tool, self.value) {
            (Tool::Move, Value::Vector(position)) => {
                let moved = self.moved(pointer)?;
                let moved: DVec3 =
                    self.placement.axes.iter().map(|axis| *axis * snap(axis.dot(moved), self.snap_length)).sum();
                (Value::Vector(position + self.to_parent * moved), format!("{:.3}", moved.length()))
            }
            (Tool::Rotate, Value::Rotation(rotation)) => {
                let (axis, radians) = self.turned(pointer);
                let degrees = snap(radians.to_degrees(), SNAP_DEGREES);
                // Under a mirror, the same turn goes the other way round.
                let axis = (self.to_parent * axis).try_normalize()? * self.to_parent.determinant().signum();
                let turned = DQuat::from_axis_angle(axis, degrees.to_radians()) * rotation;
                (Value::Rotation(turned.normalize()), format!("{degrees:.1}°"))
            }
            (Tool::Scale, Value::Vector(scale)) => {
                let (way, lanes) = match self.grip {
                    Grip::Axis(axis) => (self.on_screen(self.placement.axes[axis]).normalized(), DVec3::AXES[axis]),
                    _ => (eframe::egui::vec2(1.0, -1.0).normalized(), DVec3::ONE),
                };
                let factor =
                    snap(f64::from((pointer - self.start).dot(way) / SIZE).exp2(), SNAP_SCALE).max(SNAP_SCALE / 10.0);
                (Value::Vector(scale * (1.0 + lanes * (factor - 1.0))), format!("× {factor:.2}"))
            }
            _ => return None,
        })
    }

    /// Where a direction from the centre points on the screen.
    fn on_screen(&self, direction: DVec3) -> eframe::egui::Vec2 {
        self.view.project(self.placement.center + direction * self.placement.size).unwrap_or(self.center) - self.center
    }

    /// In the world.
    fn moved(&self, pointer: Pos2) -> Option<DVec3> {
        let Placement { center, axes, .. } = self.placement;
        let normal = match self.grip {
            Grip::Axis(axis) => {
                self.view.ray(self.center).direction.reject_from_normalized(axes[axis]).try_normalize()?
            }
            Grip::Plane(axis) => axes[axis],
            Grip::Free => self.view.axes()[2],
        };
        let moved =
            self.view.ray(pointer).on_plane(center, normal)? - self.view.ray(self.start).on_plane(center, normal)?;
        Some(if let Grip::Axis(axis) = self.grip { moved.project_onto_normalized(axes[axis]) } else { moved })
    }

    /// An axis in the world, and the radians about it.
    fn turned(&mut self, pointer: Pos2) -> (DVec3, f64) {
        let back = -self.view.ray(self.center).direction;
        let axis = if let Grip::Axis(axis) = self.grip { self.placement.axes[axis] } else { back };
        if axis.dot(back).abs() < LEAST_FACING {
            // The near side of the ring moves this way.
            let way = self.on_screen(axis.cross(back)).normalized();
            return (axis, f64::from((pointer - self.start).dot(way) / SIZE));
        }
        // The screen's y runs down.
        let angle = f64::from((self.start - self.center).angle() - (pointer - self.center).angle());
        self.swept += (angle - self.swept + PI).rem_euclid(TAU) - PI;
        (axis, self.swept * axis.dot(back).signum())
    }
}
