//! Particles, and constraints that are solved together.

use std::sync::Arc;

use glam::DVec3;
use rigbake_math::Trs;
use rigbake_rig::params::{Arg, Args, Param, Shape, Type};
use rigbake_rig::{Family, Fault, Registry, StackEntry, Together};
use rigbake_scene::{Mesh, Node, shapes};

use super::materials::{material_option, resolve_material};
use super::nodes::{add_node, add_node_method, node_arg, push_node};
use super::{Call, Member};

/// How far apart the scatterings of successive seeds start in their sequence.
const SEED_STRIDE: f64 = 1009.0;
/// The size that a particle is drawn at when it has no radius.
const DEFAULT_BALL_RADIUS: f64 = 0.03;

pub(super) fn members() -> Vec<Member> {
    let spread = |name, doc| Param::new(name, Type::OneOf(vec![Type::NUMBER, Type::VECTOR]), doc).or(0);
    let own = [
        Param::new("count", Type::Integer, "").or(20).range(1.0, 10_000.0),
        Param::new("shape", Type::Object("Shape"), "What each looks like. By default, a small ball of its `radius`.")
            .optional(),
        material_option(),
        spread("spread", "How far from the emitter each may start, along each of its axes."),
        spread("velocity_spread", "How far each one's velocity may differ, along each world axis."),
        Param::new("seed", Type::Integer, "Picks another scattering.").or(0).range(0.0, 1e9),
    ];
    let particles = "Adds an emitter whose children are point masses, each under a \"particle\" constraint. \
                     With a `lifetime` they are launched one after another.";
    let together = "Solves the constraints on these nodes in turn until they agree, so that they may depend on one another. \
                    The bake warns of any that contradict.";
    vec![
        add_node_method("Scene:add_particles", particles, own.into_iter().chain(emitter_params()).collect())
            .runs(add_particles),
        Member::new("Scene:solve_together", together)
            .takes(Param::new("nodes", Type::list(Type::Member), ""))
            .takes(Param::options(vec![
                Param::new("iterations", Type::Integer, "The most rounds in a frame.").or(200).range(1.0, 10_000.0),
            ]))
            .runs(|call, args| {
                let iterations = args.get::<Args>("options").get("iterations");
                call.edit()?.blueprint.together.push(Together {
                    nodes: args.get("nodes"),
                    iterations,
                    origin: call.origin.clone(),
                });
                Ok(Arg::Nil)
            }),
    ]
}

/// The parameters of "particle" that are the same for a whole emitter.
fn emitter_params() -> Vec<Param> {
    let params = Registry::default().find(Family::Constraint, "particle").map(|kind| kind.params.clone());
    params.into_iter().flatten().filter(|param| !matches!(&*param.name, "scatter" | "phase")).collect()
}

fn add_particles(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (name, options, registry): (String, Args, _) = (args.get("name"), args.get("options"), call.session.registry());
    let mut stage = call.edit()?;
    let emitter = add_node(&mut stage, args)?;
    let radius = Some(options.get::<f64>("radius")).filter(|radius| *radius > 0.0).unwrap_or(DEFAULT_BALL_RADIUS);
    let ball = || Mesh { primitives: vec![shapes::sphere(radius, 12, 6)], ..Mesh::default() };
    let mut mesh = Mesh {
        name: Some(name.clone()),
        ..options.try_get::<Arc<Shape>>("shape").map_or_else(ball, |shape| shape.0.clone())
    };
    let material = resolve_material(call, &mut stage, &options, name.clone())?;
    mesh.primitives.iter_mut().for_each(|primitive| primitive.material = material);
    stage.blueprint.scene.meshes.push(mesh);
    let mesh = Some(stage.blueprint.scene.meshes.len() - 1);

    let (count, mut shared) = (options.get::<usize>("count"), options.clone());
    let names = emitter_params();
    shared.fields.retain(|name, _| names.iter().any(|param| param.name == *name));
    let spread = |name| options.try_get::<DVec3>(name).unwrap_or_else(|| DVec3::splat(options.get(name)));
    for index in 0..count {
        // A Kronecker sequence: the fractional parts of multiples of irrational numbers, which spread with no clumps.
        let step = (index + 1) as f64 + SEED_STRIDE * options.get::<f64>("seed");
        let scatter = |primes: [f64; 3]| (DVec3::from(primes).map(f64::sqrt) * step).fract() * 2.0 - 1.0;
        let rest = Trs { translation: scatter([2.0, 3.0, 5.0]) * spread("spread"), ..Trs::IDENTITY };
        let particle = Node {
            name: Some(format!("{name}_{}", index + 1)),
            parent: Some(emitter.index()),
            rest,
            mesh,
            ..Node::default()
        };
        let node = push_node(&mut stage, particle)?;
        let mut params = shared.clone();
        params.fields.insert("scatter".into(), (scatter([7.0, 11.0, 13.0]) * spread("velocity_spread")).into());
        if shared.fields.contains_key("lifetime") {
            params.fields.insert("phase".into(), (index as f64 / count as f64).into());
        }
        let configured = registry.configure(Family::Constraint, "particle", params)?;
        stage.blueprint.constraints.push(StackEntry { node: node.index(), configured, origin: call.origin.clone() });
    }
    Ok(node_arg(emitter))
}
