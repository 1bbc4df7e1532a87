//! Plays keys: finds the segment, applies its ease, and extrapolates beyond the ends.

use glam::DVec4;
use rigbake_math::curve::{Spline, locate};

use super::Keys;
use super::color::ColorSpace;
use super::{Args, Type};
use crate::{Fault, Value, ValueType};

/// A value that moves through keys over time.
pub struct Curve(Form);

enum Form {
    Keyed(Keyed),
    /// A number that is worked out from another curve, whose key times it keeps.
    Computed {
        times: Vec<f64>,
        formula: Box<dyn Fn(f64) -> Result<f64, Fault> + Send + Sync>,
    },
}

struct Keyed {
    keys: Keys,
    /// The times of the first and last keys.
    ends: (f64, f64),
    segments: Segments,
    /// Before the first key, and after the last.
    beyond: [Beyond; 2],
    /// For colours.
    color_space: Option<ColorSpace>,
}

/// The way from each key to the next.
pub(crate) enum Segments {
    Spline(Box<dyn Spline>),
    /// A script's, which may fail.
    Scripted(Box<dyn Fn(usize, f64) -> Result<DVec4, Fault> + Send + Sync>),
}

impl Segments {
    pub(crate) fn at(&self, segment: usize, t: f64) -> Result<DVec4, Fault> {
        match self {
            Self::Spline(spline) => Ok(spline.at(segment, t)),
            Self::Scripted(function) => function(segment, t),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Beyond {
    Hold,
    Linear,
    Cycle,
    PingPong,
}

impl Curve {
    /// The type of a list of keys.
    pub fn keys_type() -> Type {
        Keys::accepts()
    }

    /// `shape` is given the keys, with colours in their mixing space. `args` has the parameters of every kind of curve.
    pub(crate) fn through(
        mut keys: Keys,
        args: &Args,
        shape: impl FnOnce(&Keys) -> Result<Segments, Fault>,
    ) -> Result<Self, Fault> {
        let color_space =
            (keys.value_type == ValueType::Color).then(|| ColorSpace::named(&args.get::<String>("color_space")));
        if let Some(space) = color_space {
            space.enter(&mut keys.values);
        }
        let beyond = ["before", "after"].map(|side| match &*args.get::<String>(side) {
            "linear" => Beyond::Linear,
            "cycle" => Beyond::Cycle,
            "ping_pong" => Beyond::PingPong,
            _ => Beyond::Hold,
        });
        let segments = shape(&keys)?;
        // A large rig reads thousands of curves a frame, so each keeps only what playing it needs.
        keys.fields = Vec::new();
        keys.eases.truncate(keys.eases.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        let ends = (keys.times[0], keys.times[keys.times.len() - 1]);
        Ok(Self(Form::Keyed(Keyed { segments, keys, ends, beyond, color_space })))
    }

    /// A number curve with the same key times.
    pub(crate) fn computed(&self, formula: impl Fn(f64) -> Result<f64, Fault> + Send + Sync + 'static) -> Self {
        Self(Form::Computed { times: self.breaks().0.into(), formula: Box::new(formula) })
    }

    /// The times of its keys, and what it does after the last.
    pub(crate) fn breaks(&self) -> (&[f64], Beyond) {
        match &self.0 {
            Form::Keyed(keyed) => (&keyed.keys.times, keyed.beyond[1]),
            Form::Computed { times, .. } => (times, Beyond::Linear),
        }
    }

    pub(crate) fn key_times(&self) -> &[f64] {
        self.breaks().0
    }

    pub(crate) fn is_computed(&self) -> bool {
        matches!(self.0, Form::Computed { .. })
    }

    /// The type of its values.
    pub fn value_type(&self) -> ValueType {
        if let Form::Keyed(keyed) = &self.0 { keyed.keys.value_type } else { ValueType::Number }
    }

    /// The time of its first key.
    pub fn start(&self) -> f64 {
        self.breaks().0[0]
    }

    /// The time of its last key.
    pub fn end(&self) -> f64 {
        let (times, _) = self.breaks();
        times[times.len() - 1]
    }

    /// Its value.
    pub fn at(&self, time: f64) -> Result<Value, Fault> {
        match &self.0 {
            Form::Keyed(keyed) => keyed.at(time),
            Form::Computed { formula, .. } => formula(time).map(Value::Number),
        }
    }

    pub(crate) fn number(&self, time: f64) -> Result<f64, Fault> {
        Ok(self.at(time)?.lanes().x)
    }
}

impl Keyed {
    fn at(&self, time: f64) -> Result<Value, Fault> {
        let (start, end) = self.ends;
        let span = end - start;
        let rounds = (time - start) / span;
        let lanes = match self.beyond[usize::from(rounds > 0.0)] {
            _ if span == 0.0 => self.keys.values[0],
            _ if (0.0..=1.0).contains(&rounds) => self.within(time)?,
            Beyond::Hold => self.within(time)?,
            // The end of each round is its last key, as the end of the first is.
            Beyond::Cycle => self.within(time - span * (rounds - 1e-9).floor())?,
            Beyond::PingPong => self.within(start + span * (1.0 - (rounds.rem_euclid(2.0) - 1.0).abs()))?,
            Beyond::Linear => self.carried_on(time)?,
        };
        Ok(self.keys.value_type.from_lanes(self.color_space.map_or(lanes, |space| space.leave(lanes))))
    }

    fn within(&self, time: f64) -> Result<DVec4, Fault> {
        let (segment, t) = locate(&self.keys.times, time);
        let ease = self.keys.eases.get(segment).and_then(Option::as_ref);
        let t = ease.map_or(Ok(t), |ease| ease.at(t))?;
        let inside = t.clamp(0.0, 1.0);
        if inside == t || self.keys.are_rotations() {
            return self.segments.at(segment, t);
        }
        // An ease that overshoots goes on along the chord, since a cubic may turn back beyond its end.
        let chord = self.segments.at(segment, 1.0)? - self.segments.at(segment, 0.0)?;
        Ok(self.segments.at(segment, inside)? + chord * (t - inside))
    }

    /// Straight on from the nearer end, at the speed that it had there.
    fn carried_on(&self, time: f64) -> Result<DVec4, Fault> {
        let (first, last) = self.ends;
        let (end, (segment, _)) = (time.clamp(first, last), locate(&self.keys.times, time));
        let step = (1e-4 * (self.keys.times[segment + 1] - self.keys.times[segment])).copysign(time - end);
        let (at_end, near, nearer) = (self.within(end)?, self.within(end - 2.0 * step)?, self.within(end - step)?);
        if self.keys.are_rotations() {
            let [from, to] = [nearer, at_end].map(|lanes| glam::DQuat::from_vec4(lanes.normalize_or(DVec4::W)));
            let turn = to * from.conjugate() * to.dot(from).signum();
            let rate = if turn.xyz().length() < 0.01 { 2.0 * turn.xyz() / step } else { glam::DVec3::ZERO };
            return Ok((glam::DQuat::from_scaled_axis(rate * (time - end)) * to).into());
        }
        // A step has no slope to carry on with, however far it jumps.
        let slope = if near == nearer { DVec4::ZERO } else { (3.0 * at_end - 4.0 * nearer + near) / (2.0 * step) };
        Ok(at_end + slope * (time - end))
    }
}
