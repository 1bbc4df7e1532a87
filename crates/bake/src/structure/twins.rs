//! Nodes with one name, which engines that bind channels by name take for one another.

use std::collections::{BTreeSet, HashMap, HashSet};

use rigbake_scene::{Scene, Target};

use super::names::{Names, in_three, spellings};
use crate::context::Context;
use crate::engines::Binding;
use crate::wording::listed;

/// Renames the twins that the script or the bake added. The input's are renamed only for the engine that needs it.
pub(super) fn separate(
    context: &Context,
    scene: &mut Scene,
    targets: &[Target],
    names: &mut Names,
    notes: &mut Vec<String>,
) {
    let (own, added): (Vec<usize>, Vec<usize>) = names.written.iter().partition(|node| **node < names.own_nodes);
    let mut seen = names.generated.clone();
    seen.extend(own.iter().filter_map(|&node| scene.nodes[node].name.as_deref()).flat_map(spellings));
    for node in added {
        let Some(spellings) = scene.nodes[node].name.as_deref().map(spellings) else { continue };
        if spellings.iter().any(|spelling| seen.contains(spelling)) {
            names.rename(scene, node);
        } else {
            seen.extend(spellings);
        }
    }
    let animated: BTreeSet<_> = targets.iter().filter_map(Target::node).collect();
    let mut left = Vec::new();
    for player in context.engine.players() {
        let twins = confused(player.profile().binding, scene, &own, &animated);
        if player == context.engine {
            twins.into_iter().for_each(|node| names.rename(scene, node));
        } else if !twins.is_empty() {
            let labels: BTreeSet<_> = twins.into_iter().map(|node| format!("{:?}", scene.node_label(node))).collect();
            let (labels, title, flag) = (listed(labels), player.title(), context.choosing(player));
            left.push(format!("{title} may animate the wrong one of the nodes called {labels}; {flag} renames them"));
        }
    }
    notes.extend(names.take_renamed(scene).map(|changes| format!("engines find nodes by name, so {changes}")));
    notes.append(&mut left);
}

/// Those of `nodes` that need another name. The first of each set of twins keeps its own.
fn confused(binding: Binding, scene: &Scene, nodes: &[usize], animated: &BTreeSet<usize>) -> Vec<usize> {
    if animated.is_empty() {
        return Vec::new();
    }
    let named = nodes.iter().filter_map(|&node| Some((node, scene.nodes[node].name.as_deref()?)));
    let mut sets: HashMap<(Option<usize>, String), Vec<usize>> = HashMap::new();
    let mut bound: HashSet<_> = animated.iter().copied().collect();
    match binding {
        Binding::Index => {}
        Binding::Name => {
            // A skin finds its joints by name too.
            bound.extend(scene.skins.iter().flat_map(|skin| &skin.joints));
            let named = named.filter(|(_, name)| !name.is_empty());
            named.for_each(|(node, name)| sets.entry((None, name.into())).or_default().push(node));
        }
        Binding::Path => {
            for &node in animated {
                scene.lineage(node).skip(1).take_while(|above| bound.insert(*above)).for_each(drop);
            }
            named.for_each(|(node, name)| sets.entry((scene.nodes[node].parent, name.into())).or_default().push(node));
        }
        Binding::NumberedName => {
            let named = named.filter(|(_, name)| !name.is_empty());
            named.for_each(|(node, name)| sets.entry((None, in_three(name))).or_default().push(node));
            // Twins are told apart, unless a number turns one into the name of a third node.
            let all = sets.clone();
            sets.retain(|(_, name), set| {
                let thirds = (1..set.len()).filter_map(|number| all.get(&(None, format!("{name}_{number}"))));
                let thirds: Vec<_> = thirds.flatten().collect();
                if thirds.iter().any(|third| animated.contains(third)) {
                    bound.insert(set[0]);
                }
                !thirds.is_empty()
            });
        }
    }
    let sets = sets.into_values().filter(|set| set.iter().any(|node| bound.contains(node)));
    let mut twins: Vec<_> = sets.flat_map(|set| set.into_iter().skip(1)).collect();
    twins.sort_unstable();
    twins
}
