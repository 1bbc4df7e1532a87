//! Adding to a node's stack.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Family, Fault, StackEntry};

use super::{Call, Member};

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
