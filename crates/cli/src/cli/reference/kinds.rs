//! The page of one family of kinds.

use rigbake_rig::{Family, Fault, Kind, Registry};

use super::markdown::{contents, parameter_rows, parameters, prose};
use super::plot;

/// The suffixes of the ease-in and ease-out variants, which are shown with their ease.
const FORMS: [&str; 2] = ["_in", "_out"];

/// Adds the plots that it shows to `plots`, each as its path and its text.
pub(super) fn page(registry: &Registry, family: Family, plots: &mut Vec<(String, String)>) -> Result<String, Fault> {
    let forms = |kind: &Kind| -> Vec<_> {
        let names = FORMS.iter().filter(|_| family == Family::Ease).map(|suffix| format!("{}{suffix}", kind.name));
        names.filter_map(|name| registry.find(family, &name).ok()).collect()
    };
    let folded: Vec<_> = registry.kinds(family).flat_map(|kind| forms(kind)).map(|form| &form.name).collect();
    let kinds: Vec<_> = registry.kinds(family).filter(|kind| !folded.contains(&&kind.name)).collect();
    let tables: Vec<_> = kinds.iter().map(|kind| parameter_rows(&kind.params)).collect();
    let mut shared = tables.first().cloned().unwrap_or_default();
    shared.retain(|row| tables.iter().all(|rows| rows.contains(row)));

    let mut page = format!("{}\n\n{}", introduction(family), contents(kinds.iter().map(|kind| &*kind.name)));
    if !shared.is_empty() {
        page += &format!("## Parameters of every {}\n\n{}", family.name(), parameters(&shared));
    }
    for (kind, mut rows) in kinds.into_iter().zip(tables) {
        page += &format!("## {}\n\n{}\n\n", kind.name, prose(&kind.doc));
        let mut images = String::new();
        for shown in std::iter::once(kind).chain(forms(kind)) {
            if shown.name != kind.name {
                page = format!("{} `\"{}\"`: {}\n\n", page.trim_end(), shown.name, prose(&shown.doc));
            }
            if let Some(svg) = plot::of(registry, shown)? {
                let path = format!("{}s/{}.svg", family.name(), shown.name);
                images += &format!("![Plot of {}]({path})\n", shown.name);
                plots.push((path, svg));
            }
        }
        if !images.is_empty() {
            page += &(images + "\n");
        }
        rows.retain(|row| !shared.contains(row));
        page += &parameters(&rows);
    }
    Ok(page)
}

fn introduction(family: Family) -> &'static str {
    match family {
        Family::Constraint => "Add one with `node:constrain(kind, params)`.",
        Family::Deformer => "Add one with `node:deform(kind, params)`.",
        Family::Curve => {
            "Name one in `rig.curve`, `rig.path` or the `curve` option of `clip:key`. Each plot shows value against \
             time through the same keys; for a curve of rotations, the value is the angle about one axis."
        }
        Family::Ease => {
            "Give a key's `ease` a name, or `rig.ease(kind, params)`. A function on 0..1 is also an ease, and so is a \
             number curve, which runs from its first key to its last. The plots show the defaults."
        }
        _ => "",
    }
}
