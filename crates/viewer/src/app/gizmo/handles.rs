//! A gizmo on the screen: where its handles are, and how they look.

use std::f64::consts::TAU;

use eframe::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};
use glam::DVec3;

use super::{Grip, Placement, SIZE, Tool, ToolSettings, distance_to_strip};
use crate::app::theme::LANES;
use crate::render::View;
use crate::snapshot::Selected;

/// How many points of the screen the pointer may miss a handle by.
const REACH: f32 = 7.0;
const CENTER_RADIUS: f32 = 9.0;
/// An arrow or a plane that is foreshortened to less than this fraction is hidden, since a drag on it would leap.
const LEAST_SHOWN: f64 = 0.25;
const RING_SIDES: u32 = 64;

pub(crate) struct Handles {
    pub(super) placement: Placement,
    pub(super) center: Pos2,
    /// Each with a strip of lines.
    pub(super) strips: Vec<(Grip, Vec<Pos2>)>,
}

impl Handles {
    /// `None` when the selection is behind the eye. A lattice point can only be moved.
    pub(crate) fn new(selected: &Selected, settings: ToolSettings, view: &View) -> Option<Self> {
        let tool = if selected.item.node().is_some() { settings.tool } else { Tool::Move };
        let is_local = settings.is_local || tool == Tool::Scale;
        let axes = DVec3::AXES.map(|axis| if is_local { selected.rotation * axis } else { axis });
        let (origin, center) = (selected.position, view.project(selected.position)?);
        let (size, ahead) = (f64::from(SIZE) * view.point_length(origin)?, view.ray(center).direction);
        let on_screen =
            |offsets: &[DVec3]| offsets.iter().filter_map(|offset| view.project(origin + *offset * size)).collect();
        // It starts opposite `first`, so that the half toward `first` is in one piece.
        let ring = |first: DVec3, second: DVec3| -> Vec<_> {
            let angles = (0..=RING_SIDES).map(|side| TAU * f64::from(side) / f64::from(RING_SIDES));
            angles.map(|angle| second * angle.sin() - first * angle.cos()).collect()
        };
        let mut strips = Vec::new();
        for (index, axis) in axes.into_iter().enumerate() {
            let [u, v] = [1, 2].map(|next| axes[(index + next) % 3]);
            if tool == Tool::Rotate {
                let near = (-ahead).reject_from_normalized(axis).normalize_or(u);
                let mut points = ring(near, axis.cross(near));
                points.retain(|point| point.dot(ahead) < LEAST_SHOWN);
                strips.push((Grip::Axis(index), on_screen(&points)));
            } else if axis.cross(ahead).length() > LEAST_SHOWN {
                strips.push((Grip::Axis(index), on_screen(&[axis * 0.2, axis])));
            }
            if tool == Tool::Move && axis.dot(ahead).abs() > LEAST_SHOWN {
                let corners = [(0.3, 0.3), (0.48, 0.3), (0.48, 0.48), (0.3, 0.48), (0.3, 0.3)];
                strips.push((Grip::Plane(index), on_screen(&corners.map(|(a, b)| u * a + v * b))));
            }
        }
        if tool == Tool::Rotate {
            strips.push((Grip::Free, on_screen(&ring(view.axes()[0] * 1.2, view.axes()[1] * 1.2))));
        }
        Some(Self { placement: Placement { tool, center: origin, axes, size }, center, strips })
    }

    pub(crate) fn grip_at(&self, pointer: Pos2) -> Option<Grip> {
        if self.placement.tool != Tool::Rotate && pointer.distance(self.center) <= CENTER_RADIUS + 2.0 {
            return Some(Grip::Free);
        }
        let distances = self.strips.iter().map(|(grip, strip)| (*grip, distance_to_strip(pointer, strip)));
        distances.filter(|(_, distance)| *distance <= REACH).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(grip, _)| grip)
    }

    pub(crate) fn paint(&self, painter: &Painter, active: Option<Grip>) {
        let color = |grip: Grip| match grip {
            _ if active == Some(grip) => Color32::from_rgb(255, 230, 120),
            Grip::Axis(axis) | Grip::Plane(axis) => LANES[axis],
            Grip::Free => Color32::from_gray(225),
        };
        for (grip, strip) in &self.strips {
            let (color, is_plane) = (color(*grip), matches!(grip, Grip::Plane(_)));
            painter.line(strip.clone(), Stroke::new(if is_plane { 1.2 } else { 2.6 }, color));
            match (self.placement.tool, &strip[..]) {
                (_, [corners @ .., _]) if is_plane => {
                    painter.add(Shape::convex_polygon(corners.into(), color.gamma_multiply(0.35), Stroke::NONE));
                }
                (Tool::Move, &[from, tip]) => {
                    let along = (tip - from).normalized();
                    let corners = vec![
                        tip + along * 7.0,
                        tip + along.rot90() * 5.0 - along * 6.0,
                        tip - along.rot90() * 5.0 - along * 6.0,
                    ];
                    painter.add(Shape::convex_polygon(corners, color, Stroke::NONE));
                }
                (Tool::Scale, &[_, tip]) => {
                    _ = painter.rect_filled(Rect::from_center_size(tip, vec2(10.0, 10.0)), 1.0, color)
                }
                _ => {}
            }
        }
        if self.placement.tool != Tool::Rotate {
            painter.circle_stroke(self.center, CENTER_RADIUS, Stroke::new(1.8, color(Grip::Free)));
        }
    }
}
