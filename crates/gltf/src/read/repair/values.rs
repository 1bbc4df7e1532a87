//! What a single value may be. One of the wrong type gives way to the default, and one out of range is clamped.

use serde_json::Value;

use super::sweep::{Mender, Verdict};
use crate::json::Json;

/// The least and the greatest that a number may be.
pub(super) type Range = (f64, f64);

pub(super) const ANY: Range = (f64::NEG_INFINITY, f64::INFINITY);
pub(super) const FRACTION: Range = (0.0, 1.0);
pub(super) const NOT_NEGATIVE: Range = (0.0, f64::INFINITY);

#[derive(Clone, Copy)]
pub(super) enum Rule {
    Object,
    Flag,
    Text,
    Whole,
    /// Above zero, so there is no nearest legal value.
    Positive,
    Number(Range),
    Vector(usize, Range),
    Word(&'static [&'static str]),
    Code(&'static [usize]),
}

impl Mender<'_, '_> {
    /// Applies rules to members of the objects at the path `holders`.
    pub(super) fn enforce(&mut self, holders: &str, rules: &[(&str, Rule)]) {
        for (member, rule) in rules {
            self.sweep(&format!("{holders}/{member}"), |value| rule.judge(value));
        }
    }
}

impl Rule {
    fn judge(self, value: &mut Value) -> Verdict {
        match self {
            Self::Object => Verdict::remove_if(!value.is_object(), "is not an object"),
            Self::Text => Verdict::remove_if(!value.is_string(), "is not a string"),
            Self::Whole => Verdict::remove_if(value.unsigned().is_err(), "is not a whole number"),
            Self::Positive => Verdict::remove_if(!value.number().is_ok_and(|it| it > 0.0), "is not above 0"),
            Self::Code(codes) => {
                Verdict::remove_if(!value.unsigned().is_ok_and(|it| codes.contains(&it)), "is not one of glTF's codes")
            }
            Self::Flag => match value.as_f64() {
                Some(number) => replace(value, (number != 0.0).into()),
                None => Verdict::remove_if(!value.is_boolean(), "is neither true nor false"),
            },
            Self::Word(words) => {
                match words.iter().find(|word| value.as_str().is_some_and(|text| text.eq_ignore_ascii_case(word))) {
                    Some(word) if value == word => Verdict::Sound,
                    Some(word) => replace(value, (*word).into()),
                    None => Verdict::Remove(format!("is none of {}", words.join(", "))),
                }
            }
            Self::Number(range) => match clamped(value, range) {
                Some(number) if value.as_f64() == Some(number) => Verdict::Sound,
                Some(number) => replace(value, number.into()),
                None => Verdict::Remove("is not a number".into()),
            },
            Self::Vector(width, range) => vector(value, width, range),
        }
    }
}

fn vector(value: &mut Value, width: usize, range: Range) -> Verdict {
    let numbers: Option<Vec<_>> = value.items().iter().map(|item| clamped(item, range)).collect();
    // A colour may come with an alpha that it should not have, or without one that it should.
    let Some(mut numbers) = numbers.filter(|it| it.len() == width || (it.len() >= 3 && it.len() + width == 7)) else {
        return Verdict::Remove(format!("is not a list of {width} numbers"));
    };
    numbers.resize(width, 1.0);
    if value.numbers(width).is_ok_and(|stated| stated == numbers) {
        Verdict::Sound
    } else {
        replace(value, numbers.into())
    }
}

/// Some exporters put numbers in quotes.
fn clamped(value: &Value, (min, max): Range) -> Option<f64> {
    let number = value.as_f64().or_else(|| value.as_str()?.parse().ok())?.clamp(min, max);
    (number as f32).is_finite().then_some(number)
}

pub(super) fn replace(value: &mut Value, legal: Value) -> Verdict {
    let verdict = Verdict::Changed(format!("is not allowed in glTF, and becomes {legal}"));
    *value = legal;
    verdict
}
