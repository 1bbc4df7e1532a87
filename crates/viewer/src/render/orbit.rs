//! The orbit camera, and the view and projection that a picture is drawn with.

use glam::camera::rh::proj::directx;
use glam::{Mat4, Quat, Vec2, Vec3};

use crate::snapshot::PosedCamera;

const FOV_RADIANS: f32 = 0.56;

/// Where a picture is taken from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Eye {
    /// From the camera's space to the world.
    pub(super) placement: Mat4,
    pub(super) projection: Mat4,
}

impl Eye {
    pub(crate) fn through(scene_camera: &PosedCamera, aspect: f32) -> Self {
        Self { placement: scene_camera.placement, projection: scene_camera.projection(aspect) }
    }
}

/// A camera that circles a point, and stays upright.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Orbit {
    target: Vec3,
    distance: f32,
    /// Radians.
    yaw: f32,
    pitch: f32,
}

impl Orbit {
    pub(crate) fn new(yaw_degrees: f64, pitch_degrees: f64) -> Self {
        Self {
            target: Vec3::ZERO,
            distance: 4.0,
            yaw: yaw_degrees.to_radians() as f32,
            pitch: pitch_degrees.to_radians() as f32,
        }
    }

    fn rotation(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }

    /// Comes as close as it can with all of the points in view, and a `margin` round them.
    pub(crate) fn frame(&mut self, points: impl Iterator<Item = Vec3>, aspect: f32, margin: f32) {
        let (rotation, slopes) = (self.rotation(), Vec2::new(aspect, 1.0) * (FOV_RADIANS / 2.0).tan() / (1.0 + margin));
        // How far out each side of the view must stand, and how deep the points lie.
        let reaches = points.map(|point| rotation.inverse() * point).map(|seen| {
            let lean = slopes * seen.z;
            [(seen.truncate() + lean).extend(seen.z), (lean - seen.truncate()).extend(-seen.z)]
        });
        let Some([high, low]) = reaches.reduce(|a, b| [a[0].max(b[0]), a[1].max(b[1])]) else { return };
        let (middle, eye_depth) = ((high - low) / 2.0, ((high + low).truncate() / (2.0 * slopes)).max_element());
        self.target = rotation * middle;
        self.distance = Some(eye_depth - middle.z).filter(|distance| *distance > 1e-5 * middle.length()).unwrap_or(4.0);
    }

    /// `drag` is in heights of the picture, rightward and downward.
    pub(crate) fn turn(&mut self, drag: Vec2) {
        self.yaw -= drag.x * 4.0;
        self.pitch = (self.pitch + drag.y * 4.0).clamp(-1.55, 1.55);
    }

    /// What is as far away as the target stays under the pointer.
    pub(crate) fn pan(&mut self, drag: Vec2) {
        self.target +=
            self.rotation() * Vec3::new(-drag.x, drag.y, 0.0) * (2.0 * self.distance * (FOV_RADIANS / 2.0).tan());
    }

    pub(crate) fn zoom(&mut self, factor: f32) {
        self.distance = (self.distance / factor).clamp(1e-6, 1e12);
    }

    /// `depth` is how far the scene may reach beyond the target.
    pub(crate) fn eye(&self, aspect: f32, depth: f32) -> Eye {
        let placement =
            Mat4::from_rotation_translation(self.rotation(), self.target + self.rotation() * Vec3::Z * self.distance);
        Eye {
            placement,
            projection: directx::perspective(
                FOV_RADIANS,
                aspect,
                self.distance * 0.02,
                self.distance * 20.0 + depth * 4.0,
            ),
        }
    }
}

#[test]
fn framed_points_just_fit() {
    let points = [Vec3::new(10.0, 0.0, -1.0), Vec3::new(14.0, 1.0, 2.0), Vec3::new(11.0, 3.0, 0.0)];
    let mut orbit = Orbit::new(40.0, 20.0);
    orbit.frame(points.into_iter(), 1.5, 0.0);
    let eye = orbit.eye(1.5, 1.0);
    let seen = points
        .map(|point| (eye.projection * eye.placement.inverse()).project_point3(point).truncate().abs().max_element());
    assert!((seen.into_iter().fold(0.0, f32::max) - 1.0).abs() < 1e-4);
}
