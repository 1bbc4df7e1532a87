//! Typed reads of JSON whose errors can name the value at fault.

pub(crate) mod patch;
pub(crate) mod select;

use std::path::Path;

use rigbake_files::plain_text;
use serde_json::{Map, Value};

use crate::error::{GltfError, INVALID_HELP};

pub(crate) const FEW_MEMBERS: usize = 12;

/// Something wrong with one value. It holds the value's address, so that no path is built until one is needed.
#[derive(Debug)]
pub(crate) struct JsonFault {
    address: usize,
    problem: String,
    help: String,
}

pub(crate) type Checked<T> = Result<T, JsonFault>;

impl JsonFault {
    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub(crate) fn problem(&self) -> &str {
        &self.problem
    }

    /// The JSON path and the problem, in one line.
    pub(crate) fn describe(self, root: &Value) -> String {
        format!("at {}: {}", path_to(root, self.address).unwrap_or_default(), self.problem)
    }

    /// The error for the file at `path`. `root` must not have moved in memory since the fault was found.
    pub(crate) fn locate(self, root: &Value, path: &Path) -> GltfError {
        let place = path_to(root, self.address).filter(|place| !place.is_empty());
        GltfError::Content {
            path: path.into(),
            place: plain_text(place.as_deref().unwrap_or("the top level")).into(),
            problem: plain_text(&self.problem).into(),
            help: plain_text(&self.help).into(),
        }
    }
}

// The parser bounds the depth of this recursion.
fn path_to(value: &Value, address: usize) -> Option<String> {
    let step = |key: &dyn std::fmt::Display, child| Some(format!("/{key}{}", path_to(child, address)?));
    match value {
        _ if std::ptr::from_ref(value).addr() == address => Some(String::new()),
        Value::Array(items) => items.iter().enumerate().find_map(|(index, item)| step(&index, item)),
        Value::Object(members) => members.iter().find_map(|(key, member)| step(key, member)),
        _ => None,
    }
}

/// Typed reads. An absent member is `None`, empty or the default; one of the wrong type is a fault.
pub(crate) trait Json {
    fn json(&self) -> &Value;

    fn fault(&self, problem: impl Into<String>) -> JsonFault {
        JsonFault {
            address: std::ptr::from_ref(self.json()).addr(),
            problem: problem.into(),
            help: INVALID_HELP.into(),
        }
    }

    /// A member. Most objects have a handful, and comparing those is several times quicker than hashing the key.
    #[inline]
    fn find(&self, key: &str) -> Option<&Value> {
        match self.json() {
            Value::Object(members) if members.len() <= FEW_MEMBERS => {
                members.iter().find(|(name, _)| *name == key).map(|(_, member)| member)
            }
            other => other.get(key),
        }
    }

    /// As indexing: null when there is no such member.
    #[inline]
    fn at(&self, key: &str) -> &Value {
        self.find(key).unwrap_or(&Value::Null)
    }

    fn require(&self, key: &str) -> Checked<&Value> {
        self.find(key).ok_or_else(|| self.fault(format!("`{key}` is missing")))
    }

    /// As [`unsigned`](Self::unsigned), without the cost of describing a fault.
    fn as_index(&self) -> Option<usize> {
        // Some exporters write 3.0 for 3.
        let number = self.json().as_f64().filter(|n| n.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(n));
        number.map(|number| number as usize)
    }

    fn unsigned(&self) -> Checked<usize> {
        self.as_index().ok_or_else(|| self.fault("expected a whole number from 0 to 4294967295"))
    }

    fn unsigned_at(&self, key: &str) -> Checked<Option<usize>> {
        self.find(key).map(Json::unsigned).transpose()
    }

    /// An index into the list at a JSON pointer, which has `count` items.
    fn index_into(&self, list: &str, count: usize) -> Checked<usize> {
        match self.unsigned()? {
            index if index < count => Ok(index),
            index => Err(self.fault(format!("{list}/{index} does not exist; that list has {count}"))),
        }
    }

    fn number(&self) -> Checked<f64> {
        let number = self.json().as_f64().filter(|number| (*number as f32).is_finite());
        number.ok_or_else(|| self.fault("expected a number that fits single precision"))
    }

    fn number_at(&self, key: &str) -> Checked<Option<f64>> {
        self.find(key).map(Json::number).transpose()
    }

    /// A list of exactly `count` numbers.
    fn numbers(&self, count: usize) -> Checked<Vec<f64>> {
        let items = self.json().as_array().filter(|items| items.len() == count);
        items
            .ok_or_else(|| self.fault(format!("expected a list of {count} numbers")))?
            .iter()
            .map(Json::number)
            .collect()
    }

    fn vector_or<const N: usize>(&self, key: &str, mut components: [f64; N]) -> Checked<[f64; N]> {
        if let Some(list) = self.find(key) {
            components.copy_from_slice(&list.numbers(N)?);
        }
        Ok(components)
    }

    fn flag(&self, key: &str) -> Checked<bool> {
        let Some(flag) = self.find(key) else { return Ok(false) };
        flag.as_bool().ok_or_else(|| flag.fault("expected true or false"))
    }

    fn text(&self) -> Checked<&str> {
        self.json().as_str().ok_or_else(|| self.fault("expected a string"))
    }

    fn text_at(&self, key: &str) -> Checked<Option<&str>> {
        self.find(key).map(Json::text).transpose()
    }

    fn name(&self) -> Option<String> {
        self.json()["name"].as_str().map(String::from)
    }

    fn members(&self) -> Checked<&Map<String, Value>> {
        self.json().as_object().ok_or_else(|| self.fault("expected an object"))
    }

    fn list(&self, key: &str) -> Checked<&[Value]> {
        let Some(list) = self.find(key) else { return Ok(&[]) };
        list.as_array().map(Vec::as_slice).ok_or_else(|| list.fault("expected a list"))
    }

    fn objects(&self, key: &str) -> Checked<&[Value]> {
        let items = self.list(key)?;
        items.iter().try_for_each(|item| item.members().map(drop))?;
        Ok(items)
    }

    fn extension(&self, name: &str) -> Option<&Value> {
        self.find("extensions")?.find(name)
    }

    /// The items of a list; none for anything else.
    fn items(&self) -> &[Value] {
        self.json().as_array().map_or(&[], Vec::as_slice)
    }
}

impl Json for Value {
    fn json(&self) -> &Value {
        self
    }
}
