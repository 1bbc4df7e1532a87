use glam::{BVec3, DAffine3, DMat3, DQuat, DVec3};
use rigbake_math::orientation::weighted_mean;
use rigbake_math::{Trs, invert};

use super::targets::{Targets, axes, axes_param, select_rotation, target_params};
use super::{Built, Constraint, Dynamic, Site, Solver, declare};
use crate::params::{Args, Type};
use crate::simulation::{Simulated, Start, Tick};
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let doc = "Carries a node as if it were the child of a target. When the weights in `targets` change, the node \
               stays where it is and follows the new targets from there. With all of them at 0, it is let go.";
    let mut params = target_params(Type::Node);
    params.extend([
        axes_param("axes", "The world axes along which its position follows."),
        axes_param("rotation_axes", "The world axes about which its rotation follows."),
        axes_param("scale_axes", "The node's own axes on which its scale follows."),
    ]);
    declare("parent", doc, params, build)
}

struct Parent {
    node: usize,
    targets: Targets<usize>,
    /// For each target and then for the node's own animation, how a clip begins.
    first_holds: Vec<Hold>,
    /// For position, rotation and scale.
    axes: [BVec3; 3],
}

/// How one space carries the node.
#[derive(Clone, Copy)]
struct Hold {
    /// From the node's space to the carrier's.
    offset: DAffine3,
    /// The axes that `offset` mirrors.
    signs: DVec3,
    share: f64,
}

/// A world transform, and its parts, which say how it is mirrored.
type Placed = (DAffine3, Trs);

fn placed(pose: &Pose, node: usize) -> Placed {
    (pose.world(node), pose.world_trs(node))
}

impl Hold {
    const LANES: usize = 6;
    const SNAPPED: Self = Self { offset: DAffine3::IDENTITY, signs: DVec3::ONE, share: 0.0 };

    /// `None` for a carrier that is scaled flat.
    fn between(carrier: Placed, carried: Placed) -> Option<Self> {
        let signs = carrier.1.scale.signum() * carried.1.scale.signum();
        Some(Self { offset: invert(&carrier.0)? * carried.0, signs, share: 0.0 })
    }

    fn carry(&self, (world, parts): Placed) -> Placed {
        let turn = Trs::from_affine(&self.offset, &Trs { scale: self.signs, ..Trs::IDENTITY }).rotation;
        let (world, mirror) = (world * self.offset, parts.scale.signum());
        let mut carried = Trs::from_affine(&world, &Trs { scale: mirror * self.signs, ..parts });
        if invert(&world).is_none() {
            // A flat matrix has lost its rotation. This is the offset's, seen through the carrier's mirror.
            let turn = DQuat::from_vec4((turn.xyz() * mirror * mirror.element_product()).extend(turn.w));
            carried.rotation = parts.rotation * turn;
        }
        (world, carried)
    }

    fn read(state: &[DVec3]) -> Vec<Self> {
        let read = |lanes: &[DVec3]| Self {
            offset: DAffine3::from_cols(lanes[0], lanes[1], lanes[2], lanes[3]),
            signs: lanes[4],
            share: lanes[5].x,
        };
        state.chunks(Self::LANES).map(read).collect()
    }

    fn lanes(&self) -> [DVec3; Self::LANES] {
        let DAffine3 { matrix3, translation } = self.offset;
        [matrix3.x_axis, matrix3.y_axis, matrix3.z_axis, translation, self.signs, DVec3::X * self.share]
    }
}

fn build(args: &Args, site: &Site) -> Built {
    let targets = Targets::<usize>::new(args)?;
    let hold = |&target: &usize| {
        let kept = Hold::between(placed(site.rest, target), placed(site.rest, site.node));
        kept.filter(|_| args.get("keep_offset")).unwrap_or(Hold::SNAPPED)
    };
    let first_holds = targets.each.iter().map(hold).chain([Hold::SNAPPED]).collect();
    let axes = ["axes", "rotation_axes", "scale_axes"].map(|name| axes(args, name));
    let parent = Parent { node: site.node, targets, first_holds, axes };
    Ok(if parent.targets.has_fixed_weights() { Solver::pure(parent) } else { Solver::dynamic(parent) })
}

impl Parent {
    fn carriers(&self) -> impl Iterator<Item = usize> {
        self.targets.each.iter().copied().chain([self.node])
    }

    fn starting_holds(&self, pose: &Pose) -> Result<Vec<Hold>, Fault> {
        Ok(self
            .first_holds
            .iter()
            .zip(self.targets.shares(pose)?)
            .map(|(hold, share)| Hold { share, ..*hold })
            .collect())
    }

    /// Where the holds put the node. Rotations are averaged apart from the rest, so that a blend does not shrink.
    fn carried(&self, pose: &Pose, holds: &[Hold]) -> Placed {
        let active = self.carriers().zip(holds).filter(|(_, hold)| hold.share > 0.0);
        let each: Vec<_> = active.map(|(carrier, hold)| (hold.carry(placed(pose, carrier)), hold.share)).collect();
        let rotations: Vec<_> = each.iter().map(|((_, parts), share)| (parts.rotation, *share)).collect();
        let rotation = weighted_mean(&rotations).unwrap_or_default();
        let (mut translation, mut scale, mut stretch) = (DVec3::ZERO, DVec3::ZERO, DMat3::ZERO);
        for ((world, parts), share) in each {
            translation += world.translation * share;
            scale += parts.scale * share;
            stretch += DMat3::from_quat(parts.rotation.inverse()) * world.matrix3 * share;
        }
        let world = DAffine3::from_mat3_translation(DMat3::from_quat(rotation) * stretch, translation);
        (world, Trs { translation, rotation, scale })
    }

    fn follow(&self, pose: &mut Pose, holds: &[Hold]) {
        let ((mut world, mut parts), own) = (self.carried(pose, holds), pose.world_trs(self.node));
        let [position_axes, rotation_axes, scale_axes] = self.axes;
        if !(rotation_axes & scale_axes).all() {
            parts.rotation = select_rotation(rotation_axes, parts.rotation, own.rotation);
            parts.scale = DVec3::select(scale_axes, parts.scale, own.scale);
            world = parts.to_affine();
        }
        world.translation = DVec3::select(position_axes, world.translation, own.translation);
        // These two settle what the matrix leaves open: which axes are mirrored, and how a flat node is turned.
        pose.set_world_rotation(self.node, parts.rotation);
        pose.set_world_scale(self.node, parts.scale);
        pose.set_world(self.node, world);
    }
}

impl Constraint for Parent {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let holds = self.starting_holds(pose)?;
        self.follow(pose, &holds);
        Ok(0.0)
    }
}

impl Dynamic for Parent {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        self.follow(pose, &Hold::read(state));
        Ok(())
    }
}

impl Simulated for Parent {
    fn state_size(&self) -> (usize, usize) {
        (self.first_holds.len() * Hold::LANES, 0)
    }

    fn advance(&self, pose: &mut Pose, tick: Tick, state: &mut [DVec3]) -> Result<(), Fault> {
        let mut holds = if tick.is_first { self.starting_holds(pose)? } else { Hold::read(state) };
        let shares = self.targets.shares(pose)?;
        if holds.iter().zip(&shares).any(|(hold, share)| (hold.share - share).abs() > 1e-12) {
            // Every carrier takes hold of the node where it is, so no choice of shares can move it.
            let carried = self.carried(pose, &holds);
            for ((hold, carrier), share) in holds.iter_mut().zip(self.carriers()).zip(shares) {
                *hold = Hold { share, ..Hold::between(placed(pose, carrier), carried).unwrap_or(*hold) };
            }
        }
        state.iter_mut().zip(holds.iter().flat_map(Hold::lanes)).for_each(|(lane, value)| *lane = value);
        Ok(())
    }

    fn start(&self) -> Start {
        Start::Fresh
    }

    /// The holds of one step carry the node exactly to where those of the next take over.
    fn jumps(&self, _before: &[DVec3], _after: &[DVec3]) -> bool {
        true
    }
}
