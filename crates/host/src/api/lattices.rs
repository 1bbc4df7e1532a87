//! Lattices and their control points.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use rigbake_math::invert;
use rigbake_math::lattice::{Basis, Grid, Volume};
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Lattice, LatticeId, LatticeLinks};

use super::{Call, Member};

const INDICES: [&str; 3] = ["i", "j", "k"];
const LATTICE: Type = Type::Object("Lattice");

pub(super) fn members() -> Vec<Member> {
    let index = |name| Param::new(name, Type::Integer, "Counted from 1.");
    let indexed = |path, doc| INDICES.into_iter().map(index).fold(Member::new(path, doc), Member::takes);
    let layer = |name| Param::new(name, Type::Integer, "Only the points with this index.").optional();
    let weight = Param::new("weight", Type::NUMBER, "The node's weight. A point's weights are scaled down to total 1.");
    vec![
        Member::new("Scene:add_lattice", "Adds a grid of control points for the \"lattice\" deformer.")
            .takes(Param::new("name", Type::Text, ""))
            .takes(Param::options(options()))
            .gives("Lattice")
            .runs(add_lattice),
        Member::new("Lattice.name", "Its name.")
            .gives("string")
            .runs(|call, _| read(call, |lattice| Ok(lattice.name().into()))),
        Member::new("Lattice.size", "How many points it has along i, j and k.")
            .gives("integer[]")
            .runs(|call, _| read(call, |lattice| Ok(Arg::list(lattice.grid().size())))),
        indexed("Lattice:point", "A control point's position in the lattice's space, before anything carries it.")
            .gives("Property")
            .runs(|call, args| read(call, |lattice| Ok(lattice.point(select(lattice, args)?[0]).into()))),
        indexed("Lattice:rest", "Where a control point is when nothing moves it.").gives("Vector").runs(
            |call, args| read(call, |lattice| Ok(lattice.grid().rest(select(lattice, args)?[0]).as_dvec3().into())),
        ),
        Member::new("Lattice:attach", "Makes a node carry control points, which keep their rest offset from it.")
            .takes(Param::new("node", Type::Node, "A joint or any other node."))
            .takes(Param::options(INDICES.map(layer).into_iter().chain([weight.or(1).range(0.0, 1.0)]).collect()))
            .gives("Lattice")
            .runs(attach),
    ]
}

fn options() -> Vec<Param> {
    let size = Type::OneOf(vec![Type::Integer, Type::array(Type::Integer, 3)]);
    vec![
        Param::new("size", size, "How many points along i, j and k.").or(4).range(2.0, Grid::LONGEST as f64),
        Param::new("min", Type::VECTOR, "The corner of its box where i, j and k start, in the lattice's space."),
        Param::new("max", Type::VECTOR, "The opposite corner. Then i, j and k run along x, y and z.").optional(),
        Param::new("edges", Type::array(Type::VECTOR, 3), "In place of `max`, the three edges of a skewed box.")
            .optional(),
        Param::new(
            "basis",
            Type::Choice(&["bezier", "bspline", "linear"]),
            "Whether a point pulls smoothly on the whole lattice, smoothly on two cells each way, or straight on one.",
        )
        .or("bezier"),
        Param::new(
            "shape",
            Type::Choice(&["box", "cylinder"]),
            "A cylinder stands in the box: i runs out from its axis, j up it, and k round it from +x toward -z. It is \
             smooth all the way round in any basis, and each point on its axis is the same for every k.",
        )
        .or("box"),
        Param::new("parent", Type::Node, "The node in whose space it is. By default it is in its deformer's space.")
            .optional(),
        Param::new("inside", LATTICE, "An outer lattice, in the same space, that moves this one's points.").optional(),
        Param::new(
            "join",
            Type::OneOf(vec![LATTICE, Type::list(LATTICE)]),
            "Each neighbour that it shares a whole face with. They share those points, and deform as one.",
        )
        .optional(),
        Param::new("smooth", Type::Bool, "Whether to keep the points beside each join in line, so it has no crease.")
            .or(false),
    ]
}

fn this(call: &Call) -> usize {
    call.this::<Arc<LatticeId>>().0
}

fn read(call: &Call, read: impl FnOnce(&Lattice) -> Result<Arg, Fault>) -> Result<Arg, Fault> {
    read(&call.stage()?.blueprint.lattices[this(call)])
}

/// The points, counted from 0, that have those of `i`, `j` and `k` that are given. There is at least one.
fn select(lattice: &Lattice, args: &Args) -> Result<Vec<[usize; 3]>, Fault> {
    let mut ranges = lattice.grid().size().map(|count| 0..count);
    for (name, range) in INDICES.into_iter().zip(&mut ranges) {
        let Some(index) = args.get::<Option<f64>>(name) else { continue };
        if index < 1.0 || index > range.end as f64 {
            return Err(Fault::new(
                format!("the lattice {:?} has no point with {name} = {index}", lattice.name()),
                format!("Points count from 1, so give `{name}` from 1 to {}.", range.end),
            ));
        }
        *range = index as usize - 1..index as usize;
    }
    let [is, js, ks] = &ranges;
    Ok(is.clone().flat_map(|i| js.clone().flat_map(move |j| ks.clone().map(move |k| [i, j, k]))).collect())
}

fn attach(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (mut stage, node, options) = (call.edit()?, args.get("node"), args.get::<Args>("options"));
    let scene = &stage.blueprint.scene;
    if invert(&scene.rest_world(node)).is_none() {
        let message = format!("the node {:?} is scaled flat at rest, so it can carry nothing", scene.node_label(node));
        return Err(Fault::new(message, "Give it a rest scale that is not 0, or attach to another node."));
    }
    let lattice = &mut stage.blueprint.lattices[this(call)];
    lattice.attach(node, options.get("weight"), &select(lattice, &options)?);
    Ok(call.this.clone())
}

fn add_lattice(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let options: Args = args.get("options");
    let one = || options.try_get("join").into_iter().collect();
    let joins: Vec<Arc<LatticeId>> = options.try_get("join").unwrap_or_else(one);
    let links = LatticeLinks {
        parent: options.get("parent"),
        outer: options.try_get::<Arc<LatticeId>>("inside").map(|outer| outer.0),
        joins: joins.iter().map(|other| other.0).collect(),
        is_smooth: options.get("smooth"),
    };
    if links.joins.len() > 6 {
        return Err(Fault::new("`join` names more lattices than a box has faces", "Name only its neighbours."));
    }
    Ok(Arg::object(call.edit()?.blueprint.add_lattice(args.get("name"), grid(&options)?, &links)?))
}

fn grid(options: &Args) -> Result<Grid, Fault> {
    let size: [usize; 3] = options.try_get("size").unwrap_or_else(|| [options.get("size"); 3]);
    let basis = match &*options.get::<String>("basis") {
        "bezier" => Basis::Bezier,
        "bspline" => Basis::BSpline,
        _ => Basis::Linear,
    };
    let volume = if options.get::<String>("shape") == "box" { Volume::Box } else { Volume::Cylinder };
    if volume == Volume::Cylinder && size[2] < 3 {
        return Err(Fault::new("a cylinder needs at least 3 points round it", "Raise the last number of `size`."));
    }
    let min: DVec3 = options.get("min");
    let edges = match (options.get::<Option<DVec3>>("max"), options.get::<Option<[DVec3; 3]>>("edges")) {
        (Some(max), None) => match (0..3).find(|&axis| min[axis] > max[axis]) {
            Some(axis) => {
                return Err(Fault::new(format!("`min` is above `max` in {}", ["x", "y", "z"][axis]), "Swap them."));
            }
            None => DMat3::from_diagonal(max - min),
        },
        (None, Some([i, j, k])) => DMat3::from_cols(i, j, k),
        _ => return Err(Fault::new("a lattice needs either `max` or `edges`", "Give one of them, and not both.")),
    };
    Grid::new(size, basis, volume, DAffine3::from_mat3_translation(edges, min)).ok_or_else(|| {
        Fault::new(
            "the lattice is flat",
            "Give it some thickness every way, even round a flat mesh: `max` above `min`, or `edges` not in one plane.",
        )
    })
}
