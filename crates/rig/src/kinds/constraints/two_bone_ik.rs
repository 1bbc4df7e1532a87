//! Analytic inverse kinematics for an arm or a leg, by the law of cosines.

use glam::{DQuat, DVec3};
use rigbake_math::Trs;
use rigbake_math::ik::{Guide, LimbSample, Reach, TwoBone};
use rigbake_math::orientation::arc_about;

use rigbake_scene::{Scene, Target};

use super::limb::sample_limb;
use super::{Built, Constraint, Limb, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

/// How many keys of each imported clip count toward the way that the limb usually bends.
const KEYS_PER_CLIP: usize = 16;
/// A limb's two joints carry few nodes besides the tip's own. This many, if they are also most of the model, are a body.
const NODES_OF_A_BODY: usize = 8;

pub(super) fn kind() -> Kind {
    let doc = "Puts a wrist or ankle on a target by turning its parent and grandparent. \
               The limb folds the way that its rest pose and its clips bend it. \
               Out of reach, the limb points straight at the target.";
    let params = vec![
        Param::new("target", Type::VECTOR_SIGNAL, "Where the node should be, in world space."),
        Param::new(
            "pole",
            Type::VECTOR_SIGNAL,
            "A point for the elbow or knee to face. Without it, the limb keeps its bending plane.",
        )
        .optional(),
        Param::new("soft", Type::NUMBER_SIGNAL, "The last fraction of the limb's length, over which it lags behind the target so that it does not snap straight.").or(0).range(0.0, 1.0),
        Param::new("stretch", Type::NUMBER_SIGNAL, "The fraction by which the bones may lengthen to reach the target: 0.2 is 20%. Joints move apart; nothing is scaled.").or(0).range(0.0, 100.0),
        Param::new("middle", Type::Member, "The elbow or knee, if twist joints lie between it and the node. By default, the parent.").optional(),
        Param::new("root", Type::Member, "The shoulder or hip. By default, the parent of the middle.").optional(),
    ];
    declare("two_bone_ik", doc, params, build)
}

struct TwoBoneIk {
    /// Root, middle and tip.
    limb: [usize; 3],
    /// From the root to the tip, with any joints between.
    chain: Vec<usize>,
    middle_index: usize,
    target: Signal,
    pole: Option<Signal>,
    soft: Signal,
    stretch: Signal,
    /// The axis that the middle joint is bent about at rest, in the root's axes.
    rest_hinge: DVec3,
    usual_bend: DVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let parent = |node: usize| site.scene.nodes[node].parent;
    let (tip, middle) = (site.node, args.try_get("middle").or(parent(site.node)));
    let (Some(middle), Some(root)) = (middle, args.try_get("root").or(middle.and_then(parent))) else {
        return Err(Fault::new(
            "the node needs a parent and a grandparent to turn",
            "Put the constraint on the tip of the limb, such as the wrist or ankle.",
        ));
    };
    let chain = site.chain_from(root)?;
    let Some(middle_index) = chain.iter().position(|&node| node == middle).filter(|&index| index > 0 && middle != tip)
    else {
        return Err(Fault::new("`middle` is not between `root` and the node", "Give the elbow or the knee."));
    };
    let [root_rest, middle_rest, tip_rest] = bones(&chain, middle_index, |node| site.scene.nodes[node].rest);
    let rest_bend = bend(root_rest, middle_rest, tip_rest);
    // A limb that is straight at rest, too, bends about whichever of its own axes is most across it.
    let rest_hinge = if rest_bend.length() > 1e-4 {
        rest_bend
    } else {
        DVec3::AXES[(root_rest.scale * middle_rest.translation).abs().min_position()]
    };
    Ok(Solver::pure(TwoBoneIk {
        limb: [root, middle, tip],
        chain,
        middle_index,
        target: args.get("target"),
        pole: args.get("pole"),
        soft: args.get("soft"),
        stretch: args.get("stretch"),
        rest_hinge,
        usual_bend: rest_bend
            + mean_imported_bend(site.scene, middle, |rotation| {
                bend(root_rest, Trs { rotation, ..middle_rest }, tip_rest)
            }),
    }))
}

/// The root's local transform, the middle's in the root's space, and the tip's in the middle's.
fn bones(chain: &[usize], middle_index: usize, local: impl Fn(usize) -> Trs) -> [Trs; 3] {
    [&chain[..1], &chain[1..=middle_index], &chain[middle_index + 1..]].map(|nodes| {
        let joined = |above: Trs, below: Trs| Trs::from_affine(&(above.to_affine() * below.to_affine()), &below);
        nodes.iter().map(|&node| local(node)).reduce(joined).unwrap_or(Trs::IDENTITY)
    })
}

/// The axis that a limb is bent about, in its root's axes, as long as the sine of the bend.
fn bend(root: Trs, middle: Trs, tip: Trs) -> DVec3 {
    let lower = root.scale * middle.to_affine().transform_vector3(tip.translation);
    (root.scale * middle.translation).normalize_or_zero().cross(lower.normalize_or_zero())
}

/// The mean of `bend` over the middle joint's rotations in the model's clips.
fn mean_imported_bend(scene: &Scene, middle: usize, bend: impl Fn(DQuat) -> DVec3) -> DVec3 {
    let channels = scene.clips.iter().flat_map(|clip| &clip.channels);
    let (mut sum, mut count) = (DVec3::ZERO, 0.0_f64);
    for channel in channels.filter(|channel| channel.target == Target::Rotation(middle)) {
        for &time in channel.times.iter().step_by(channel.times.len().div_ceil(KEYS_PER_CLIP)) {
            let mut lanes = [0.0; 4];
            channel.sample(time.into(), &mut lanes);
            (sum, count) = (sum + bend(DQuat::from_array(lanes)), count + 1.0);
        }
    }
    sum / count.max(1.0)
}

impl TwoBoneIk {
    /// Stretches the bones. Gives where the tip should go, and how far the target is out of reach, in world space.
    fn extend(&self, pose: &mut Pose) -> Result<(DVec3, f64), Fault> {
        let (target_world, soft, stretch) =
            (self.target.vector(pose)?, self.soft.number(pose)?, self.stretch.number(pose)?);
        let Some(to_parent) = pose.world_to_parent(self.limb[0]).filter(|_| soft > 0.0 || stretch > 0.0) else {
            return Ok((target_world, 0.0));
        };
        let [root, middle, tip] = self.limb.map(|node| pose.world_position(node));
        let [upper, lower, distance] =
            [middle - root, tip - middle, target_world - root].map(|span| to_parent.transform_vector3(span).length());
        if distance == 0.0 {
            return Ok((target_world, 0.0));
        }
        let reach = Reach::new([upper, lower], distance, soft, stretch);
        for &node in &self.chain[1..] {
            let local = pose.local(node);
            pose.set_local(node, Trs { translation: local.translation * reach.lengthening, ..local });
        }
        Ok((root.lerp(target_world, reach.distance / distance), root.distance(target_world) * reach.excess / distance))
    }
}

impl Constraint for TwoBoneIk {
    fn moves(&self) -> &[usize] {
        &self.chain
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        self.solve_guided(pose, &Guide::default())
    }

    fn limb(&self) -> Option<&dyn Limb> {
        Some(self)
    }

    /// Models whose feet hang from the root, as IK controls, make the whole body the "limb".
    fn lint(&self, site: &Site) -> Option<Fault> {
        let ([root, middle, tip], scene) = (self.limb, site.scene);
        let top = scene.lineage(root).last()?;
        let bones_under = |above: usize| {
            let is_bone = |node: &usize| scene.nodes[*node].mesh.is_none() && !scene.nodes[*node].is_locator;
            (0..scene.nodes.len()).filter(is_bone).filter(|&node| site.hierarchy.contains(above, node)).count()
        };
        let carried = bones_under(root) - bones_under(tip);
        let [root, middle] = [root, middle].map(|node| scene.node_label(node));
        let help = "It turns the node's parent and grandparent. Put it on the end of a limb; `rigbake inspect` shows the \
                    tree. For a foot that hangs from the root, give the leg a tip with scene:add_joint.";
        (carried >= NODES_OF_A_BODY && 2 * carried > bones_under(top))
            .then(|| Fault::new(format!("it turns {root:?} and {middle:?}, which carry most of the model"), help))
    }
}

impl Limb for TwoBoneIk {
    fn usual_bend(&self) -> DVec3 {
        self.usual_bend
    }

    fn sample(&self, pose: &Pose) -> Result<Option<LimbSample>, Fault> {
        let [root, middle, tip] = bones(&self.chain, self.middle_index, |node| pose.local(node));
        let points = [pose.world_position(self.limb[2]), self.target.vector(pose)?];
        Ok(sample_limb(pose, self.limb[0], bend(root, middle, tip), points))
    }

    fn solve_guided(&self, pose: &mut Pose, guide: &Guide) -> Result<f64, Fault> {
        let [root, middle, tip] = self.limb;
        let (target_world, excess) = self.extend(pose)?;
        let pole_world = self.pole.as_ref().map(|pole| pole.vector(pose)).transpose()?;
        // In the space of the root's parent the bones keep their lengths, however that parent is scaled.
        if let Some(to_parent) = pose.world_to_parent(root) {
            let to_world = pose.parent_world(root);
            let position = |pose: &Pose, node| to_parent.transform_point3(pose.world_position(node));
            // One pass is exact, unless uneven scale within the limb changes a bone's length as it turns.
            for _ in 0..16 {
                let rotation = pose.local(root).rotation;
                let limb = TwoBone {
                    root: position(pose, root),
                    middle: position(pose, middle),
                    tip: position(pose, tip),
                    target: to_parent.transform_point3(target_world),
                    pole: pole_world.map(|pole| to_parent.transform_point3(pole)),
                    hinge_hint: rotation * self.rest_hinge,
                };
                let solution = limb.solve_guided(&guide.turned(rotation));
                pose.set_rotation(root, (solution.root_turn * rotation).normalize());
                // A lower bone with no length has no direction to turn, only rounding noise.
                let Some(to_root) = pose.world_to_parent(middle).filter(|_| limb.middle != limb.tip) else { break };
                let local = pose.local(middle);
                let from_middle = |point_world| to_root.transform_point3(point_world) - local.translation;
                let turn = arc_about(
                    from_middle(pose.world_position(tip)),
                    from_middle(to_world.transform_point3(solution.tip)),
                    (to_root * to_world).transform_vector3(solution.hinge),
                );
                pose.set_rotation(middle, (turn * local.rotation).normalize());
                if position(pose, tip).distance(solution.tip)
                    <= 1e-6 * limb.root.distance(limb.middle).max(limb.middle.distance(limb.tip))
                {
                    break;
                }
            }
        }
        Ok(pose.world_position(tip).distance(target_world) + excess)
    }
}
