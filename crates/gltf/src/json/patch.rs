//! Small edits to JSON that leave the rest, and its order, alone. Null stands for an absent member.

use serde_json::{Map, Value};

use super::FEW_MEMBERS;
use crate::error::Written;

const MERGED_EXTRAS: &str = "rigbake:merged";

/// A member, added if it is absent. What is not an object becomes one.
pub(crate) fn member<'a>(object: &'a mut Value, key: &str) -> &'a mut Value {
    if !object.is_object() {
        *object = Map::new().into();
    }
    &mut object[key]
}

pub(crate) fn set(object: &mut Value, key: &str, value: impl Into<Value>) {
    match (value.into(), object) {
        (Value::Null, Value::Object(members)) => drop(members.shift_remove(key)),
        (Value::Null, _) => {}
        (value, object) => match find_mut(object, key) {
            Some(existing) => *existing = value,
            None => *member(object, key) = value,
        },
    }
}

/// See [`Json::find`](super::Json::find).
fn find_mut<'a>(object: &'a mut Value, key: &str) -> Option<&'a mut Value> {
    let members = object.as_object_mut()?;
    if members.len() > FEW_MEMBERS {
        return members.get_mut(key);
    }
    members.iter_mut().find(|(name, _)| *name == key).map(|(_, member)| member)
}

/// Appends to a list, which is made if need be, and gives the item's index.
pub(crate) fn push(object: &mut Value, key: &str, item: Value) -> usize {
    match member(object, key) {
        Value::Array(items) => items.push(item),
        absent => *absent = vec![item].into(),
    }
    object[key].as_array().map_or(0, |items| items.len() - 1)
}

/// glTF allows no empty list.
pub(crate) fn set_list<T: Into<Value>>(object: &mut Value, key: &str, items: Vec<T>) {
    set(object, key, Some(items).filter(|items| !items.is_empty()));
}

/// Whether an object has more to it than its data, so that an equal one cannot stand in for it.
pub(crate) fn is_annotated(object: &Value) -> bool {
    object.as_object().into_iter().flatten().any(|(key, _)| matches!(key.as_str(), "name" | "extras" | "extensions"))
}

/// Keeps the extras of objects that have merged into `holder`, in a list among its own.
pub(crate) fn merge_extras(holder: &mut Value, others: impl IntoIterator<Item = Value>) {
    for other in others.into_iter().filter(|other| !other.is_null()) {
        let extras = member(holder, "extras");
        let mut merged = match &extras[MERGED_EXTRAS] {
            Value::Array(merged) => merged.clone(),
            Value::Null if extras.is_object() || extras.is_null() => Vec::new(),
            _ => vec![extras.take()],
        };
        if *extras != other && !merged.contains(&other) {
            merged.push(other);
        }
        set_list(extras, MERGED_EXTRAS, merged);
    }
}

pub(crate) fn remove_extension(object: &mut Value, name: &str) {
    if let Some(Value::Object(extensions)) = object.get_mut("extensions")
        && extensions.shift_remove(name).is_some()
        && extensions.is_empty()
    {
        set(object, "extensions", Value::Null);
    }
}

/// A three-way merge. `old` and `new` describe some of an object's members before and after a change; the result is
/// `kept` with only those that differ replaced.
pub(crate) fn patched(kept: &Value, old: &Value, new: &Value) -> Value {
    let mut object = if kept.is_object() { kept.clone() } else { Map::new().into() };
    for (key, value) in new.as_object().into_iter().flatten().filter(|(key, value)| old[key] != **value) {
        let value = if value.is_object() { patched(&object[key], &old[key], value) } else { value.clone() };
        let is_empty = value.as_object().is_some_and(Map::is_empty);
        set(&mut object, key, (!is_empty).then_some(value));
    }
    object
}

pub(crate) const NOT_FINITE: &str = "a number is NaN or infinite";

pub(crate) fn number(value: f64) -> Written<Value> {
    if (value as f32).is_finite() { Ok(value.into()) } else { Err(NOT_FINITE.into()) }
}

pub(crate) fn number_unless(value: f64, default: f64) -> Written<Value> {
    if value == default { Ok(Value::Null) } else { number(value) }
}

pub(crate) fn optional_number(value: Option<f64>) -> Written<Value> {
    value.map_or(Ok(Value::Null), number)
}

pub(crate) fn vector_unless<const N: usize>(components: impl Into<[f64; N]>, default: [f64; N]) -> Written<Value> {
    let components = components.into();
    if components == default { Ok(Value::Null) } else { components.into_iter().map(number).collect() }
}

pub(crate) fn weights(weights: &[f32]) -> Written<Value> {
    if weights.is_empty() { Ok(Value::Null) } else { weights.iter().map(|weight| number((*weight).into())).collect() }
}
