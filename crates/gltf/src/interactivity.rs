//! The indices in a KHR_interactivity graph: references and pointers as text, and whole numbers in certain sockets.

use serde_json::Value;

use crate::extensions::INTERACTIVITY;
use crate::json::Json;
use crate::json::select::select_mut;

/// Where a graph holds literal values.
const LITERALS: [&str; 4] = [
    "variables/*/value/*",
    "events/*/values/*/value/*",
    "nodes/*/values/*/value/*",
    "nodes/*/configuration/pointer/value/*",
];

/// The index for an item that is gone, in a pointer. No list is this long.
const NOWHERE: usize = i32::MAX as usize;

/// Renumbers the indices into the list at a JSON pointer. One for which `new_index` gives `None` then names nothing.
///
/// Returns whether that was all of them, which it is not if the graph works out an index as it runs.
pub(crate) fn renumber(root: &mut Value, list: &str, new_index: &mut dyn FnMut(usize) -> Option<usize>) -> bool {
    let Some(extension) = root.get_mut("extensions").and_then(|it| it.get_mut(INTERACTIVITY)) else { return true };
    // Early drafts had one graph, laid out otherwise.
    let mut is_complete = extension.get("graphs").is_some();
    for graph in select_mut(extension, "graphs/*") {
        let has_references = graph["types"].items().iter().any(|it| it["signature"] == "ref");
        let operations: Vec<_> =
            graph["declarations"].items().iter().map(|it| it["op"].as_str().unwrap_or_default().to_owned()).collect();
        for node in select_mut(graph, "nodes/*") {
            let Some(operation) = node["declaration"].unsigned().ok().and_then(|it| operations.get(it)) else {
                continue;
            };
            let Some(Socket { group, name, may_be_reference }) = socket(operation, node, list) else { continue };
            let Some(socket) = node.get_mut(group).and_then(|group| group.get_mut(&name)) else { continue };
            is_complete &= socket.get("node").is_none() || (has_references && may_be_reference);
            for value in select_mut(socket, "value/*") {
                if let Ok(index) = value.unsigned() {
                    *value = new_index(index).map_or((-1).into(), Value::from);
                }
            }
        }
        for path in LITERALS {
            for value in select_mut(graph, path) {
                if let Value::String(text) = value {
                    renumber_text(text, list, new_index);
                }
            }
        }
    }
    is_complete
}

/// Where a graph's node takes an index.
struct Socket {
    group: &'static str,
    name: String,
    /// In a graph that has the type, it takes a reference, which is right wherever it comes from.
    may_be_reference: bool,
}

fn socket(operation: &str, node: &Value, list: &str) -> Option<Socket> {
    let socket = |group, name: &str, may_be_reference| Some(Socket { group, name: name.into(), may_be_reference });
    match (operation.split_once('/')?.0, list) {
        ("animation", "/animations") => socket("values", "animation", true),
        ("event", "/nodes") => socket("configuration", "nodeIndex", false),
        ("pointer", _) => {
            let template = node["configuration"]["pointer"]["value"][0].as_str()?;
            let step = template.strip_prefix(list)?.strip_prefix('/')?.split('/').next()?;
            socket("values", step.strip_prefix(['{', '['])?.strip_suffix(['}', ']'])?, step.starts_with('{'))
        }
        _ => None,
    }
}

fn renumber_text(text: &mut String, list: &str, new_index: &mut dyn FnMut(usize) -> Option<usize>) {
    let Some(rest) = text.strip_prefix(list).and_then(|rest| rest.strip_prefix('/')) else { return };
    let (digits, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    let Ok(index) = digits.parse() else { return };
    *text = match new_index(index) {
        // The null reference.
        None if path.is_empty() => String::new(),
        index => format!("{list}/{}{path}", index.unwrap_or(NOWHERE)),
    };
}
