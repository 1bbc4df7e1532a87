//! Between the world and the points of a picture.

use eframe::egui::{Pos2, Rect, pos2};
use glam::{DMat4, DVec3};

use super::Eye;

/// An eye, and where its picture is on the screen.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct View {
    pub(crate) area: Rect,
    to_clip: DMat4,
    /// From the camera's space to the world.
    placement: DMat4,
}

/// From the near plane into the picture.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub(crate) origin: DVec3,
    /// Unit.
    pub(crate) direction: DVec3,
}

impl Ray {
    /// Where it meets a plane, if that is ahead and not seen edge on.
    pub(crate) fn on_plane(&self, point: DVec3, normal: DVec3) -> Option<DVec3> {
        let slope = self.direction.dot(normal);
        let distance = (point - self.origin).dot(normal) / slope;
        (slope.abs() > 0.02 && distance > 0.0).then(|| self.origin + self.direction * distance)
    }
}

impl View {
    pub(crate) fn new(eye: &Eye, area: Rect) -> Self {
        let placement = eye.placement.as_dmat4();
        Self { area, to_clip: eye.projection.as_dmat4() * placement.inverse(), placement }
    }

    /// `None` for a point behind the eye.
    pub(crate) fn project(&self, point: DVec3) -> Option<Pos2> {
        let clip = self.to_clip * point.extend(1.0);
        let [x, y] = [clip.x, -clip.y].map(|lane| (0.5 * lane / clip.w) as f32);
        let center = self.area.center();
        Some(pos2(center.x + x * self.area.width(), center.y + y * self.area.height()))
            .filter(|it| clip.w > 0.0 && it.is_finite())
    }

    pub(crate) fn ray(&self, pointer: Pos2) -> Ray {
        let (offset, to_world) = (2.0 * (pointer - self.area.center()) / self.area.size(), self.to_clip.inverse());
        let [origin, ahead] =
            [0.0, 0.5].map(|depth| to_world.project_point3(DVec3::new(offset.x.into(), (-offset.y).into(), depth)));
        Ray { origin, direction: (ahead - origin).normalize_or_zero() }
    }

    /// The camera's right, up and back, in the world.
    pub(crate) fn axes(&self) -> [DVec3; 3] {
        [0, 1, 2].map(|axis| self.placement.col(axis).truncate())
    }

    /// How long one point of the screen is, at a place in the world.
    pub(crate) fn point_length(&self, place: DVec3) -> Option<f64> {
        let points = self.project(place)?.distance(self.project(place + self.axes()[0])?);
        Some(f64::from(points).recip()).filter(|length| length.is_normal())
    }
}
