//! Appends another document's JSON, with its indices renumbered.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::json::Json;
use crate::json::patch::{member, merge_extras, set, set_list};
use crate::json::select::select;
use crate::{Document, extensions, interactivity, references, vrm};

/// Appends the lists of `other` to those of `root`, and gives warnings.
pub(super) fn append(root: &mut Value, other: &Document) -> Vec<String> {
    let mut imported = other.json.clone();
    let count = |list: &str| root.pointer(list).map_or(0, |list| list.items().len());
    let mut offsets = BTreeMap::from([("/animations", count("/animations"))]);
    for kind in references::importable() {
        let offset = count(kind.list);
        kind.renumber(&mut imported, |index| index.saturating_add(offset));
        offsets.insert(kind.list, offset);
    }
    references::renumber_pointers(&mut imported, |list, index| index.saturating_add(offsets[list]));
    let mut is_renumbered = true;
    for (list, &offset) in offsets.iter().filter(|(_, offset)| **offset > 0) {
        is_renumbered &= interactivity::renumber(&mut imported, list, &mut |index| index.checked_add(offset));
    }
    vrm::add_material_entries(&mut imported, root["materials"].items(), true);
    for list in offsets.keys() {
        if let Some(Value::Array(items)) = imported.pointer_mut(list).map(Value::take) {
            extend(root, list, items);
        }
    }
    for key in ["extensionsUsed", "extensionsRequired"] {
        let mut names: Vec<_> = extensions::listed(root, key).map(String::from).collect();
        let new = extensions::listed(&imported, key).filter(|name| !names.iter().any(|known| known == name));
        let new: Vec<_> = new.filter(|name| *name != extensions::SINGLE_ROOT).map(String::from).collect();
        names.extend(new);
        set_list(root, key, names);
    }
    if let Some(notice) = imported["asset"]["copyright"].as_str() {
        let notices = match root["asset"]["copyright"].as_str() {
            Some(own) if own.contains(notice) => own.into(),
            Some(own) => format!("{own}; {notice}"),
            None => notice.into(),
        };
        set(member(root, "asset"), "copyright", notices);
    }
    // What these belong to is not imported.
    let loose = ["asset/extras", "scenes/*/extras", "buffers/*/extras"].iter().flat_map(|path| select(&imported, path));
    let known = imported["extensions"].as_object().into_iter().flatten().filter(|(name, _)| extensions::is_known(name));
    let of_lists = known.filter_map(|(_, extension)| extension.get("extras"));
    let unnamed = imported.get("extras").filter(|extras| !extras.is_object());
    merge_extras(member(root, "asset"), loose.chain(of_lists).chain(unnamed).cloned());

    let unknown = other.unknown.number_holders.iter();
    let mut warnings: Vec<_> =
        unknown.map(|name| format!("{name} is unknown, so any indices in it were not renumbered")).collect();
    if !is_renumbered {
        warnings.push(format!("{} works out indices as it runs, which were not renumbered", extensions::INTERACTIVITY));
    }
    for key in ["extensions", "extras"] {
        for (name, value) in imported[key].as_object().into_iter().flatten() {
            if root[key].get(name).is_none() && can_take_members(&root[key]) {
                // An extension whose list was taken above has nothing left to say.
                if key == "extras" || !extensions::is_known(name) {
                    set(member(root, key), name, value.clone());
                }
            } else if root[key][name] != *value && !extensions::is_known(name) {
                let mut outcome = "is left out";
                if key == "extras" {
                    merge_extras(member(root, "asset"), [json!({ name: value })]);
                    outcome = "is moved to /asset/extras";
                }
                warnings.push(format!("its /{key}/{name} {outcome}, since the scene has one already"));
            }
        }
    }
    warnings
}

fn can_take_members(value: &Value) -> bool {
    value.is_object() || value.is_null()
}

/// Adds items to the list at a JSON pointer, which is made if need be.
pub(super) fn extend(root: &mut Value, list: &str, items: Vec<Value>) {
    if !items.is_empty() {
        match list.split('/').skip(1).fold(root, member) {
            Value::Array(present) => present.extend(items),
            absent => *absent = json!(items),
        }
    }
}
