//! Controls, and what a rig written in Lua has to say.

use glam::DVec4;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Value};

use super::nodes::{add_node, add_node_method, node_arg};
use super::{Call, Member};
use crate::stage::ControlLook;
use crate::sync::locked;

/// More than anyone would read.
const MOST_NOTES: usize = 100;

pub(super) fn members() -> Vec<Member> {
    let own = vec![
        Param::new(
            "shape",
            Type::Choice(&["circle", "square", "box", "sphere", "diamond", "cross", "none"]),
            "\"none\" is for a rig's inner parts, which are not drawn.",
        )
        .or("sphere"),
        Param::new("size", Type::NUMBER, "Its radius. By default it suits the scene.").optional().positive(),
        Param::new(
            "color",
            Type::Value(rigbake_rig::ValueType::Color),
            "By default blue on the left, red on the right, and else yellow.",
        )
        .optional(),
        Param::new("axis", Type::Axis, "What a circle or a square faces.").or("+y"),
    ];
    vec![
        add_node_method("Scene:add_control", "Adds a locator that the window draws as a shape.", own).runs(add_control),
        Member::new("rig.note", "Adds a line to the summary of the bake.")
            .takes(Param::new("text", Type::Text, ""))
            .runs(|call, args| {
                call.session.require_running()?;
                let mut notes = locked(&call.session.notes);
                if notes.len() < MOST_NOTES {
                    notes.push(args.get("text"));
                }
                Ok(Arg::Nil)
            }),
    ]
}

fn add_control(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (stage, options): (_, Args) = (&mut *call.edit()?, args.get("options"));
    let node = add_node(stage, args)?;
    stage.blueprint.scene.nodes[node].is_locator = true;
    let by_side = match rigbake_motion::side_of(&args.get::<String>("name")) {
        Some(rigbake_motion::Side::Left) => DVec4::new(0.1, 0.35, 1.0, 1.0),
        Some(_) => DVec4::new(1.0, 0.12, 0.1, 1.0),
        None => DVec4::new(1.0, 0.7, 0.07, 1.0),
    };
    let (shape, color): (String, _) =
        (options.get("shape"), options.try_get::<Value>("color").map_or(by_side, |color| color.lanes()));
    if shape == "none" {
        stage.helpers.insert(node);
    } else {
        stage
            .controls
            .insert(node.index(), ControlLook { shape, size: options.get("size"), color, axis: options.get("axis") });
    }
    Ok(node_arg(node))
}
