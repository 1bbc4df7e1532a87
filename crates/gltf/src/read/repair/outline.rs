//! The file's lists, names and declarations.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::sweep::{Mender, Verdict};
use super::values::{Rule, replace};
use crate::extensions::is_known;

/// The lists whose items may be blank without harm to the motion.
const LISTS: [&str; 7] =
    ["scenes", "materials", "textures", "samplers", "images", "cameras", "extensions/KHR_lights_punctual/lights"];
const OTHER_LISTS: [&str; 7] = ["nodes", "meshes", "skins", "animations", "accessors", "bufferViews", "buffers"];

pub(super) fn mend(mender: &mut Mender) {
    let mut nulls = 0;
    let first = remove_nulls(mender.root, &mut nulls).unwrap_or_default();
    mender.report(format!("{first} is null, and is left out"), nulls);
    mender
        .sweep("asset/version", |it| if it.as_f64() == Some(2.0) { replace(it, "2.0".into()) } else { Verdict::Sound });
    mender.enforce("asset", &[("generator", Rule::Text), ("copyright", Rule::Text)]);
    for list in LISTS.into_iter().chain(["extensionsUsed", "extensionsRequired", "scenes/*/nodes"]) {
        mender.sweep(list, |list| Verdict::remove_if(!list.is_array(), "is not a list"));
    }
    for list in LISTS {
        mender.sweep(&format!("{list}/*"), |it| if it.is_object() { Verdict::Sound } else { replace(it, json!({})) });
    }
    for list in LISTS.into_iter().chain(OTHER_LISTS) {
        mender.enforce(&format!("{list}/*"), &[("name", Rule::Text), ("extensions", Rule::Object)]);
    }
    for list in ["extensionsUsed/*", "extensionsRequired/*"] {
        mender.sweep(list, |name| Verdict::remove_if(!name.is_string(), "is not a string"));
    }
    for list in ["extensionsUsed", "extensionsRequired", "scenes/*/nodes", "nodes/*/children"] {
        mender.sweep(list, remove_repeats);
    }
}

fn remove_repeats(list: &mut Value) -> Verdict {
    let Some(items) = list.as_array_mut().filter(|items| items.len() > 1) else { return Verdict::Sound };
    let (before, mut seen) = (items.len(), HashSet::new());
    items.retain(|item| seen.insert(item.to_string()));
    if items.len() == before { Verdict::Sound } else { Verdict::Changed("has repeats, which are left out".into()) }
}

/// Serializers write null for a member that is absent. Gives the path of the first. The parser bounds the depth.
fn remove_nulls(value: &mut Value, count: &mut usize) -> Option<String> {
    let mut first = None;
    let mut note = |key: &dyn std::fmt::Display, below: Option<String>| {
        if first.is_none() {
            first = below.map(|below| format!("/{key}{below}"));
        }
    };
    match value {
        Value::Array(items) => {
            items.iter_mut().enumerate().for_each(|(index, item)| note(&index, remove_nulls(item, count)));
        }
        Value::Object(members) => members.retain(|key, member| {
            match (key.as_str(), &mut *member) {
                ("extras", _) => return true,
                ("extensions", Value::Object(extensions)) => {
                    // Null may mean something in metadata, and in an extension that is not known.
                    let is_plain = |name: &str| is_known(name) && !name.starts_with("KHR_xmp");
                    for (name, content) in extensions.iter_mut().filter(|(name, _)| is_plain(name)) {
                        note(&format_args!("{key}/{name}"), remove_nulls(content, count));
                    }
                }
                (_, Value::Null) => {
                    *count += 1;
                    note(key, Some(String::new()));
                }
                (_, member) => note(key, remove_nulls(member, count)),
            }
            !member.is_null()
        }),
        _ => {}
    }
    first
}
