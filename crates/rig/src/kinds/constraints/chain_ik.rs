//! Inverse kinematics for a chain of any length, by FABRIK, cyclic coordinate descent or damped least squares.

use std::f64::consts::PI;

use glam::DVec3;
use rigbake_math::Trs;
use rigbake_math::ik::{Chain, Freedom, Guide, Joint, LimbSample, Method};

use super::limb::sample_limb;
use super::{Built, Constraint, Limb, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let doc = "Puts the tip of a chain on a target by moving the joints from `root` down. Each frame starts from the \
               animated pose, so animate the chain roughly to choose which way it folds.";
    let bound = |name, doc| Param::new(name, Type::NUMBER, doc).optional();
    let joint = vec![
        Param::new("node", Type::Member, "The root, or a joint between it and the tip."),
        Param::new("type", Type::Choice(&["ball", "hinge", "slider"]), "How it moves.").or("ball"),
        Param::new("axis", Type::Axis, "In the joint's own axes. A hinge or slider needs one; a ball's is its bone.")
            .optional(),
        bound("min", "The least that a hinge turns, in degrees, or a slider moves, in its parent's space."),
        bound("max", "The most that a hinge turns or a slider moves."),
        bound("cone", "The degrees by which a ball's axis may swing.").range(0.0, 180.0),
        Param::new(
            "twist",
            Type::OneOf(vec![Type::NUMBER, Type::array(Type::NUMBER, 2)]),
            "The degrees by which a ball may turn about its axis: either way, or { min, max }.",
        )
        .optional()
        .range(-180.0, 180.0),
    ];
    let params = vec![
        Param::new("root", Type::Member, "The highest joint to move: an ancestor of the node."),
        Param::new("target", Type::VECTOR_SIGNAL, "Where the node should be, in world space."),
        Param::new(
            "solver",
            Type::Choice(&["fabrik", "ccd", "dls"]),
            "\"fabrik\" pulls the chain like a rope, \"ccd\" moves the joints near the tip most, and \"dls\" moves all \
             as little as it can. Least squares closes any gap that is left.",
        )
        .or("dls"),
        Param::new("iterations", Type::Integer, "The passes in which the solver leads the tip to the target.")
            .or(32)
            .range(1.0, 1000.0),
        Param::new(
            "joints",
            Type::list(Type::Record(joint, 1)),
            "Limits, measured from the rest pose. Other joints turn freely, except that those of `scene:add_chain` \
             keep their own limits.",
        )
        .optional(),
    ];
    declare("chain_ik", doc, params, build)
}

struct ChainIk {
    /// From the root to the tip.
    nodes: Vec<usize>,
    /// The rest pose and freedom of each node but the tip.
    joints: Vec<(Trs, Freedom)>,
    target: Signal,
    method: Method,
    passes: usize,
    rest_bend: DVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let (scene, root) = (site.scene, args.get::<usize>("root"));
    let [root_name, tip_name] = [root, site.node].map(|node| scene.node_label(node));
    let Some(count) = scene.lineage(site.node).position(|node| node == root).filter(|&count| count > 0) else {
        return Err(Fault::new(
            format!("the root {root_name:?} is not an ancestor of {tip_name:?}"),
            "Put the constraint on the tip of the chain, and give a joint above it as `root`.",
        ));
    };
    let mut nodes: Vec<_> = scene.lineage(site.node).take(count + 1).collect();
    nodes.reverse();
    let mut given = vec![None; count];
    for settings in args.get::<Option<Vec<Args>>>("joints").unwrap_or_default() {
        let node: usize = settings.get("node");
        let name = scene.node_label(node);
        let Some(index) = nodes[..count].iter().position(|&joint| joint == node) else {
            return Err(Fault::new(
                format!("{name:?} is not a joint that this chain moves"),
                format!("List only {root_name:?} and the joints between it and {tip_name:?}."),
            ));
        };
        let bones = nodes[index + 1..].iter().map(|&below| scene.nodes[below].rest.translation);
        let bone = bones.map(|bone| bone * scene.nodes[node].rest.scale).find_map(DVec3::try_normalize);
        let freedom = freedom(&settings, bone.unwrap_or(DVec3::Y))
            .map_err(|fault| fault.within(format!("the joint {name:?}")))?;
        if given[index].replace(freedom).is_some() {
            return Err(Fault::new(format!("{name:?} is in `joints` twice"), "Put all its limits in one entry."));
        }
    }
    let joints = nodes.iter().zip(given).map(|(node, given)| {
        let own = site.rest.rest().freedoms.get(&rigbake_scene::NodeId::new(*node)).copied();
        (scene.nodes[*node].rest, given.or(own).unwrap_or(Freedom::Free))
    });
    let method = match &*args.get::<String>("solver") {
        "fabrik" => Method::Fabrik,
        "ccd" => Method::Ccd,
        _ => Method::Dls,
    };
    let joints = joints.collect();
    let (target, passes) = (args.get("target"), args.get("iterations"));
    let ik = ChainIk { nodes, joints, target, method, passes, rest_bend: DVec3::ZERO };
    Ok(Solver::pure(ChainIk { rest_bend: ik.bend(site.rest), ..ik }))
}

fn freedom(settings: &Args, bone: DVec3) -> Result<Freedom, Fault> {
    let kind: String = settings.get("type");
    let foreign = if kind == "ball" { ["min", "max"] } else { ["cone", "twist"] };
    if let Some(name) = foreign.iter().find(|name| settings.fields.contains_key(**name)) {
        return Err(Fault::new(
            format!("a {kind} has no `{name}`"),
            "A ball takes `cone` and `twist`. With type = \"hinge\" or \"slider\", give `min` and `max`.",
        ));
    }
    let either_way = settings.try_get("twist").map(|twist: f64| [-twist.abs(), twist.abs()]);
    let range = either_way.or(settings.try_get("twist")).unwrap_or([
        settings.try_get("min").unwrap_or(f64::NEG_INFINITY),
        settings.try_get("max").unwrap_or(f64::INFINITY),
    ]);
    if range[0] > range[1] {
        return Err(Fault::new(
            format!("the least value, {}, is above the most, {}", range[0], range[1]),
            "Swap them.",
        ));
    }
    let angles = range.map(f64::to_radians);
    match (&*kind, settings.get::<Option<DVec3>>("axis")) {
        ("ball", axis) => {
            let cone = settings.try_get("cone").map_or(PI, f64::to_radians);
            Ok(Freedom::Ball { axis: axis.unwrap_or(bone), cone, twist: angles })
        }
        ("hinge", Some(axis)) => Ok(Freedom::Hinge { axis, range: angles }),
        (_, Some(axis)) => Ok(Freedom::Slider { axis, range }),
        (_, None) => {
            Err(Fault::new(format!("a {kind} needs an `axis`"), "Give one of its own, such as axis = \"+x\"."))
        }
    }
}

impl ChainIk {
    /// In the space of the root's parent.
    fn chain(&self, pose: &Pose) -> Chain {
        let joints = self.nodes.iter().zip(&self.joints);
        let joints = joints.map(|(&node, &(rest, freedom))| Joint::new(pose.local(node), rest, freedom));
        Chain { joints: joints.collect(), tip: pose.local(self.nodes[self.joints.len()]).translation }
    }

    /// In the root's axes.
    fn bend(&self, pose: &Pose) -> DVec3 {
        pose.local(self.nodes[0]).rotation.inverse() * self.chain(pose).bend()
    }
}

impl Constraint for ChainIk {
    fn moves(&self) -> &[usize] {
        &self.nodes
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        self.solve_guided(pose, &Guide::default())
    }

    fn limb(&self) -> Option<&dyn Limb> {
        Some(self)
    }
}

impl Limb for ChainIk {
    fn usual_bend(&self) -> DVec3 {
        self.rest_bend
    }

    fn sample(&self, pose: &Pose) -> Result<Option<LimbSample>, Fault> {
        let points = [pose.world_position(self.nodes[self.joints.len()]), self.target.vector(pose)?];
        Ok(sample_limb(pose, self.nodes[0], self.bend(pose), points))
    }

    fn solve_guided(&self, pose: &mut Pose, guide: &Guide) -> Result<f64, Fault> {
        let (tip, target_world) = (self.nodes[self.joints.len()], self.target.vector(pose)?);
        // In the space of the root's parent the bones keep their lengths, however that parent is scaled.
        if let Some(to_parent) = pose.world_to_parent(self.nodes[0]) {
            let (mut chain, guide) = (self.chain(pose), guide.turned(pose.local(self.nodes[0]).rotation));
            chain.solve_guided(to_parent.transform_point3(target_world), self.method, self.passes, &guide);
            self.nodes.iter().zip(&chain.joints).for_each(|(&node, joint)| pose.set_local(node, joint.local()));
        }
        Ok(pose.world_position(tip).distance(target_world))
    }
}
