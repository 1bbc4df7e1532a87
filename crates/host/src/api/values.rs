//! Vectors, rotations and colours.

use glam::{DQuat, DVec3, DVec4};
use rigbake_math::orientation::{EulerOrder, angle_between, arc, slerp};
use rigbake_rig::params::{Arg, Args, Param, Type, to_value};
use rigbake_rig::{Fault, Value, ValueType};

use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    [vectors(), rotations(), colors()].into_iter().flatten().collect()
}

fn number(name: &'static str) -> Param {
    Param::new(name, Type::NUMBER, "")
}

fn fraction() -> Param {
    Param::new("share", Type::NUMBER, "0 gives this, and 1 the other.")
}

fn component(call: &Call, index: usize) -> Result<Arg, Fault> {
    Ok(call.this::<Value>().lanes()[index].into())
}

/// Vectors are Luau's own, and these are written in Lua.
fn vectors() -> Vec<Member> {
    let other = || Param::new("other", Type::VECTOR, "");
    vec![
        Member::new("rig.vec3", "A single-precision vector, with + and -, and * and / by a number or a vector.")
            .takes(number("x"))
            .takes(number("y"))
            .takes(number("z"))
            .gives("Vector"),
        Member::new("Vector.x", "Its first component.").gives("number"),
        Member::new("Vector.y", "Its second component.").gives("number"),
        Member::new("Vector.z", "Its third component.").gives("number"),
        Member::new("Vector:length", "Its length.").gives("number"),
        Member::new("Vector:distance", "The distance to another point.").takes(other()).gives("number"),
        Member::new("Vector:normalize", "The same direction at length 1. Zero stays zero.").gives("Vector"),
        Member::new("Vector:dot", "The dot product.").takes(other()).gives("number"),
        Member::new("Vector:cross", "The cross product.").takes(other()).gives("Vector"),
        Member::new("Vector:lerp", "A point on the line to another.").takes(other()).takes(fraction()).gives("Vector"),
    ]
}

fn rotations() -> Vec<Member> {
    let other = || Param::new("other", Type::ROTATION, "");
    let order = || {
        Param::new("order", Type::Text, "Three axes. Lower case turns about fixed axes, upper case about moving ones.")
            .or("xyz")
    };
    let field = |path, doc| Member::new(path, doc).gives("number");
    vec![
        Member::new(
            "rig.quat",
            "A rotation from a quaternion, made unit. `a * b` turns by b, then a; `a * vector` turns a vector.",
        )
        .takes(number("x").or(0))
        .takes(number("y").or(0))
        .takes(number("z").or(0))
        .takes(number("w").or(1))
        .gives("Rotation")
        .runs(|_, args| {
            let unit = DVec4::from(["x", "y", "z", "w"].map(|name| args.get::<f64>(name))).try_normalize();
            let zero = || Fault::new("a quaternion cannot be all zeros", "No rotation is rig.quat(0, 0, 0, 1).");
            Ok(DQuat::from_vec4(unit.ok_or_else(zero)?).into())
        }),
        Member::new("rig.euler", "A rotation from three angles in degrees, in the sequence of the order.")
            .takes(number("a"))
            .takes(number("b"))
            .takes(number("c"))
            .takes(order())
            .gives("Rotation")
            .runs(|_, args| {
                Ok(parse_order(args)?.to_rotation(["a", "b", "c"].map(|angle| args.get::<f64>(angle)).into()).into())
            }),
        Member::new("rig.axis_angle", "A right-handed turn about an axis.")
            .takes(Param::new("axis", Type::Axis, ""))
            .takes(number("degrees"))
            .gives("Rotation")
            .runs(|_, args| {
                Ok(DQuat::from_axis_angle(args.get("axis"), args.get::<f64>("degrees").to_radians()).into())
            }),
        Member::new("rig.rotation_between", "The least turn that takes one direction to another.")
            .takes(Param::new("from", Type::Axis, ""))
            .takes(Param::new("to", Type::Axis, ""))
            .gives("Rotation")
            .runs(|_, args| Ok(arc(args.get::<DVec3>("from"), args.get("to")).into())),
        field("Rotation.x", "Its quaternion's x.").runs(|call, _| component(call, 0)),
        field("Rotation.y", "Its quaternion's y.").runs(|call, _| component(call, 1)),
        field("Rotation.z", "Its quaternion's z.").runs(|call, _| component(call, 2)),
        field("Rotation.w", "Its quaternion's w.").runs(|call, _| component(call, 3)),
        Member::new("Rotation:inverse", "The turn that undoes it.")
            .gives("Rotation")
            .runs(|call, _| Ok(call.this::<DQuat>().inverse().into())),
        Member::new("Rotation:slerp", "A rotation on the short way to another.")
            .takes(other())
            .takes(fraction())
            .gives("Rotation")
            .runs(|call, args| Ok(slerp(call.this(), args.get("other"), args.get("share")).into())),
        Member::new("Rotation:angle_to", "The degrees between it and another, 0 to 180.")
            .takes(other())
            .gives("number")
            .runs(|call, args| Ok(angle_between(call.this(), args.get("other")).to_degrees().into())),
        Member::new("Rotation:to_euler", "Three angles in degrees that give it.")
            .takes(order())
            .gives("Vector")
            .runs(|call, args| Ok(parse_order(args)?.to_degrees(call.this()).into())),
    ]
}

fn parse_order(args: &Args) -> Result<EulerOrder, Fault> {
    let name: String = args.get("order");
    EulerOrder::parse(&name).ok_or_else(|| {
        Fault::new(
            format!("{name:?} is not an order of angles"),
            "Write three axes in one case, with no axis twice running, as in \"xyz\" or \"ZXZ\".",
        )
    })
}

fn colors() -> Vec<Member> {
    let field = |path, doc| Member::new(path, doc).gives("number");
    vec![
        Member::new(
            "rig.color",
            "A colour, from \"#rrggbb\" or \"#rrggbbaa\" in sRGB, or from linear components. It has +, - and *.",
        )
        .takes(Param::new("r", Type::OneOf(vec![Type::Text, Type::NUMBER]), "The text, or the red."))
        .takes(number("g").optional())
        .takes(number("b").optional())
        .takes(number("a").optional())
        .gives("Color")
        .runs(|_, args| {
            let parts: Vec<Arg> = ["r", "g", "b", "a"].into_iter().filter_map(|name| args.try_get(name)).collect();
            let given = if let [text @ Arg::Text(_)] = &parts[..] { text.clone() } else { Arg::list(parts) };
            Ok(to_value(&given, Some(ValueType::Color), "the argument of rig.color")?.into())
        }),
        field("Color.r", "Its linear red.").runs(|call, _| component(call, 0)),
        field("Color.g", "Its linear green.").runs(|call, _| component(call, 1)),
        field("Color.b", "Its linear blue.").runs(|call, _| component(call, 2)),
        field("Color.a", "Its alpha.").runs(|call, _| component(call, 3)),
        Member::new("Color:lerp", "A mix with another, in linear light.")
            .takes(Param::new("other", Type::COLOR, ""))
            .takes(fraction())
            .gives("Color")
            .runs(
                |call, args| Ok(Value::Color(call.this::<DVec4>().lerp(args.get("other"), args.get("share"))).into()),
            ),
    ]
}
