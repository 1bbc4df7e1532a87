//! What the limiting kinds share.

use glam::DVec3;

use crate::params::{Args, Param, Type};
use crate::{Fault, Pose, Signal};

/// A least and a greatest value. Either may be absent.
#[derive(Default)]
pub(super) struct Bounds {
    min: Option<Signal>,
    max: Option<Signal>,
}

impl Bounds {
    /// An optional `{ min, max }`.
    pub(super) fn param(name: &'static str, doc: String) -> Param {
        let end = |name, doc| Param::new(name, Type::NUMBER_SIGNAL, doc).optional();
        let ends = vec![end("min", "The least value."), end("max", "The greatest value.")];
        Param::new(name, Type::Record(ends, 2), doc).optional()
    }

    /// From a table's `min` and `max`.
    pub(super) fn new(args: &Args) -> Result<Self, Fault> {
        let [min, max]: [Option<Signal>; 2] = ["min", "max"].map(|name| args.get(name));
        match [&min, &max].map(|end| Some(end.as_ref()?.as_constant()?.lanes().x)) {
            [Some(min), Some(max)] if min > max => {
                Err(Fault::new(format!("`min` is {min}, which is above `max`, {max}"), "Put the lesser value first."))
            }
            _ => Ok(Self { min, max }),
        }
    }

    /// From a parameter that [`param`](Self::param) declared.
    pub(super) fn named(args: &Args, name: &str) -> Result<Self, Fault> {
        let ends = args.get::<Option<Args>>(name);
        ends.map_or(Ok(Self::default()), |ends| Self::new(&ends).map_err(|fault| fault.within(format!("`{name}`"))))
    }

    pub(super) fn is_free(&self) -> bool {
        self.min.is_none() && self.max.is_none()
    }

    fn ends(&self, pose: &Pose, widest: f64) -> Result<(f64, f64), Fault> {
        let end = |end: &Option<Signal>, absent| end.as_ref().map_or(Ok(absent), |end| end.number(pose));
        Ok((end(&self.min, -widest)?, end(&self.max, widest)?))
    }

    /// Where signals cross, `max` wins.
    pub(super) fn clamp(&self, pose: &Pose, value: f64) -> Result<f64, Fault> {
        self.ends(pose, f64::INFINITY).map(|(min, max)| value.max(min).min(max))
    }

    /// Takes an angle to the end that is nearer round the circle.
    pub(super) fn clamp_degrees(&self, pose: &Pose, degrees: f64) -> Result<f64, Fault> {
        let (min, max) = self.ends(pose, 180.0)?;
        let turns = ((degrees - (min + max) / 2.0) / 360.0).round();
        Ok((degrees - 360.0 * turns).max(min).min(max))
    }
}

/// Bounds on x, y and z, in the world or locally.
pub(super) struct AxisBounds {
    pub(super) each: [Bounds; 3],
    pub(super) is_local: bool,
}

impl AxisBounds {
    pub(super) fn params(what: &str, space_doc: &'static str, usual_space: &str) -> Vec<Param> {
        let axis = |name| Bounds::param(name, format!("The range of {what} {name}. Either end may be left out."));
        let space = Param::new("space", Type::Choice(&["world", "local"]), space_doc).or(usual_space);
        vec![axis("x"), axis("y"), axis("z"), space]
    }

    pub(super) fn new(args: &Args) -> Result<Self, Fault> {
        let each = [Bounds::named(args, "x")?, Bounds::named(args, "y")?, Bounds::named(args, "z")?];
        Ok(Self { each, is_local: args.get::<String>("space") == "local" })
    }

    pub(super) fn is_free(&self) -> bool {
        self.each.iter().all(Bounds::is_free)
    }

    /// Fails when nothing is limited.
    pub(super) fn required(self) -> Result<Self, Fault> {
        if self.is_free() {
            return Err(Fault::new("it limits nothing", "Give a range, such as x = { 0, 1 } or y = { min = 0 }."));
        }
        Ok(self)
    }

    pub(super) fn clamp(&self, pose: &Pose, mut value: DVec3) -> Result<DVec3, Fault> {
        for (axis, bounds) in self.each.iter().enumerate() {
            value[axis] = bounds.clamp(pose, value[axis])?;
        }
        Ok(value)
    }
}
