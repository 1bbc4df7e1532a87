//! Cloth, and capsules fitted to a skin.

use rigbake_math::Trs;
use rigbake_motion::Role;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Cloth, Fault, StackEntry};
use rigbake_scene::{Node, NodeId};

use super::nodes::{mesh_of, node_arg, push_node};
use super::{Call, Member};
use crate::stage::Stage;
use crate::sync::locked;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new(
            "Node:add_cloth",
            "Makes its mesh simulated cloth, carried by a few new joints. The mesh may be skinned, or hang from a joint.",
        )
        .takes(Param::options(Cloth::params()))
        .gives("Node")
        .runs(add_cloth),
        Member::new("Scene:fit_colliders", "Capsules fitted to the skin that each joint carries, for any `colliders`.")
            .takes(Param::new("joints", Type::list(Type::Member), "By default a humanoid's trunk, head and limbs, or else every joint.").optional())
            .gives("{ capsule: Node[], radius: number }[]")
            .runs(fit_colliders),
    ]
}

fn add_cloth(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (stage, node, mut options): (_, _, Args) = (&mut *call.edit()?, call.this_node(), args.get("options"));
    mesh_of(stage, node)?;
    if stage.cloths.contains(&node.index()) {
        return Err(Fault::new(
            format!("{:?} is cloth already", stage.blueprint.scene.node_label(node.index())),
            "Call add_cloth once for each mesh.",
        ));
    }
    stage.cloths.push(node.index());
    if let Some(Arg::Table(colliders)) = options.fields.get_mut("colliders") {
        refit(stage, &mut colliders.items);
    }
    let cloth = Cloth::add(&mut stage.blueprint.scene, node.index(), options)?;
    stage.joints.extend(cloth.joints.into_iter().map(NodeId::new));
    let entries = cloth.constraints.into_iter().map(|(node, configured)| StackEntry {
        node,
        configured,
        origin: call.origin.clone(),
    });
    stage.blueprint.constraints.extend(entries);
    locked(&call.session.notes).extend(cloth.note);
    Ok(call.this.clone())
}

/// Capsules that were fitted before a mesh became cloth would wrap it too, so they are fitted again without it.
fn refit(stage: &mut Stage, colliders: &mut Vec<Arg>) {
    let fitted_radius = |stage: &Stage, collider: &Arg| {
        let Arg::Table(table) = collider else { return None };
        let end = *table.try_get::<[rigbake_rig::Signal; 2]>("capsule")?[0].nodes().first()?;
        let (radius, given) =
            (stage.capsule_radii.get(&end)?, table.try_get::<rigbake_rig::Signal>("radius")?.as_constant()?);
        (given.lanes().x == *radius).then_some((end, stage.blueprint.scene.nodes[end].parent?))
    };
    let fitted: Vec<_> = colliders.iter().map(|collider| fitted_radius(stage, collider)).collect();
    let joints: Vec<_> = fitted.iter().flatten().map(|(_, joint)| *joint).collect();
    let mut capsules = stage.blueprint.scene.fit_capsules(&joints, &stage.cloths).into_iter();
    let mut fitted = fitted.into_iter();
    colliders.retain_mut(|collider| {
        let (Some((end, _)), Arg::Table(table)) = (fitted.next().flatten(), collider) else { return true };
        let Some(capsule) = capsules.next().flatten() else { return false };
        (0..2).for_each(|side| stage.blueprint.scene.nodes[end + side].rest.translation = capsule.ends[side]);
        table.fields.insert("radius".into(), Arg::Signal(rigbake_rig::Value::Number(capsule.radius).into()));
        true
    });
}

fn fit_colliders(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let stage = &mut *call.edit()?;
    let is_bulky = |role: &Role| {
        !matches!(role, Role::Finger(..) | Role::Shoulder(_) | Role::Neck)
            && !role.name().ends_with("eye")
            && role.name() != "jaw"
    };
    let joints: Vec<usize> = args.try_get("joints").unwrap_or_else(|| match stage.humanoid() {
        Some(body) => body.joints().filter(|(role, _)| is_bulky(role)).map(|(_, joint)| joint).collect(),
        None => stage.joints.iter().map(|joint| joint.index()).collect(),
    });
    let capsules = stage.blueprint.scene.fit_capsules(&joints, &stage.cloths);
    let mut colliders = Vec::new();
    for (joint, capsule) in joints.into_iter().zip(capsules).filter_map(|(joint, capsule)| Some((joint, capsule?))) {
        let label = stage.blueprint.scene.node_label(joint);
        let mut end = |side: usize| {
            let (name, rest) = (
                Some(format!("{label} collider {}", side + 1)),
                Trs { translation: capsule.ends[side], ..Trs::IDENTITY },
            );
            push_node(stage, Node { name, parent: Some(joint), rest, is_locator: true, ..Node::default() })
        };
        let ends = [end(0)?, end(1)?];
        stage.capsule_radii.insert(ends[0].index(), capsule.radius);
        stage.helpers.extend(ends);
        colliders.push(Arg::record([("capsule", Arg::list(ends.map(node_arg))), ("radius", capsule.radius.into())]));
    }
    if colliders.is_empty() {
        return Err(Fault::new(
            "none of these joints carries any vertices",
            "Give joints of a skin; `rigbake inspect` marks them.",
        ));
    }
    Ok(Arg::list(colliders))
}
