//! Between the names in a key file and the properties of a rig.

use std::collections::{BTreeMap, HashMap};

use rigbake_rig::{Blueprint, Property, Role, Slot, ValueType};

use super::{KeyTarget, Part};

/// What a key file calls each part of one rig.
pub struct KeyNames {
    /// For each node that was not removed: whether it is a control, and what it is called.
    ids: Vec<Option<(bool, String)>>,
    nodes: HashMap<(bool, String), usize>,
    /// Joined lattices have several names for one point.
    variables: BTreeMap<KeyTarget, Property>,
    targets: HashMap<Slot, KeyTarget>,
    /// By index in the blueprint, for those that were not removed.
    clips: BTreeMap<usize, String>,
}

impl KeyNames {
    /// `is_control` gives `None` for a node that was removed. Only the first `clips` can have keys.
    pub(crate) fn new(blueprint: &Blueprint, clips: usize, is_control: impl Fn(usize) -> Option<bool>) -> Self {
        let scene = &blueprint.scene;
        let mut ids: Vec<_> =
            (0..scene.nodes.len()).map(|node| Some((is_control(node)?, scene.node_label(node)))).collect();
        let path = |node: usize| {
            // A whole lineage for each node of a long chain would take quadratic time.
            let mut names: Vec<_> = scene.lineage(node).take(8).map(|above| scene.node_label(above)).collect();
            names.reverse();
            names.join("/")
        };
        for longer in [&path as &dyn Fn(usize) -> String, &|node| format!("#{node}")] {
            let mut counts = HashMap::new();
            ids.iter().flatten().for_each(|id| *counts.entry(id.clone()).or_insert(0) += 1);
            for (node, id) in ids.iter_mut().enumerate() {
                id.iter_mut().filter(|id| counts[&**id] > 1).for_each(|id| id.1 = longer(node));
            }
        }
        let nodes = ids.iter().enumerate().filter_map(|(node, id)| Some((id.clone()?, node))).collect();

        let avars = blueprint.variables.iter().enumerate().filter(|(_, variable)| variable.role == Role::Avar);
        let avars = avars.map(|(index, avar)| (KeyTarget::Avar(avar.name.clone()), blueprint.variable_property(index)));
        let points = blueprint.lattices.iter().flat_map(|lattice| {
            let named = |index: [usize; 3]| KeyTarget::Point(lattice.name().into(), index.map(|index| index + 1));
            lattice.grid().indices().map(move |index| (named(index), lattice.point(index)))
        });
        let variables: BTreeMap<_, _> = avars.chain(points).collect();
        let targets = variables.iter().rev().map(|(target, property)| (property.slot, target.clone())).collect();

        let kept = || (0..clips).filter(|&clip| !blueprint.clips[clip].removed);
        let mut first = HashMap::new();
        let clips = kept().map(|clip| {
            let label = blueprint.clip_label(clip);
            (clip, if *first.entry(label.clone()).or_insert(clip) == clip { label } else { format!("#{clip}") })
        });
        Self { ids, nodes, variables, targets, clips: clips.collect() }
    }

    /// What a file calls a slot, if it can have keys.
    pub fn target(&self, slot: Slot) -> Option<KeyTarget> {
        let (node, part) = match slot {
            Slot::Position(node) => (node, Part::Position),
            Slot::Rotation(node) => (node, Part::Rotation),
            Slot::Scale(node) => (node, Part::Scale),
            _ => return self.targets.get(&slot).cloned(),
        };
        let (is_control, id) = self.ids.get(node)?.clone()?;
        Some(if is_control { KeyTarget::Control(id, part) } else { KeyTarget::Node(id, part) })
    }

    /// What a track moves, if the rig has it.
    pub fn property(&self, target: &KeyTarget) -> Option<Property> {
        let (KeyTarget::Control(id, part) | KeyTarget::Node(id, part)) = target else {
            return self.variables.get(target).copied();
        };
        let find = |id: &str| self.nodes.get(&(matches!(target, KeyTarget::Control(..)), id.into())).copied();
        // A name that once needed its path may have become unique.
        let node = find(id).or_else(|| find(id.rsplit_once('/')?.1))?;
        Some(match part {
            Part::Position => Property::whole(Slot::Position(node), ValueType::Vector),
            Part::Rotation => Property::whole(Slot::Rotation(node), ValueType::Rotation),
            Part::Scale => Property::whole(Slot::Scale(node), ValueType::Vector),
        })
    }

    /// What a file calls a clip of the blueprint, if it can have keys.
    pub fn clip_name(&self, clip: usize) -> Option<&str> {
        self.clips.get(&clip).map(String::as_str)
    }

    /// The clip of the blueprint that a file names.
    pub fn clip(&self, name: &str) -> Option<usize> {
        self.clips.iter().find(|(_, known)| *known == name).map(|(clip, _)| *clip)
    }
}
