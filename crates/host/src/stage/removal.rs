//! Removing nodes. One keeps its index, as an empty node that nothing moves, until the file is written.

use rigbake_rig::{Assignment, Blueprint, Fault, Origin, RootMode};
use rigbake_scene::{Hierarchy, NodeId, Target};

use super::Stage;

impl Stage {
    pub(crate) fn is_removed(&self, node: usize) -> bool {
        self.removals.contains_key(&NodeId::new(node))
    }

    /// Removes a node and all below it, with the levels of detail that no remaining node has.
    pub(crate) fn remove_node(&mut self, top: NodeId, origin: &Option<Origin>) {
        let (hierarchy, count) = (Hierarchy::new(&self.blueprint.scene.nodes), self.blueprint.scene.nodes.len());
        let mut tops = vec![top.index()];
        while let Some(top) = tops.pop() {
            let below: Vec<_> =
                (0..count).filter(|&node| hierarchy.contains(top, node) && !self.is_removed(node)).collect();
            for &index in &below {
                let node = &mut self.blueprint.scene.nodes[index];
                self.removals.insert(NodeId::new(index), origin.clone());
                self.edits.removed.insert(index, node.clone());
                (node.mesh, node.skin, node.camera, node.light, node.weights) = (None, None, None, None, None);
                node.has_instances = false;
            }
            let levels = |node| self.document.levels_of_detail(node);
            let is_shared = |level| (0..count).any(|node| !self.is_removed(node) && levels(node).any(|it| it == level));
            tops.extend(below.into_iter().flat_map(levels).filter(|&level| level < count && !is_shared(level)));
        }
    }

    /// Fails if anything that stays needs a node that was removed. It waits for the end, since a later line may remove that too.
    pub(super) fn check_removals(&self) -> Result<(), Fault> {
        if self.removals.is_empty() {
            return Ok(());
        }
        let (blueprint, scene) = (&self.blueprint, &self.blueprint.scene);
        let check = |mut nodes: &mut dyn Iterator<Item = usize>, user: &dyn Fn() -> String, help: &str| {
            let Some(node) = Iterator::find(&mut nodes, |&node| self.is_removed(node)) else { return Ok(()) };
            let message = format!("{:?} cannot be removed, since {} uses it", scene.node_label(node), user());
            Err(Fault::new(message, help).at(&self.removals[&NodeId::new(node)]))
        };
        let line = |origin: &Option<Origin>| origin.as_ref().map(|origin| format!(" ({origin})")).unwrap_or_default();
        for (index, node) in scene.nodes.iter().enumerate().filter(|(index, _)| !self.is_removed(*index)) {
            let label = || scene.node_label(index);
            let help = "Remove that mesh too, or only what hangs from the joint. To hide a limb, key its scale.";
            let mut joints = node.skin.iter().flat_map(|&skin| scene.skins[skin].joints.iter().copied());
            check(&mut joints, &|| format!("the skin of {:?}", label()), help)?;
            check(
                &mut node.parent.into_iter(),
                &|| format!("its new child {:?}", label()),
                "Give the child another parent.",
            )?;
        }
        for entry in
            blueprint.constraints.iter().chain(blueprint.deformers.iter().filter(|it| !self.is_removed(it.node)))
        {
            let user = || {
                format!("{:?} on {:?}{}", entry.configured.name(), scene.node_label(entry.node), line(&entry.origin))
            };
            check(
                &mut entry.configured.nodes().into_iter().chain([entry.node]),
                &user,
                "Take that line out, or keep the node.",
            )?;
        }
        let assignments = blueprint.drives.iter().chain(blueprint.clips.iter().flat_map(|clip| &clip.assignments));
        for assignment in assignments.filter(|assignment| !self.moves_removed(assignment)) {
            let user = || format!("a signal{}", line(&assignment.origin));
            check(&mut assignment.signal.nodes().into_iter(), &user, "Take that line out, or keep the node.")?;
        }
        for motion in blueprint.clips.iter().filter_map(|clip| clip.root_motion.as_ref()) {
            let carrier = if let RootMode::Extract(carrier) = motion.mode { Some(carrier) } else { None };
            let user = || format!("root motion{}", line(&motion.origin));
            check(&mut carrier.into_iter().chain([motion.joint]), &user, "Name another `joint`, or keep the node.")?;
        }
        Ok(())
    }

    fn moves_removed(&self, assignment: &Assignment) -> bool {
        assignment.property.slot.node().is_some_and(|node| self.is_removed(node))
    }

    /// Whether a channel animates a removed node.
    pub(crate) fn is_target_removed(removed: impl Fn(usize) -> bool, target: &Target) -> bool {
        let pointed = || match target {
            Target::Pointer(pointer) => pointer.strip_prefix("/nodes/")?.split('/').next()?.parse().ok(),
            _ => None,
        };
        target.node().or_else(pointed).is_some_and(removed)
    }

    /// Takes away all that would move or deform a removed node. Clips keep their lengths.
    pub(super) fn strip_removed(&self, blueprint: &mut Blueprint) {
        if self.removals.is_empty() {
            return;
        }
        let durations: Vec<_> = (0..blueprint.clips.len()).map(|clip| blueprint.clip_duration(clip)).collect();
        for clip in &mut blueprint.scene.clips {
            clip.channels.retain(|channel| !Self::is_target_removed(|node| self.is_removed(node), &channel.target));
        }
        for assignments in blueprint.clips.iter_mut().map(|clip| &mut clip.assignments).chain([&mut blueprint.drives]) {
            assignments.retain(|assignment| !self.moves_removed(assignment));
        }
        for (clip, duration) in durations.into_iter().enumerate() {
            if blueprint.clip_duration(clip) != duration {
                blueprint.clips[clip].duration = duration;
            }
        }
        blueprint.deformers.retain(|entry| !self.is_removed(entry.node));
        blueprint.outputs.retain(|&node, _| !self.is_removed(node));
        blueprint.dual_quaternion_skins.retain(|&node, _| !self.is_removed(node));
        // A name that is free again must not make the bake rename its new holder.
        for &node in self.removals.keys() {
            blueprint.scene.nodes[node].name = None;
        }
    }
}
