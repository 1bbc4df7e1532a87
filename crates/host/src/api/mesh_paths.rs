//! Paths that lie on a mesh.

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Path};
use rigbake_scene::{MeshGraph, SurfacePoint};

use super::nodes::mesh_of;
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let place = |name| Param::new(name, Type::VECTOR, "In world space; it need not be on the mesh.");
    let offset = || Param::new("offset", Type::NUMBER, "How far to lift the path along the mesh's normal.").or(0);
    let up = "A direction in the plane, in world space. By default, or if it points along the path, the mesh's mean normal at the ends.";
    vec![
        Member::new("Node:path_across", "The shorter way over its mesh at rest, where a plane through two points cuts it.")
            .takes(place("from"))
            .takes(place("to"))
            .takes(Param::options(vec![Param::new("up", Type::Axis, up).optional(), offset()]))
            .gives("Path")
            .runs(|call, args| {
                let (terrain, options) = (terrain(call)?, args.get::<Args>("options"));
                let route = terrain.across(args.get("from"), args.get("to"), options.get("up")).ok_or_else(|| {
                    Fault::new(
                        "the cut does not join these points: it meets a hole or the rim, or they are on separate pieces",
                        "Give another `up`, or go round with mesh:path_along_edges.",
                    )
                })?;
                Ok(path(&terrain, &route, args))
            }),
        Member::new("Node:path_along_edges", "The shortest way along its mesh's edges at rest, between the vertices nearest to two points.")
            .takes(place("from"))
            .takes(place("to"))
            .takes(Param::options(vec![offset()]))
            .gives("Path")
            .runs(|call, args| {
                let terrain = terrain(call)?;
                let route = terrain.along_edges(args.get("from"), args.get("to")).ok_or_else(|| {
                    Fault::new("no edges join these points: they are on separate pieces of the mesh", "Choose two points on one piece.")
                })?;
                Ok(path(&terrain, &route, args))
            }),
        Member::new(
            "Node:path_downhill",
            "The steepest way down its mesh at rest, to a pit, level ground or the rim. From one of those it has no length.",
        )
        .takes(place("from"))
        .takes(Param::options(vec![Param::new("down", Type::Axis, "In world space.").or("-y"), offset()]))
        .gives("Path")
        .runs(|call, args| {
            let terrain = terrain(call)?;
            Ok(path(&terrain, &terrain.downhill(args.get("from"), args.get::<Args>("options").get("down")), args))
        }),
    ]
}

fn terrain(call: &Call) -> Result<MeshGraph, Fault> {
    let (stage, node) = (call.stage()?, call.this());
    mesh_of(&stage, node)?;
    MeshGraph::at_rest(&stage.blueprint.scene, node).ok_or_else(|| {
        let message = format!("the mesh of {:?} has no surface", stage.blueprint.scene.node_label(node));
        Fault::new(message, "A path needs triangles, and a scale that is not zero.")
    })
}

fn path(terrain: &MeshGraph, route: &[SurfacePoint], args: &Args) -> Arg {
    Arg::object(Path::polyline(&terrain.trace(route, args.get::<Args>("options").get("offset")), false))
}
