//! Analytic inverse kinematics for an arm or a leg, by the law of cosines.

use glam::DVec3;
use rigbake_math::Trs;
use rigbake_math::ik::{Reach, TwoBone};
use rigbake_math::orientation::arc_about;

use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let doc = "Puts a wrist or ankle on a target by turning its parent and grandparent. \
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
    ];
    declare("two_bone_ik", doc, params, build)
}

struct TwoBoneIk {
    /// Root, middle and tip.
    limb: [usize; 3],
    target: Signal,
    pole: Option<Signal>,
    soft: Signal,
    stretch: Signal,
    /// The axis that the middle joint is bent about at rest, in the root's axes.
    rest_hinge: DVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let [tip, middle, root] = site.scene.lineage(site.node).take(3).collect::<Vec<_>>()[..] else {
        return Err(Fault::new(
            "the node needs a parent and a grandparent to turn",
            "Put the constraint on the tip of the limb, such as the wrist or ankle.",
        ));
    };
    let [root_rest, middle_rest, tip_rest] = [root, middle, tip].map(|node| site.scene.nodes[node].rest);
    let upper = root_rest.scale * middle_rest.translation;
    let lower = root_rest.scale * middle_rest.to_affine().transform_vector3(tip_rest.translation);
    let rest_hinge = upper.normalize_or_zero().cross(lower.normalize_or_zero());
    // A limb that is straight at rest, too, bends about whichever of its own axes is most across it.
    let rest_hinge = if rest_hinge.length() > 1e-4 { rest_hinge } else { DVec3::AXES[upper.abs().min_position()] };
    Ok(Solver::pure(TwoBoneIk {
        limb: [root, middle, tip],
        target: args.get("target"),
        pole: args.get("pole"),
        soft: args.get("soft"),
        stretch: args.get("stretch"),
        rest_hinge,
    }))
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
        for &node in &self.limb[1..] {
            let local = pose.local(node);
            pose.set_local(node, Trs { translation: local.translation * reach.lengthening, ..local });
        }
        Ok((root.lerp(target_world, reach.distance / distance), root.distance(target_world) * reach.excess / distance))
    }
}

impl Constraint for TwoBoneIk {
    fn moves(&self) -> &[usize] {
        &self.limb
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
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
                let solution = limb.solve();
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
