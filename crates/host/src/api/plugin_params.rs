//! The parameters that a plugin declares.

use rigbake_rig::params::{Arg, Args, Param, Presence, Type, check};
use rigbake_rig::{Family, Fault, Registry, ValueType};

const TYPES: &[&str] = &[
    "number",
    "vector",
    "point",
    "rotation",
    "color",
    "integer",
    "boolean",
    "string",
    "axis",
    "node",
    "nodes",
    "chain",
    "path",
    "colliders",
];

/// The doc of a definition's `params`.
pub(super) fn doc(family: Family) -> String {
    let values = "By name, each { type, default, optional, min, max, doc }. One with no default is required, unless it is \
        `optional`. A type is \"integer\", \"boolean\", \"string\" or \"axis\"; or \"number\", \"vector\" (or \"point\"), \
        \"rotation\" or \"color\"";
    let scene = ", which take any signal. \"node\" and \"nodes\" arrive as world poses, and \"path\" and \"colliders\" as \
        things to query.";
    let moving = " With `moves = true`, changes to a node are kept. A \"chain\" is given an ancestor, and arrives as the \
        nodes from there down, which it moves.";
    match family {
        Family::Constraint => [values, scene, moving].concat(),
        Family::Deformer => [values, scene].concat(),
        _ => [values, "."].concat(),
    }
}

pub(super) fn declare(registry: &Registry, family: Family, name: &str, fields: Arg) -> Result<Param, Fault> {
    let declaration = Type::record(vec![
        Param::new("type", Type::Choice(TYPES), ""),
        Param::new("default", Type::Any, "").optional(),
        Param::new("optional", Type::Bool, "").or(false),
        Param::new("moves", Type::Bool, "").or(false),
        Param::new("min", Type::NUMBER, "").optional(),
        Param::new("max", Type::NUMBER, "").optional(),
        Param::new("doc", Type::Text, "").or(""),
    ]);
    let given = Args { items: vec![fields], ..Args::default() };
    let fields: Args = check(given, &[Param::new("options", declaration, "")], 1, registry)?.get("options");
    let accepts = accepts(family, &fields.get::<String>("type"), fields.get("moves"))?;
    let mut param = Param::new(name.to_owned(), accepts, fields.get::<String>("doc"));
    if fields.get("optional") {
        param = param.optional();
    }
    let (min, max) =
        (fields.try_get("min").unwrap_or(f64::NEG_INFINITY), fields.try_get("max").unwrap_or(f64::INFINITY));
    if min > max {
        return Err(Fault::new("`min` is above `max`", "Swap them."));
    }
    param.range = (min.is_finite() || max.is_finite()).then_some((min, max));
    if let Some(default) = fields.try_get("default") {
        param.presence = Presence::Default(default);
        check(Args::default(), std::slice::from_ref(&param), 0, registry)?;
    }
    Ok(param)
}

fn accepts(family: Family, name: &str, moves: bool) -> Result<Type, Fault> {
    let is_per_frame = matches!(family, Family::Constraint | Family::Deformer);
    if !is_per_frame && matches!(name, "node" | "nodes" | "chain" | "path" | "colliders") {
        let message = format!("a {} knows nothing of the scene, so it takes no {name:?}", family.name());
        return Err(Fault::new(message, "Give it plain values, or define a constraint."));
    }
    if (moves || name == "chain") && family != Family::Constraint {
        return Err(Fault::new(
            "only a constraint can move nodes",
            "Declare it as \"node\" or \"nodes\", without `moves`.",
        ));
    }
    if moves && !matches!(name, "node" | "nodes" | "chain") {
        return Err(Fault::new(
            format!("a {name:?} cannot be moved"),
            "Leave out `moves`, or declare it as \"node\" or \"nodes\".",
        ));
    }
    let value = if is_per_frame { Type::Signal } else { Type::Value };
    let node = if moves { Type::Member } else { Type::Node };
    Ok(match name {
        "number" => value(ValueType::Number),
        "vector" | "point" => value(ValueType::Vector),
        "rotation" => value(ValueType::Rotation),
        "color" => value(ValueType::Color),
        "integer" => Type::Integer,
        "boolean" => Type::Bool,
        "axis" => Type::Axis,
        "node" => node,
        "nodes" => Type::list(node),
        "chain" => Type::Chain,
        "path" => Type::Object("Path"),
        "colliders" => Type::Colliders,
        _ => Type::Text,
    })
}
