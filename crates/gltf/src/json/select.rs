//! Finds values by paths with wildcards. `*` is any item or member, and `*Texture` any member whose name ends so.

use serde_json::Value;

/// Whether a member's name fits one step of a path.
pub(crate) fn fits(step: &str, name: &str) -> bool {
    step.strip_prefix('*').map_or(step == name, |ending| name.ends_with(ending))
}

/// The values at a path with wildcards.
pub(crate) fn select<'a>(root: &'a Value, path: &str) -> Vec<&'a Value> {
    path.split('/').fold(vec![root], |parents, step| {
        let mut found = Vec::new();
        for parent in parents {
            match parent {
                Value::Array(items) if step == "*" => found.extend(items),
                Value::Object(members) => found.extend(members.iter().filter(|m| fits(step, m.0)).map(|m| m.1)),
                _ => {}
            }
        }
        found
    })
}

pub(crate) fn select_mut<'a>(root: &'a mut Value, path: &str) -> Vec<&'a mut Value> {
    path.split('/').fold(vec![root], |parents, step| {
        let mut found = Vec::new();
        for parent in parents {
            match parent {
                Value::Array(items) if step == "*" => found.extend(items),
                Value::Object(members) => found.extend(members.iter_mut().filter(|m| fits(step, m.0)).map(|m| m.1)),
                _ => {}
            }
        }
        found
    })
}
