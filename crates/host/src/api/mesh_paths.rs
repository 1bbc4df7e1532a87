//! Paths that lie on a mesh.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Path};
use rigbake_scene::{MeshGraph, SurfacePoint};

use super::nodes::mesh_of;
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let point = |name| Param::new(name, Type::VECTOR, "In world space; it need not be on the mesh.");
    let offset = || Param::new("offset", Type::NUMBER, "How far to lift the path along the mesh's normal.").or(0);
    let up = "A direction in the plane, in world space. By default, or if it points along the path, the mesh's mean normal at the ends.";
    vec![
        Member::new("Node:path_across", "The shorter way over its mesh at rest, where a plane through two points cuts it.")
            .takes(point("from"))
            .takes(point("to"))
            .takes(Param::options(vec![Param::new("up", Type::Axis, up).optional(), offset()]))
            .gives("Path")
            .runs(|call, args| {
                let (graph, options) = (mesh_graph(call)?, args.get::<Args>("options"));
                let route = graph.across(args.get("from"), args.get("to"), options.get("up")).ok_or_else(|| {
                    Fault::new(
                        "the cut does not join these points: it meets a hole or the rim, or they are on separate pieces",
                        "Give another `up`, or go round with mesh:path_along_edges.",
                    )
                })?;
                Ok(path(&graph, &route, args))
            }),
        Member::new("Node:path_along_edges", "The shortest way along its mesh's edges at rest, between the vertices nearest to two points.")
            .takes(point("from"))
            .takes(point("to"))
            .takes(Param::options(vec![offset()]))
            .gives("Path")
            .runs(|call, args| {
                let graph = mesh_graph(call)?;
                let route = graph.along_edges(args.get("from"), args.get("to")).ok_or_else(|| {
                    Fault::new("no edges join these points: they are on separate pieces of the mesh", "Choose two points on one piece.")
                })?;
                Ok(path(&graph, &route, args))
            }),
        Member::new(
            "Node:path_downhill",
            "The steepest way down its mesh at rest, to a pit, level ground or the rim. From one of those it has no length.",
        )
        .takes(point("from"))
        .takes(Param::options(vec![Param::new("down", Type::Axis, "In world space.").or("-y"), offset()]))
        .gives("Path")
        .runs(|call, args| {
            let graph = mesh_graph(call)?;
            Ok(path(&graph, &graph.downhill(args.get("from"), args.get::<Args>("options").get("down")), args))
        }),
    ]
}

fn mesh_graph(call: &Call) -> Result<MeshGraph, Fault> {
    let (stage, node) = (call.stage()?, call.this_node());
    mesh_of(&stage, node)?;
    MeshGraph::at_rest(&stage.blueprint.scene, node.index()).ok_or_else(|| {
        let message = format!("the mesh of {:?} has no surface", stage.blueprint.scene.node_label(node.index()));
        Fault::new(message, "A path needs triangles, and a scale that is not zero.")
    })
}

fn path(graph: &MeshGraph, route: &[SurfacePoint], args: &Args) -> Arg {
    Arg::object(Path::polyline(&graph.trace(route, args.get::<Args>("options").get("offset")), false))
}
