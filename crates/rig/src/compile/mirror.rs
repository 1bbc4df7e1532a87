//! Swaps the left and right of a clip's sources.

use std::collections::BTreeSet;
use std::sync::Arc;

use rigbake_motion::{Mirror, mirrored_name};

use super::{Source, Sources};
use crate::{Blueprint, Fault, Role, Slot};

pub(super) fn find_sides(blueprint: &Blueprint) -> Result<Mirror<'_>, Fault> {
    Mirror::of(&blueprint.scene).ok_or_else(|| {
        let help = "Joints pair by name, such as \"arm.L\" and \"arm.R\", or by resting in mirrored places. Give them such \
                    names with node:rename, or leave out `mirror`.";
        Fault::new("this skeleton has no left and right to swap", help)
    })
}

impl Sources {
    pub(super) fn mirrored(&self, blueprint: &Blueprint) -> Result<Self, Fault> {
        let (mirror, mut mirrored) = (find_sides(blueprint)?, self.clone());
        let parts = |node| [Slot::Position(node), Slot::Rotation(node), Slot::Scale(node)];
        let origin = |slot| self.0.get(&slot).and_then(|(_, origin)| origin.clone());
        for it in mirror.nodes(|node| parts(node).iter().any(|slot| self.0.contains_key(slot))) {
            for (part, (own, twin)) in parts(it.node).into_iter().zip(parts(it.twin)).enumerate() {
                if it.rests[part] && !self.0.contains_key(&twin) {
                    mirrored.0.remove(&own);
                    continue;
                }
                let source = Source::Mirrored(self.get(twin, blueprint), Box::new(it.maps[part]));
                mirrored.0.insert(own, (Arc::new(source), origin(twin)));
            }
        }
        // An avar that these sources read has had its effect mirrored already.
        let mut read = Vec::new();
        self.0.values().for_each(|(source, _)| source.reads(&mut read));
        let read: BTreeSet<_> = read.into_iter().collect();
        for &slot in self.0.keys() {
            let twin = match slot {
                Slot::Morph(node, target) => {
                    Some(mirror.morph_twin(node, target)).map(|(node, target)| Slot::Morph(node, target))
                }
                Slot::Variable(index) => {
                    sided_avar(blueprint, index).filter(|twin| !read.contains(&slot) && !read.contains(twin))
                }
                _ => None,
            };
            for (own, twin) in twin.into_iter().flat_map(|twin| [(slot, twin), (twin, slot)]) {
                match self.0.get(&twin) {
                    Some(source) => mirrored.0.insert(own, source.clone()),
                    None => mirrored.0.remove(&own),
                };
            }
        }
        Ok(mirrored)
    }
}

/// The avar of the same type with the other side's name.
fn sided_avar(blueprint: &Blueprint, index: usize) -> Option<Slot> {
    let avar = Some(&blueprint.variables[index]).filter(|variable| variable.role == Role::Avar)?;
    let twin = blueprint.avar_variable(&mirrored_name(&avar.name)?)?;
    (blueprint.variables[twin].rest.value_type() == avar.rest.value_type()).then_some(Slot::Variable(twin))
}
