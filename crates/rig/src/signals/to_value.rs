//! Reads numbers, vectors, rotations and colours as scripts write them.

use glam::DVec4;

use super::{Arg, Type};
use crate::{Fault, Value, ValueType};

/// Reads a constant of the `wanted` type, or of any. `subject` names it in a fault.
pub fn to_value(arg: &Arg, wanted: Option<ValueType>, subject: &str) -> Result<Value, Fault> {
    let found = match (arg, wanted) {
        (Arg::Value(Value::Vector(rgb)), Some(ValueType::Color)) => Some(Value::Color(rgb.extend(1.0))),
        (Arg::Value(value), _) => Some(*value),
        (Arg::Table(table), _) if table.fields.is_empty() => from_list(&table.items, wanted),
        (Arg::Text(text), Some(ValueType::Color) | None) => from_hex(text),
        _ => None,
    };
    match found.filter(|value| wanted.is_none_or(|wanted| wanted == value.value_type())) {
        Some(value) if value.is_sound() => Ok(value),
        Some(_) => Err(Fault::new(
            format!("{subject} must be finite and within ±{:e}, but it is {arg}", Value::LARGEST),
            "Look for a division by zero, the square root or logarithm of a negative number, or an overflow.",
        )),
        None => Err(mismatch(subject, &wanted.map_or(Type::AnyValue, Type::Value), arg)),
    }
}

fn from_list(items: &[Arg], wanted: Option<ValueType>) -> Option<Value> {
    let mut lanes = DVec4::W;
    for (lane, item) in items.iter().enumerate() {
        let (0..4, Arg::Value(Value::Number(number))) = (lane, item) else { return None };
        lanes[lane] = *number;
    }
    match (items.len(), wanted) {
        (3 | 4, Some(ValueType::Color)) => Some(Value::Color(lanes)),
        (3, _) => Some(Value::Vector(lanes.truncate())),
        (4, Some(ValueType::Rotation) | None) => Some(ValueType::Rotation.from_lanes(lanes.try_normalize()?)),
        _ => None,
    }
}

/// `#rrggbb` or `#rrggbbaa`, in sRGB.
fn from_hex(text: &str) -> Option<Value> {
    let digits = text.strip_prefix('#').filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    let packed = u32::from_str_radix(digits, 16).ok()?;
    let bytes = match digits.len() {
        6 => (packed << 8 | 0xff).to_be_bytes(),
        8 => packed.to_be_bytes(),
        _ => return None,
    };
    let srgb = DVec4::from(bytes.map(f64::from)) / 255.0;
    let linear = srgb.map(|lane| if lane <= 0.04045 { lane / 12.92 } else { ((lane + 0.055) / 1.055).powf(2.4) });
    Some(Value::Color(linear.with_w(srgb.w)))
}

/// The fault of an argument that has the wrong type.
pub(crate) fn mismatch(subject: &str, wanted: &Type, found: &Arg) -> Fault {
    let message = format!("{subject} must be {}, but it is {found}", wanted.describe());
    if let (Type::Value(_) | Type::AnyValue, Arg::Signal(_)) = (wanted, found) {
        let help = "A signal has no one value. A function reads it as in rig.driver({ it }, function(value) … end), and \
                    node.rest holds plain values.";
        return Fault::new(message, help);
    }
    Fault::new(message, wanted.hint())
}
