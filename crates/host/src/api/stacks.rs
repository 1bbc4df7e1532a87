//! Adding constraints and deformers to a node, and choosing how its mesh is baked.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Family, Fault, MeshMethod, StackEntry};

use super::nodes::mesh_of;
use super::{Call, Member};

/// The most joints that a mesh baked as a skin gets, unless the script says otherwise.
const DEFAULT_SKIN_JOINTS: usize = 32;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new(
            "Node:constrain",
            "Adds a constraint. Those that move a common node run in the order of the script.",
        )
        .takes(kind_name(Family::Constraint))
        .takes(kind_params(Family::Constraint))
        .gives("Node")
        .runs(|call, args| {
            let entry = entry(call, args, Family::Constraint)?;
            call.edit()?.blueprint.constraints.push(entry);
            Ok(call.this.clone())
            }),
        Member::new("Node:deform", "Adds a deformer to its mesh. The order is morph targets, deformers, the skin, then deformers after the skin.")
            .takes(kind_name(Family::Deformer))
            .takes(kind_params(Family::Deformer))
            .gives("Node")
            .runs(|call, args| {
                let entry = entry(call, args, Family::Deformer)?;
                let mut stage = call.edit()?;
                mesh_of(&stage, call.this_node())?;
                stage.blueprint.deformers.push(entry);
                Ok(call.this.clone())
            }),
        Member::new("Node:bake_as", "Chooses how its deformed mesh is stored.")
            .takes(Param::new("method", Type::Choice(&["morph", "skin", "regions", "auto"]), "`\"morph\"` is morph targets over the whole mesh. `\"skin\"` is fitted joints and weights, with morph targets for the error that they leave. `\"regions\"` is morph targets that are local to parts of the mesh, which is cut into a few nodes if the engine's count demands it. `\"auto\"` takes whichever costs least in the file and on the graphics card. A mesh with no method gets morph targets, or `\"auto\"` if those cannot meet the tolerance."))
            .takes(Param::options(vec![
                Param::new("max_targets", Type::Integer, "The most morph targets to add to one node. By default, what the engine allows.").optional().range(0.0, 4096.0),
                Param::new("joints", Type::Integer, "For `\"skin\"` and `\"auto\"`, the most joints to add, within what the engine allows. By default, 32.").optional().range(1.0, 1024.0),
            ]))
            .gives("Node")
            .runs(|call, args| {
                let (mut stage, options) = (call.edit()?, args.get::<Args>("options"));
                mesh_of(&stage, call.this_node())?;
                let output = stage.blueprint.outputs.entry(call.this()).or_default();
                (output.max_targets, output.origin) = (options.get("max_targets"), call.origin.clone());
                let joints = options.get::<Option<usize>>("joints").unwrap_or(DEFAULT_SKIN_JOINTS);
                (output.method, output.joints) = match &*args.get::<String>("method") {
                    "skin" => (MeshMethod::Plain, joints),
                    "regions" => (MeshMethod::Regions, 0),
                    "auto" => (MeshMethod::Auto, joints),
                    _ => (MeshMethod::Plain, 0),
                };
                Ok(call.this.clone())
            }),

    ]
}

pub(super) fn kind_name(family: Family) -> Param {
    Param::new("kind", Type::KindName(family), "`rigbake describe` lists them.")
}

pub(super) fn kind_params(family: Family) -> Param {
    Param::new("params", Type::KindParams(family), "The kind's own.").or(Arg::record([]))
}

fn entry(call: &Call, args: &Args, family: Family) -> Result<StackEntry, Fault> {
    let configured = call.session.registry().configure(family, &args.get::<String>("kind"), args.get("params"))?;
    Ok(StackEntry { node: call.this(), configured, origin: call.origin.clone() })
}
