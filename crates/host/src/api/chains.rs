//! Robot arms from Denavit-Hartenberg parameters.

use glam::{DQuat, DVec3, DVec4};
use rigbake_math::Trs;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Blueprint, Fault, Link, Role, Value, Variable};
use rigbake_scene::Node;

use super::nodes::{add_node, node_arg, node_options, push_node};
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let number = |name, doc| Param::new(name, Type::NUMBER, doc);
    let link = vec![
        number("theta", "First, the degrees that it turns about the joint's z.").or(0),
        number("d", "Then the distance along that z.").or(0),
        number("a", "Then the distance along the new x.").or(0),
        number("alpha", "Last, the degrees that it turns about that x.").or(0),
        Param::new(
            "type",
            Type::Choice(&["revolute", "prismatic"]),
            "Whether the joint's value adds to `theta` or `d`.",
        )
        .or("revolute"),
        number("min", "The joint's least value, in degrees or as a distance.").optional(),
        number("max", "The joint's greatest value.").optional(),
        number("default", "The joint's value at rest. It is held between `min` and `max`.").or(0),
    ];
    let doc = "Adds a chain from standard Denavit-Hartenberg parameters: a base called `name`, joints `name_1`, `name_2` \
               and so on, each with an avar of the same name, and `name_tip`. \"chain_ik\" starts from the avars and \
               keeps to the joints' axes and limits.";
    vec![
        Member::new("Scene:add_chain", doc)
            .takes(Param::new("name", Type::Text, ""))
            .takes(Param::new("links", Type::list(Type::record(link)), "From the base to the tip."))
            .takes(node_options(vec![]))
            .gives("{ base: Node, joints: Node[], tip: Node, avars: Property[] }")
            .runs(add_chain),
    ]
}

fn add_chain(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (name, links): (String, Vec<Args>) = (args.get("name"), args.get("links"));
    if links.is_empty() {
        return Err(Fault::new("a chain needs at least one link", "Give a list such as { { a = 1 }, { a = 0.5 } }."));
    }
    let mut stage = call.edit()?;
    let avars = links.iter().zip(1..).map(|(link, number)| avar(&name, number, link, &stage.blueprint));
    let avars = avars.collect::<Result<Vec<_>, _>>()?;

    let base = add_node(&mut stage, args)?;
    // A joint's node sits before its link's offsets, so that it turns about its own z.
    let (mut parent, mut offset) = (base, Trs::IDENTITY);
    let (mut joints, mut properties) = (Vec::new(), Vec::new());
    for (link, avar) in links.iter().zip(avars) {
        let joint = push_node(
            &mut stage,
            Node { name: Some(avar.name.clone()), parent: Some(parent.index()), ..Node::default() },
        )?;
        stage.joints.insert(joint);
        joints.push(node_arg(joint));
        let variable = stage.blueprint.variables.len();
        properties.push(stage.blueprint.add_variable(avar));
        let [theta, alpha] = ["theta", "alpha"].map(|name| link.get::<f64>(name).to_radians());
        let zero = Trs { rotation: offset.rotation * DQuat::from_rotation_z(theta), ..offset };
        let prismatic = link.get::<String>("type") == "prismatic";
        stage.blueprint.link(joint.index(), Link { zero, prismatic, origin: call.origin.clone() }, variable)?;
        parent = joint;
        offset.translation = DVec3::new(link.get("a"), 0.0, link.get("d"));
        offset.rotation = DQuat::from_rotation_x(alpha);
    }
    let tip = push_node(
        &mut stage,
        Node { name: Some(format!("{name}_tip")), parent: Some(parent.index()), rest: offset, ..Node::default() },
    )?;
    Ok(Arg::record([
        ("base", node_arg(base)),
        ("joints", Arg::list(joints)),
        ("tip", node_arg(tip)),
        ("avars", Arg::list(properties)),
    ]))
}

fn avar(chain: &str, number: usize, link: &Args, blueprint: &Blueprint) -> Result<Variable, Fault> {
    let name = format!("{chain}_{number}");
    if blueprint.avar_variable(&name).is_some() {
        return Err(Fault::new(format!("there is already an avar called {name:?}"), "Give the chain another name."));
    }
    let (min, max) = (link.try_get("min").unwrap_or(f64::NEG_INFINITY), link.try_get("max").unwrap_or(f64::INFINITY));
    if min > max {
        return Err(Fault::new(format!("`links[{number}].min` is above its `max`"), "Swap them."));
    }
    let mut avar = Variable::new(name, Role::Avar, Value::Number(link.get::<f64>("default").clamp(min, max)));
    (avar.min, avar.max) = (DVec4::splat(min), DVec4::splat(max));
    Ok(avar)
}
