//! Accessors that cannot be read or do not fit, where they only shade or annotate a mesh.

use serde_json::{Value, json};

use super::sweep::{Mender, Verdict};
use crate::accessor::{Semantic, Usage};
use crate::document::Storage;
use crate::json::patch::{push, set};
use crate::json::select::select;
use crate::json::{Checked, Json};
use crate::read::accessors::Accessor;
use crate::read::context::Context;
use crate::read::needs::{Needs, is_needed};

/// Extensions that a mesh can do without, and the paths from there to their accessors.
const ANNOTATIONS: [(&str, &[&str]); 2] = [
    ("meshes/*/primitives/*/extensions/CESIUM_primitive_outline", &["indices"]),
    (
        "meshes/*/extensions/EXT_mesh_manifold",
        &["manifoldPrimitive/attributes/*", "manifoldPrimitive/indices", "mergeIndices", "mergeValues"],
    ),
];

/// Reads every accessor. A faulty one that is not needed becomes a single zero, which nothing uses.
pub(in crate::read) fn accessors(
    root: &mut Value,
    storage: &Storage,
    needs: &Needs,
    context: &mut Context,
) -> Checked<Vec<Accessor>> {
    let (mut accessors, mut faults) = (Vec::new(), Vec::new());
    for (index, json) in root.list("accessors")?.iter().enumerate() {
        match Accessor::read(json, storage) {
            Ok(accessor) => accessors.push(Some(accessor)),
            Err(fault) if needs.accessors.contains(&index) => return Err(fault),
            Err(fault) => {
                accessors.push(None);
                faults.push((index, fault));
            }
        }
    }
    let mender = &mut Mender { root, context };
    if let Some((index, fault)) = faults.first() {
        mender.report(format!("/accessors/{index} cannot be read, and is left out: {}", fault.problem()), faults.len());
    }
    for (index, _) in faults {
        mender.root["accessors"][index] = zeros(1, "SCALAR");
    }

    let find = |reference: &Value| accessors.get(reference.unsigned().ok()?)?.as_ref();
    for (path, within) in ANNOTATIONS {
        mender.sweep(path, |extension| {
            let is_faulty = within.iter().flat_map(|path| select(extension, path)).any(|it| find(it).is_none());
            Verdict::remove_if(is_faulty, "names no accessor that can be read")
        });
    }
    let mut added = Vec::new();
    mender.sweep("meshes/*/primitives/*", |primitive| {
        mend_attributes(primitive, &find, &mut |vertices| {
            added.push(zeros(vertices, "VEC2"));
            accessors.len() + added.len() - 1
        })
    });
    for accessor in added {
        push(root, "accessors", accessor);
    }
    let mut known = accessors.into_iter();
    root.list("accessors")?
        .iter()
        .map(|json| known.next().flatten().map_or_else(|| Accessor::read(json, storage), Ok))
        .collect()
}

fn zeros(count: usize, shape: &str) -> Value {
    json!({ "componentType": 5126, "count": count, "type": shape })
}

/// `add_coordinates` gives an accessor of so many zero texture coordinates, since a material may need the set.
fn mend_attributes<'a>(
    primitive: &mut Value,
    find: &dyn Fn(&Value) -> Option<&'a Accessor>,
    add_coordinates: &mut dyn FnMut(usize) -> usize,
) -> Verdict {
    let Some(vertices) = find(&primitive["attributes"]["POSITION"]).map(|it| it.count) else { return Verdict::Sound };
    let unfit = |primitive: &Value, set: &Value, usage: fn(Semantic) -> Usage| -> Vec<String> {
        let fits =
            |name: &str, it: &Accessor| it.count == vertices && usage(Semantic::of(name)).allows_width(it.width());
        let optional = set.as_object().into_iter().flatten().filter(|(name, _)| !is_needed(primitive, name));
        optional
            .filter(|(name, index)| !find(index).is_some_and(|it| fits(name, it)))
            .map(|(name, _)| name.clone())
            .collect()
    };
    let lost = unfit(primitive, &primitive["attributes"], Usage::Vertex);
    for name in &lost {
        let stand_in = (Semantic::of(name) == Semantic::TexCoord).then(|| add_coordinates(vertices));
        set(&mut primitive["attributes"], name, stand_in);
    }
    let mut names = lost.clone();
    for target in 0..primitive["targets"].items().len() {
        let offsets = unfit(primitive, &primitive["targets"][target], Usage::Offset);
        lost.iter().chain(&offsets).for_each(|name| set(&mut primitive["targets"][target], name, Value::Null));
        names.extend(offsets.iter().map(|name| format!("targets/{target}/{name}")));
    }
    if names.is_empty() {
        return Verdict::Sound;
    }
    Verdict::Changed(format!("loses its {}, whose data does not fit its {vertices} vertices", names.join(", ")))
}
