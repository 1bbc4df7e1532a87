//! Which way something faces as it travels along a path.

use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec3;

use super::Path;
use super::frame_table::{FrameTable, is_steep};

/// Where a traveller looks.
#[derive(Clone, Copy)]
pub enum Heading<'a> {
    /// Along the path.
    Tangent,
    /// At the point this much further on.
    Ahead(f64),
    /// At a point.
    Point(DVec3),
    /// At the point that is the same fraction of the way along another path.
    Path(&'a Path),
}

/// What counts as up.
#[derive(Clone, Copy)]
pub enum Up<'a> {
    /// One direction everywhere.
    Direction(DVec3),
    /// Toward the point that is the same fraction of the way along another path.
    Path(&'a Path),
}

/// How a traveller rolls about its heading.
#[derive(Clone, Copy, PartialEq)]
pub enum Lean {
    /// It starts level and twists the least it can. On a closed path, the twist left over is spread evenly.
    Transport,
    /// Its top points into the turn.
    Frenet,
    /// It stays level, which over the top of a loop is upside down.
    Level,
    /// It stays level and the right way up, so it turns round as its heading passes the vertical.
    Upright,
}

/// A rule for the frames along a path.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "the types say it all")]
pub struct Steering<'a> {
    pub heading: Heading<'a>,
    pub up: Up<'a>,
    pub lean: Lean,
}

/// Two unit directions at right angles.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Frame {
    pub forward: DVec3,
    pub up: DVec3,
}

impl Frame {
    /// With `up` and `forward`, it is a right-handed x, y and z.
    pub fn side(&self) -> DVec3 {
        self.up.cross(self.forward)
    }

    /// Turned about `forward`, right-handed.
    #[must_use]
    pub fn rolled(self, angle: f64) -> Self {
        Self { up: self.up * angle.cos() - self.side() * angle.sin(), ..self }
    }
}

/// A [`Steering`] that borrows nothing: other paths are known by their ids.
type CacheKey = (Lean, [(u8, u64, DVec3); 2]);

/// The tables last asked for.
#[derive(Default)]
pub(super) struct FrameTableCache(Mutex<Vec<(CacheKey, Arc<FrameTable>)>>);

impl Steering<'_> {
    fn key(&self) -> CacheKey {
        let heading = match self.heading {
            Heading::Tangent => (0, 0, DVec3::ZERO),
            Heading::Ahead(distance) => (1, 0, DVec3::splat(distance)),
            Heading::Point(point) => (2, 0, point),
            Heading::Path(other) => (3, other.id, DVec3::ZERO),
        };
        let up = match self.up {
            Up::Direction(direction) => (0, 0, direction),
            Up::Path(other) => (1, other.id, DVec3::ZERO),
        };
        (self.lean, [heading, up])
    }

    pub(super) fn forward(&self, path: &Path, distance: f64) -> Option<DVec3> {
        let target = match self.heading {
            Heading::Tangent => return path.tangent(distance),
            Heading::Ahead(ahead) => path.extended(distance + ahead),
            Heading::Point(point) => point,
            Heading::Path(other) => path.beside(other, distance),
        };
        path.toward(target, distance).or_else(|| path.tangent(distance))
    }

    /// Unit, or zero where nothing is up.
    pub(super) fn upward(&self, path: &Path, distance: f64) -> DVec3 {
        match self.up {
            Up::Direction(direction) => direction.normalize_or_zero(),
            Up::Path(other) => path.toward(path.beside(other, distance), distance).unwrap_or_default(),
        }
    }
}

impl Path {
    /// The frame at a distance; `None` where there is no heading, as on a path of no length.
    pub fn frame(&self, steering: &Steering, distance: f64) -> Option<Frame> {
        let distance = self.within(distance);
        let forward = steering.forward(self, distance)?;
        if steering.lean == Lean::Upright {
            // A target that moves would otherwise need a new table in every frame.
            let up = steering.upward(self, distance);
            if !is_steep(forward, up) {
                return Some(Frame { forward, up: up.reject_from(forward).normalize() });
            }
        }
        self.frame_table(steering).frame(self, steering, distance, forward)
    }

    /// The roll that leans a frame into the turn at a distance: 45° in a turn of this `radius`.
    pub fn bank(&self, frame: &Frame, distance: f64, radius: f64) -> f64 {
        // Points well apart give a curvature that is continuous, even at corners and where segments meet.
        let reach = self.length() / (2 * self.times.len()).max(40) as f64;
        if radius == 0.0 || reach == 0.0 {
            return 0.0;
        }
        let middle = if self.closed { distance } else { distance.clamp(reach, self.length() - reach) };
        let [before, here, after] = [-reach, 0.0, reach].map(|step| self.at_distance(middle + step));
        -(radius * (before + after - 2.0 * here).dot(frame.side()) / reach / reach).atan()
    }

    /// The point at a distance, going straight on past the ends of an open path.
    pub fn extended(&self, distance: f64) -> DVec3 {
        let held = self.within(distance);
        if self.closed || held == distance {
            return self.at_distance(held);
        }
        self.at_distance(held) + self.tangent(held).unwrap_or_default() * (distance - held)
    }

    /// A distance along the path, brought within 0 to its length.
    fn within(&self, distance: f64) -> f64 {
        let length = self.length();
        if self.closed && length > 0.0 { distance.rem_euclid(length) } else { distance.min(length).max(0.0) }
    }

    fn beside(&self, other: &Self, distance: f64) -> DVec3 {
        other.at_distance(if self.length() > 0.0 { distance / self.length() * other.length() } else { 0.0 })
    }

    fn toward(&self, target: DVec3, distance: f64) -> Option<DVec3> {
        let line = target - self.at_distance(distance);
        line.try_normalize().filter(|_| line.length() > 1e-8 * self.length())
    }

    fn frame_table(&self, steering: &Steering) -> Arc<FrameTable> {
        const KEPT: usize = 16;
        let (key, tables) = (steering.key(), || self.tables.0.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some((_, frame_table)) = tables().iter().find(|(known, _)| *known == key) {
            return frame_table.clone();
        }
        let frame_table = Arc::new(FrameTable::new(self, steering));
        let mut tables = tables();
        tables.truncate(KEPT - 1);
        tables.insert(0, (key, frame_table.clone()));
        frame_table
    }
}
