//! Which way each joint's own axes point, for `rigbake inspect --axes`.

use glam::DVec3;
use rigbake_scene::{Hierarchy, Posture, Scene};

use crate::cli::terminal::one_line;

/// An axis that is more than this many degrees from a direction is shown with that angle.
const LEAST_SHOWN_DEGREES: f64 = 10.0;

/// The nearest axis, as a script writes it.
pub(super) fn name(direction: DVec3) -> String {
    let axis = direction.abs().max_position();
    format!("{}{}", if direction[axis] < 0.0 { '-' } else { '+' }, ["x", "y", "z"][axis])
}

/// The world axis that a humanoid faces, by where its legs are. Anything else is taken to face +z, as glTF asks.
pub(super) fn facing(scene: &Scene, roles: &[(String, usize)]) -> DVec3 {
    let at = |role: &str| Some(scene.rest_world(roles.iter().find(|(name, _)| name == role)?.1).translation);
    let ahead = at("left_upper_leg").zip(at("right_upper_leg")).map(|(left, right)| (left - right).cross(DVec3::Y));
    ahead.and_then(DVec3::try_normalize).map_or(DVec3::Z, |ahead| {
        let axis = ahead.abs().max_position();
        DVec3::AXES[axis] * ahead[axis].signum()
    })
}

/// A heading, and a row for each joint. In a file with no skin, every node counts as one.
pub(super) fn rows(scene: &Scene, forward: DVec3) -> Vec<Vec<String>> {
    let mut is_joint = vec![scene.skins.is_empty(); scene.nodes.len()];
    scene.skins.iter().flat_map(|skin| &skin.joints).for_each(|&joint| is_joint[joint] = true);
    let hierarchy = Hierarchy::new(&scene.nodes);
    let worlds = Posture::at_rest(scene, &hierarchy).worlds;
    let rows = hierarchy.order().iter().filter(|&&node| is_joint[node]).map(|&node| {
        let (world, children) = (worlds[node], hierarchy.children(node));
        let own = |direction: DVec3| {
            DVec3::from([0, 1, 2].map(|axis| world.matrix3.col(axis).normalize_or_zero().dot(direction)))
        };
        let toward = |other: &usize| own(worlds[*other].translation - world.translation).try_normalize();
        // Of several children, the one that carries the chain on lies most nearly on an axis. A tip follows its parent's bone.
        let bone = children.iter().filter(|&&child| is_joint[child]).filter_map(toward);
        let bone = bone.max_by(|a, b| a.abs().max_element().total_cmp(&b.abs().max_element()));
        let bone = bone.or_else(|| Some(-toward(&scene.nodes[node].parent.filter(|&parent| is_joint[parent])?)?));
        let cell = |direction: Option<DVec3>| match direction
            .map(|it| (name(it), it.abs().max_element().acos().to_degrees()))
        {
            Some((axis, degrees)) if degrees > LEAST_SHOWN_DEGREES => format!("{axis} ({degrees:.0}° off)"),
            Some((axis, _)) => axis,
            None => "none".into(),
        };
        let [ahead, up] = [forward, DVec3::Y].map(|direction| cell(own(direction).try_normalize()));
        vec![node.to_string(), one_line(&scene.node_label(node)), cell(bone), ahead, up]
    });
    std::iter::once(["", "", "along the bone", "forward", "up"].map(String::from).into()).chain(rows).collect()
}
