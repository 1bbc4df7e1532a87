//! Making lights, and their properties.

use glam::DVec4;
use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_scene::{Light, LightKind};

use super::nodes::{add_node, add_node_method, node_arg};
use super::pointers::{Attachment, in_degrees, property};
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let angle = |name, doc| Param::new(name, Type::NUMBER, doc).optional().range(0.0, 90.0);
    let options = vec![
        Param::new("type", Type::Choice(&["point", "spot", "directional"]), "").or("point"),
        Param::new("color", Type::COLOR, "").or("#ffffff").range(0.0, 1.0),
        Param::new("intensity", Type::NUMBER, "Candela, or lux for a directional light.")
            .or(1)
            .range(0.0, f64::INFINITY),
        Param::new("range", Type::NUMBER, "How far a point or spot light reaches; by default, without end.")
            .optional()
            .positive(),
        angle("inner_angle", "Degrees from a spot light's axis to where it starts to fade; 0 by default."),
        angle("outer_angle", "Degrees from a spot light's axis to where it ends; 45 by default."),
    ];
    const NO_LIGHT_HELP: &str = "Make one with scene:add_light.";
    const NO_CONE_HELP: &str = "Only a light with type = \"spot\" has a cone.";
    vec![
        add_node_method("Scene:add_light", "Adds a node with a light, which shines along its -z.", options).runs(add),
        property("Node.color", "Its light's colour.")
            .runs(|call, _| Ok(Attachment::Light.property(call, &["color"], "color", NO_LIGHT_HELP)?.into())),
        property("Node.intensity", "Its light's candela, or lux for a directional light.")
            .runs(|call, _| Ok(Attachment::Light.property(call, &["intensity"], "intensity", NO_LIGHT_HELP)?.into())),
        property("Node.range", "How far its light reaches.").runs(|call, _| {
            let help = "Only a point or spot light that was given a `range` has one.";
            Ok(Attachment::Light.property(call, &["range"], "range", help)?.into())
        }),
        property("Node.inner_angle", "Degrees from its spot light's axis to where it starts to fade.").runs(
            |call, _| {
                Ok(in_degrees(Attachment::Light.property(
                    call,
                    &["spot/innerConeAngle"],
                    "inner_angle",
                    NO_CONE_HELP,
                )?))
            },
        ),
        property("Node.outer_angle", "Degrees from its spot light's axis to where it ends.").runs(|call, _| {
            Ok(in_degrees(Attachment::Light.property(call, &["spot/outerConeAngle"], "outer_angle", NO_CONE_HELP)?))
        }),
    ]
}

fn add(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (mut stage, options) = (call.edit()?, args.get::<Args>("options"));
    let light = Light {
        name: Some(args.get("name")),
        kind: kind(&options)?,
        color: options.get::<DVec4>("color").truncate(),
        intensity: options.get("intensity"),
        range: options.get("range"),
    };
    let node = add_node(&mut stage, args)?;
    let scene = &mut stage.blueprint.scene;
    scene.nodes[node].light = Some(scene.lights.len());
    scene.lights.push(light);
    Ok(node_arg(node))
}

fn kind(options: &Args) -> Result<LightKind, Fault> {
    let [inner, outer, range] = ["inner_angle", "outer_angle", "range"].map(|name| options.get::<Option<f64>>(name));
    match &*options.get::<String>("type") {
        "spot" => {
            let (inner, outer) = (inner.unwrap_or(0.0), outer.unwrap_or(45.0));
            if inner as f32 >= outer as f32 {
                let message = format!("`inner_angle` is {inner}, which is not less than `outer_angle`, {outer}");
                return Err(Fault::new(message, "Lower `inner_angle`, or raise `outer_angle`."));
            }
            Ok(LightKind::Spot { inner_radians: inner.to_radians(), outer_radians: outer.to_radians() })
        }
        _ if inner.or(outer).is_some() => {
            Err(Fault::new("only a spot light has a cone", "Add type = \"spot\", or leave out the angles."))
        }
        "point" => Ok(LightKind::Point),
        _ if range.is_some() => {
            Err(Fault::new("a directional light has no `range`", "Leave it out, or choose another `type`."))
        }
        _ => Ok(LightKind::Directional),
    }
}
