//! Shapes, and meshes made from them.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use rigbake_rig::params::{Arg, Args, Param, Shape, Type};
use rigbake_rig::{Fault, FaultKind};
use rigbake_scene::{Mesh, Primitive, limits, shapes};

use super::materials::{material_option, resolve_material};
use super::nodes::{add_node, node_arg, node_options};
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let shape = |path, doc, options| Member::new(path, doc).takes(Param::options(options)).gives("Shape");
    let length = |name, doc, default: f64| Param::new(name, Type::NUMBER, doc).or(default).positive();
    let count =
        |name, doc, default: i32, least| Param::new(name, Type::Integer, doc).or(default).range(least, f64::INFINITY);
    let per_axis = |item: Type, axes| Type::OneOf(vec![item.clone(), Type::array(item, axes)]);
    let size = |axes, doc| Param::new("size", per_axis(Type::NUMBER, axes), doc).or(1).positive();
    let cells = |axes, default: i32| {
        Param::new("cells", per_axis(Type::Integer, axes), "Along each axis.").or(default).range(1.0, f64::INFINITY)
    };
    let corner = Type::OneOf(vec![Type::array(Type::Integer, 3), Type::Integer]);
    vec![
        Member::new("Scene:add_mesh", "Adds a node with a mesh.")
            .takes(Param::new("name", Type::Text, ""))
            .takes(Param::new("shape", Type::Object("Shape"), "Such as rig.shapes.box()."))
            .takes(node_options(vec![material_option()]))
            .gives("Node")
            .runs(add_mesh),
        shape("rig.shapes.box", "A box centred on the origin.", vec![size(3, "Along x, y and z."), cells(3, 1)]).runs(
            |_, args| {
                let options: Args = args.get("options");
                let [x, y, z] = spread::<3>(&options, "cells").map(|cells| cells + 1.0);
                let cells = spread(&options, "cells").map(|cells| cells as usize);
                build(2.0 * (x * y + y * z + z * x), || shapes::cuboid(DVec3::from(spread(&options, "size")), cells))
            },
        ),
        shape(
            "rig.shapes.sphere",
            "A sphere centred on the origin.",
            vec![
                length("radius", "", 0.5),
                count("around", "Cells round the y axis.", 32, 3.0),
                count("along", "Cells from pole to pole.", 16, 2.0),
            ],
        )
        .runs(|_, args| round(args, |options, around, along| shapes::sphere(options.get("radius"), around, along))),
        shape(
            "rig.shapes.cylinder",
            "A cylinder that stands on y = 0.",
            vec![
                length("radius", "", 0.5),
                length("height", "", 1.0),
                count("around", "Cells round it.", 32, 3.0),
                count("along", "Cells up it.", 1, 1.0),
                Param::new("caps", Type::Bool, "Whether to close its ends.").or(true),
            ],
        )
        .runs(|_, args| {
            round(args, |options, around, along| {
                shapes::cylinder(options.get("radius"), options.get("height"), around, along, options.get("caps"))
            })
        }),
        shape(
            "rig.shapes.torus",
            "A ring round the y axis.",
            vec![
                length("radius", "To the middle of the tube.", 0.5),
                length("tube_radius", "", 0.15),
                count("around", "Cells round the tube.", 16, 3.0),
                count("along", "Cells along the tube.", 48, 3.0),
            ],
        )
        .runs(|_, args| {
            round(args, |options, around, along| {
                shapes::torus(options.get("radius"), options.get("tube_radius"), around, along)
            })
        }),
        shape(
            "rig.shapes.grid",
            "A flat sheet centred on the origin, facing +y.",
            vec![size(2, "Along x and z."), cells(2, 10)],
        )
        .runs(|_, args| {
            let options: Args = args.get("options");
            let [x, z] = spread(&options, "cells");
            build((x + 1.0) * (z + 1.0), || {
                shapes::grid(DVec2::from(spread(&options, "size")), [x as usize, z as usize])
            })
        }),
        shape(
            "rig.shape",
            "A shape from any triangles, with smooth normals.",
            vec![
                Param::new("positions", Type::list(Type::VECTOR), ""),
                Param::new(
                    "triangles",
                    Type::list(corner),
                    "Indices into `positions`, counted from 1, anticlockwise from the front; in threes or in one run.",
                ),
            ],
        )
        .runs(from_triangles),
    ]
}

/// A value for each axis, from one for all or a list.
fn spread<const N: usize>(options: &Args, name: &str) -> [f64; N] {
    options.try_get(name).unwrap_or_else(|| [options.get(name); N])
}

/// A shape with `around` and `along` cells. Its vertex count is overestimated, to allow for seams and caps.
fn round(args: &Args, make: fn(&Args, usize, usize) -> Primitive) -> Result<Arg, Fault> {
    let options: Args = args.get("options");
    let vertices = (options.get::<f64>("around") + 1.0) * (options.get::<f64>("along") + 5.0);
    build(vertices, || make(&options, options.get("around"), options.get("along")))
}

/// Makes a shape only once its count of vertices is known to be within the limit.
fn build(vertices: f64, make: impl FnOnce() -> Primitive) -> Result<Arg, Fault> {
    if vertices > limits::VERTICES as f64 {
        let message = format!("this shape would have {vertices:.0} vertices, and the limit is {}", limits::VERTICES);
        return Err(Fault::new(message, "Use fewer cells.").of_kind(FaultKind::Limit));
    }
    Ok(Arg::object(Shape(Mesh { primitives: vec![make()], ..Mesh::default() })))
}

fn from_triangles(_: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let options: Args = args.get("options");
    let positions: Vec<_> = options.get::<Vec<DVec3>>("positions").iter().map(|position| position.as_vec3()).collect();
    let in_threes = || options.try_get::<Vec<[f64; 3]>>("triangles").map(Vec::into_flattened);
    let corners = options.try_get::<Vec<f64>>("triangles").or_else(in_threes);
    let Some(corners) = corners.filter(|corners| !corners.is_empty() && corners.len() % 3 == 0) else {
        return Err(Fault::new(
            "`triangles` must hold three corners for each triangle",
            "Write { { 1, 2, 3 }, { 1, 3, 4 } }.",
        ));
    };
    if let Some(corner) = corners.iter().find(|&&corner| corner < 1.0 || corner > positions.len() as f64) {
        let help = format!("Corners count from 1, and there are {} positions.", positions.len());
        return Err(Fault::new(format!("`triangles` names position {corner}, which does not exist"), help));
    }
    let corners: Vec<u32> = corners.iter().map(|&corner| corner as u32 - 1).collect();
    build(positions.len() as f64, || shapes::from_triangles(&positions, corners.as_chunks().0))
}

fn add_mesh(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let mut stage = call.edit()?;
    let node = add_node(&mut stage, args)?;
    let mut mesh = Mesh { name: Some(args.get("name")), ..args.get::<Arc<Shape>>("shape").0.clone() };
    let material = resolve_material(call, &mut stage, &args.get("options"), args.get("name"))?;
    mesh.primitives.iter_mut().for_each(|primitive| primitive.material = material);
    let scene = &mut stage.blueprint.scene;
    scene.nodes[node].mesh = Some(scene.meshes.len());
    scene.meshes.push(mesh);
    Ok(node_arg(node))
}
