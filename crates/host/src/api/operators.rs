//! Lua's arithmetic and equality operators on rotations and colours.

use glam::DVec3;
use rigbake_rig::params::{Arg, to_value};
use rigbake_rig::{Fault, Value};

/// Lua's operators, on rotations and colours.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Equal,
}

impl Operator {
    pub(crate) fn apply(self, left: &Arg, right: &Arg) -> Result<Arg, Fault> {
        use Value::{Color, Number, Rotation, Vector};
        let [a, b] = [left, right].map(|operand| to_value(operand, None, "").ok());
        if self == Self::Equal {
            return Ok((a.is_some() && a == b).into());
        }
        // Arithmetic on colours leaves the alpha of the first.
        let rgb = |color: glam::DVec4, rgb: DVec3| Color(rgb.extend(color.w));
        Ok(Arg::Value(match (self, a.zip(b)) {
            (Self::Multiply, Some((Rotation(a), Rotation(b)))) => Rotation((a * b).normalize()),
            (Self::Multiply, Some((Rotation(a), Vector(b)))) => Vector(a * b),
            (Self::Negate, Some((Rotation(a), _))) => Rotation(-a),
            (Self::Add, Some((Color(a), Color(b)))) => rgb(a, (a + b).truncate()),
            (Self::Subtract, Some((Color(a), Color(b)))) => rgb(a, (a - b).truncate()),
            (Self::Multiply, Some((Color(a), Color(b)))) => Color(a * b),
            (Self::Multiply, Some((Color(a), Number(b)) | (Number(b), Color(a)))) => rgb(a, a.truncate() * b),
            (Self::Divide, Some((Color(a), Number(b)))) => rgb(a, a.truncate() / b),
            _ if matches!(left, Arg::Signal(_)) || matches!(right, Arg::Signal(_)) => {
                return Err(Fault::new(
                    "a signal has no single value to do arithmetic on",
                    "Read it in each frame with a driver, as in rig.driver({ avar }, function(value) return value * 2 end).",
                ));
            }
            _ => {
                return Err(Fault::new(
                    format!("this operator does not work on {left} and {right}"),
                    "A rotation multiplies a rotation or a vector on its right. Colours add, subtract and scale.",
                ));
            }
        }))
    }
}
