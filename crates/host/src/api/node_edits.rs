//! Renaming and removing nodes.

use rigbake_rig::params::{Arg, Param, Type};

use super::Member;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new("Node:rename", "Gives it another name. Its keys are copied as they are.")
            .takes(Param::new("name", Type::Text, ""))
            .gives("Node")
            .runs(|call, args| {
                call.edit()?.blueprint.scene.nodes[call.this_node()].name = Some(args.get("name"));
                Ok(call.this.clone())
            }),
        Member::new(
            "Node:remove",
            "Leaves it and all below it out, with the meshes, materials and images that nothing else uses.",
        )
        .runs(|call, _| {
            call.edit()?.remove_node(call.this_node(), &call.origin);
            Ok(Arg::Nil)
        }),
    ]
}
