//! Kinds that a script defines. They go into the same registry as the built-in ones.

use std::sync::{Arc, Weak};

use glam::Vec3;
use rigbake_rig::params::{Arg, Args, Param, Presence, Type, check};
use rigbake_rig::{Fault, Kind, PointFunction, ValueType};

use super::{Call, Member};
use crate::session::{Session, script_closed};
use crate::sync::locked;

pub(super) fn members() -> Vec<Member> {
    let point = "Is given a vertex's position, the parameters' values in this frame and its normal, and returns its new position.";
    let solve = "Is given a pose, { position, rotation, scale, time } in world space, and the parameters' values in this frame. \
                 It returns the pose.";
    let ease = "Is given a number from 0 to 1 and the parameters, which are constants, and returns a number.";
    vec![
        define_function("rig.define_deformer", "Adds a kind of deformer.", Param::new("point", Type::Function, point))
            .runs(|call, args| {
                let Definition { name, doc, params, table } = Definition::read(call, args, Type::Signal)?;
                let function = Arc::new(ScriptDeformer { session: Arc::downgrade(call.session), name: name.clone() });
                add(call, Kind::deformer(name.clone(), doc, params, function))?;
                locked(&call.session.point_functions).insert(name, table.get("point"));
                Ok(Arg::Nil)
            }),
        define_function(
            "rig.define_constraint",
            "Adds a kind of constraint.",
            Param::new("solve", Type::Function, solve),
        )
        .runs(|call, args| {
            let Definition { name, doc, params, table } = Definition::read(call, args, Type::Signal)?;
            add(call, Kind::constraint(name, doc, params, table.get("solve"))).map(Arg::from)
        }),
        define_function("rig.define_ease", "Adds a kind of ease.", Param::new("ease", Type::Function, ease)).runs(
            |call, args| {
                let Definition { name, doc, params, table } = Definition::read(call, args, Type::Value)?;
                add(call, Kind::ease(name, doc, params, table.get("ease"))).map(Arg::from)
            },
        ),
    ]
}

/// A function that takes a name, and a table with a doc, parameters and a `callback`.
fn define_function(path: &'static str, doc: &'static str, callback: Param) -> Member {
    let params = "By name, each { type, default, min, max, doc }. A type is \"number\", \"vector\" (or \"point\"), \"rotation\" or \"color\", which take \
                  any signal, except in an ease; or \"integer\", \"boolean\", \"string\" or \"axis\". One with no default is required.";
    let fields = vec![
        Param::new("doc", Type::Text, "What it does, for `rigbake describe`.").or(""),
        Param::new("params", Type::Any, params).or(Arg::record([])),
        callback,
    ];
    Member::new(path, doc).takes(Param::new("name", Type::Text, "")).takes(Param::new(
        "definition",
        Type::record(fields),
        "",
    ))
}

fn add(call: &Call, kind: Kind) -> Result<(), Fault> {
    Arc::make_mut(&mut locked(&call.session.registry)).add(kind)
}

/// The `point` function of a deformer that a script defined.
struct ScriptDeformer {
    /// Weak, since the session's registry holds this.
    session: Weak<Session>,
    name: String,
}

impl PointFunction for ScriptDeformer {
    fn move_points(&self, params: Args, points: &mut [Vec3], normals: &[Vec3]) -> Result<(), Fault> {
        let session = self.session.upgrade().ok_or_else(script_closed)?;
        session.point_runner.move_points(&session, &self.name, params, points, normals)
    }
}

/// The arguments of a [`define_function`].
struct Definition {
    name: String,
    doc: String,
    params: Vec<Param>,
    table: Args,
}

impl Definition {
    /// `param_type` makes a number, vector, rotation or colour parameter either a signal or a constant.
    fn read(call: &Call, args: &Args, param_type: fn(ValueType) -> Type) -> Result<Self, Fault> {
        call.session.require_running()?;
        let table: Args = args.get("definition");
        let Some(declared) = table.try_get::<Args>("params").filter(|declared| declared.items.is_empty()) else {
            return Err(Fault::new(
                "`params` must be a table of names",
                "Write params = { height = { type = \"number\", default = 1 } }.",
            ));
        };
        let params = declared.fields.into_iter().map(|(name, fields)| {
            declare(call, &name, fields, param_type).map_err(|fault| fault.within(format!("the parameter {name:?}")))
        });
        Ok(Self { name: args.get("name"), doc: table.get("doc"), params: params.collect::<Result<_, _>>()?, table })
    }
}

fn declare(call: &Call, name: &str, fields: Arg, param_type: fn(ValueType) -> Type) -> Result<Param, Fault> {
    let registry = call.session.registry();
    let declaration = Type::record(vec![
        Param::new(
            "type",
            Type::Choice(&["number", "vector", "point", "rotation", "color", "integer", "boolean", "string", "axis"]),
            "",
        ),
        Param::new("default", Type::Any, "").optional(),
        Param::new("min", Type::NUMBER, "").optional(),
        Param::new("max", Type::NUMBER, "").optional(),
        Param::new("doc", Type::Text, "").or(""),
    ]);
    let given = Args { items: vec![fields], ..Args::default() };
    let fields: Args = check(given, &[Param::new("options", declaration, "")], 1, &registry)?.get("options");
    let accepts = match &*fields.get::<String>("type") {
        "number" => param_type(ValueType::Number),
        "vector" | "point" => param_type(ValueType::Vector),
        "rotation" => param_type(ValueType::Rotation),
        "color" => param_type(ValueType::Color),
        "integer" => Type::Integer,
        "boolean" => Type::Bool,
        "axis" => Type::Axis,
        _ => Type::Text,
    };
    let mut param = Param::new(name.to_owned(), accepts, fields.get::<String>("doc"));
    let (min, max) =
        (fields.try_get("min").unwrap_or(f64::NEG_INFINITY), fields.try_get("max").unwrap_or(f64::INFINITY));
    if min > max {
        return Err(Fault::new("`min` is above `max`", "Swap them."));
    }
    param.range = (min.is_finite() || max.is_finite()).then_some((min, max));
    if let Some(default) = fields.try_get("default") {
        param.presence = Presence::Default(default);
        check(Args::default(), std::slice::from_ref(&param), 0, &registry)?;
    }
    Ok(param)
}
