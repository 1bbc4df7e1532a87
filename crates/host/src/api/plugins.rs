//! Kinds that a script defines. They go into the same registry as the built-in ones.

use std::sync::{Arc, Weak};

use glam::Vec3;
use rigbake_rig::params::{Arg, Args, Callback, Param, Type};
use rigbake_rig::{Family, Fault, Kind, MeshCall, MeshFunction, PointFunction, Stepping};

use super::{Call, Member, plugin_params};
use crate::session::{PointCall, Session, script_closed};
use crate::sync::locked;

pub(super) fn members() -> Vec<Member> {
    let function = |name, doc| Param::new(name, Type::Function, doc);
    let point = "Is given a vertex's position, the parameters' values in this frame and its normal, and returns its new position.";
    let points = "In place of `point`: is given the list of all the welded points, the parameters, a mesh and the state, and \
        returns the list. The mesh has the lists `rest`, `normals`, `neighbours` and `triangles`, and the functions \
        `to_world` and `from_world`.";
    let solve = "Is given a pose, { position, rotation, scale, time, rest } in world space, and the parameters' values in this \
        frame. It returns the pose.";
    let ease = "Is given a number from 0 to 1 and the parameters, which are constants, and returns a number.";
    let at = "Is given two keys or more, each { time, value }, a time from the first to the last, and the parameters, which are \
        constants. It returns the value.";
    let stepping = |step| {
        [
            function("start", "Is given the first pose and the parameters, and returns a new table as the state.")
                .optional(),
            function("step", step).optional(),
            Param::new("settle", Type::Bool, "Whether it is stepped in the first pose until it comes to rest.")
                .or(false),
        ]
    };
    let deformer_step = "Beside `points`: is given the state, the pose of the mesh's node, the parameters and the seconds that \
        have passed, and changes the state. It runs 240 times a second, in order.";
    let constraint_step = "In place of `solve`: is given the state, the pose, the parameters and the seconds that have passed, and \
        returns the pose. It runs 240 times a second, in order.";
    let deformer = [function("point", point).optional(), function("points", points).optional()];
    vec![
        define(
            "rig.define_deformer",
            "Adds a kind of deformer.",
            Family::Deformer,
            deformer.into_iter().chain(stepping(deformer_step)),
        )
        .runs(define_deformer),
        define(
            "rig.define_constraint",
            "Adds a kind of constraint.",
            Family::Constraint,
            [function("solve", solve).optional()].into_iter().chain(stepping(constraint_step)),
        )
        .runs(define_constraint),
        define(
            "rig.define_curve",
            "Adds a kind of curve, for keys and for paths.",
            Family::Curve,
            [function("at", at)],
        )
        .runs(|call, args| {
            let Definition { name, doc, params, table } = Definition::read(call, args, Family::Curve)?;
            add(call, Kind::curve(name, doc, params, table.get("at")))
        }),
        define("rig.define_ease", "Adds a kind of ease.", Family::Ease, [function("ease", ease)]).runs(|call, args| {
            let Definition { name, doc, params, table } = Definition::read(call, args, Family::Ease)?;
            add(call, Kind::ease(name, doc, params, table.get("ease")))
        }),
    ]
}

/// A function that takes a name, and a table with a doc, parameters and its `own` fields.
fn define(path: &'static str, doc: &'static str, family: Family, own: impl IntoIterator<Item = Param>) -> Member {
    let shared = [
        Param::new("doc", Type::Text, "What it does, for `rigbake describe`.").or(""),
        Param::new("params", Type::Any, plugin_params::doc(family)).or(Arg::record([])),
    ];
    let definition = Param::new("definition", Type::record(shared.into_iter().chain(own).collect()), "");
    Member::new(path, doc).takes(Param::new("name", Type::Text, "")).takes(definition)
}

fn define_constraint(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let Definition { name, doc, params, table } = Definition::read(call, args, Family::Constraint)?;
    let help = "Give `solve`, or `step` for one that remembers.";
    match (table.get("solve"), stepping(&table)?) {
        (Some(solve), None) => add(call, Kind::constraint(name, doc, params, solve)),
        (None, Some(stepping)) => add(call, Kind::stepped_constraint(name, doc, params, stepping)),
        (None, None) => Err(Fault::new("`definition.solve` is missing", help)),
        _ => Err(Fault::new("it has both `solve` and `step`", help)),
    }
}

fn define_deformer(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let Definition { name, doc, params, table } = Definition::read(call, args, Family::Deformer)?;
    let deformer = Arc::new(ScriptDeformer { session: Arc::downgrade(call.session), name: name.clone() });
    let help = "Give `point` for one vertex at a time, or `points` for the whole mesh. `step` goes beside `points`.";
    let (kind, function): (_, Arc<dyn Callback>) = match (table.get("point"), table.get("points"), stepping(&table)?) {
        (Some(point), None, None) => (Kind::deformer(name.clone(), doc, params, deformer), point),
        (None, Some(points), stepping) => (Kind::mesh_deformer(name.clone(), doc, params, deformer, stepping), points),
        (None, None, _) => return Err(Fault::new("`definition.point` is missing", help)),
        _ => return Err(Fault::new("`point` goes with neither `points` nor `step`", help)),
    };
    add(call, kind)?;
    locked(&call.session.point_functions).insert(name, function);
    Ok(Arg::Nil)
}

fn stepping(table: &Args) -> Result<Option<Stepping>, Fault> {
    match (table.get("start"), table.get("step")) {
        (Some(_), None) => Err(Fault::new("it has `start` but no `step`", "Add `step`, or leave out `start`.")),
        (start, step) => Ok(step.map(|step| Stepping { start, step, settles: table.get("settle") })),
    }
}

fn add(call: &Call, kind: Kind) -> Result<Arg, Fault> {
    let (mut registry, mut replaceable) = (locked(&call.session.registry), locked(&call.session.replaceable));
    let (registry, id) = (Arc::make_mut(&mut registry), (kind.family(), kind.name.to_string()));
    // Only the standard library has no line. A program's or a script's own kind of the same name wins over it.
    if call.origin.is_none() {
        if registry.find(id.0, &id.1).is_ok() {
            return Ok(Arg::Nil);
        }
        replaceable.push(id);
    } else if let Some(index) = replaceable.iter().position(|known| *known == id) {
        replaceable.remove(index);
        registry.remove(id.0, &id.1);
    }
    registry.add(kind).map(Arg::from)
}

/// The `point` or `points` function of a deformer that a script defined.
struct ScriptDeformer {
    /// Weak, since the session's registry holds this.
    session: Weak<Session>,
    name: String,
}

impl ScriptDeformer {
    fn run(&self, call: PointCall, points: &mut [Vec3]) -> Result<(), Fault> {
        let session = self.session.upgrade().ok_or_else(script_closed)?;
        session.point_runner.move_points(&session, &self.name, call, points)
    }
}

impl PointFunction for ScriptDeformer {
    fn move_points(&self, params: Args, points: &mut [Vec3], normals: &[Vec3]) -> Result<(), Fault> {
        self.run(PointCall::Each(params, normals), points)
    }
}

impl MeshFunction for ScriptDeformer {
    fn move_mesh(&self, call: MeshCall, points: &mut [Vec3]) -> Result<(), Fault> {
        self.run(PointCall::Whole(call), points)
    }
}

/// The arguments of a [`define`] function.
struct Definition {
    name: String,
    doc: String,
    params: Vec<Param>,
    table: Args,
}

impl Definition {
    fn read(call: &Call, args: &Args, family: Family) -> Result<Self, Fault> {
        call.session.require_running()?;
        let (table, registry): (Args, _) = (args.get("definition"), call.session.registry());
        let Some(declared) = table.try_get::<Args>("params").filter(|declared| declared.items.is_empty()) else {
            return Err(Fault::new(
                "`params` must be a table of names",
                "Write params = { height = { type = \"number\", default = 1 } }.",
            ));
        };
        let params = declared.fields.into_iter().map(|(name, fields)| {
            plugin_params::declare(&registry, family, &name, fields)
                .map_err(|fault| fault.within(format!("the parameter {name:?}")))
        });
        Ok(Self { name: args.get("name"), doc: table.get("doc"), params: params.collect::<Result<_, _>>()?, table })
    }
}
