//! The parent constraint, with space switching that keeps the node where it is.

use glam::{BVec3, DAffine3, DMat3, DQuat, DVec3};
use rigbake_math::orientation::weighted_mean;
use rigbake_math::{Trs, invert};

use super::targets::{Targets, axes, axes_param, select_rotation, target_params};
use super::{Built, Constraint, Dynamic, Site, Solver, declare};
use crate::params::{Args, Type};
use crate::traits::{Simulated, Start, TimeStep};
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
    first_attachments: Vec<Attachment>,
    /// For position, rotation and scale.
    axes: [BVec3; 3],
}

/// How one target carries the node.
#[derive(Clone, Copy)]
struct Attachment {
    /// From the node's space to the carrier's.
    offset: DAffine3,
    /// The axes that `offset` mirrors.
    signs: DVec3,
    fraction: f64,
}

/// A world transform, and its parts, which say how it is mirrored.
type WorldTransform = (DAffine3, Trs);

fn world_transform(pose: &Pose, node: usize) -> WorldTransform {
    (pose.world(node), pose.world_trs(node))
}

impl Attachment {
    const LANES: usize = 6;
    const SNAPPED: Self = Self { offset: DAffine3::IDENTITY, signs: DVec3::ONE, fraction: 0.0 };

    /// `None` for a carrier that is scaled flat.
    fn between(carrier: WorldTransform, carried: WorldTransform) -> Option<Self> {
        let signs = carrier.1.scale.signum() * carried.1.scale.signum();
        Some(Self { offset: invert(&carrier.0)? * carried.0, signs, fraction: 0.0 })
    }

    fn carry(&self, (world, parts): WorldTransform) -> WorldTransform {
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
            fraction: lanes[5].x,
        };
        state.chunks(Self::LANES).map(read).collect()
    }

    fn lanes(&self) -> [DVec3; Self::LANES] {
        let DAffine3 { matrix3, translation } = self.offset;
        [matrix3.x_axis, matrix3.y_axis, matrix3.z_axis, translation, self.signs, DVec3::X * self.fraction]
    }
}

fn build(args: &Args, site: &Site) -> Built {
    let targets = Targets::<usize>::new(args)?;
    let attachment = |&target: &usize| {
        let kept = Attachment::between(world_transform(site.rest, target), world_transform(site.rest, site.node));
        kept.filter(|_| args.get("keep_offset")).unwrap_or(Attachment::SNAPPED)
    };
    let first_attachments = targets.each.iter().map(attachment).chain([Attachment::SNAPPED]).collect();
    let axes = ["axes", "rotation_axes", "scale_axes"].map(|name| axes(args, name));
    let parent = Parent { node: site.node, targets, first_attachments, axes };
    Ok(if parent.targets.has_fixed_weights() { Solver::pure(parent) } else { Solver::dynamic(parent) })
}

impl Parent {
    fn carriers(&self) -> impl Iterator<Item = usize> {
        self.targets.each.iter().copied().chain([self.node])
    }

    fn starting_attachments(&self, pose: &Pose) -> Result<Vec<Attachment>, Fault> {
        Ok(self
            .first_attachments
            .iter()
            .zip(self.targets.fractions(pose)?)
            .map(|(attachment, fraction)| Attachment { fraction, ..*attachment })
            .collect())
    }

    /// Where the attachments put the node. Rotations are averaged apart from the rest, so that a blend does not shrink.
    fn carried(&self, pose: &Pose, attachments: &[Attachment]) -> WorldTransform {
        let active = self.carriers().zip(attachments).filter(|(_, attachment)| attachment.fraction > 0.0);
        let each: Vec<_> = active
            .map(|(carrier, attachment)| (attachment.carry(world_transform(pose, carrier)), attachment.fraction))
            .collect();
        let rotations: Vec<_> = each.iter().map(|((_, parts), fraction)| (parts.rotation, *fraction)).collect();
        let rotation = weighted_mean(&rotations).unwrap_or_default();
        let (mut translation, mut scale, mut stretch) = (DVec3::ZERO, DVec3::ZERO, DMat3::ZERO);
        for ((world, parts), fraction) in each {
            translation += world.translation * fraction;
            scale += parts.scale * fraction;
            stretch += DMat3::from_quat(parts.rotation.inverse()) * world.matrix3 * fraction;
        }
        let world = DAffine3::from_mat3_translation(DMat3::from_quat(rotation) * stretch, translation);
        (world, Trs { translation, rotation, scale })
    }

    fn follow(&self, pose: &mut Pose, attachments: &[Attachment]) {
        let ((mut world, mut parts), own) = (self.carried(pose, attachments), pose.world_trs(self.node));
        let [position_axes, rotation_axes, scale_axes] = self.axes;
        if !(rotation_axes & scale_axes).all() {
            parts.rotation = select_rotation(rotation_axes, parts.rotation, own.rotation);
            parts.scale = DVec3::select(scale_axes, parts.scale, own.scale);
            world = parts.to_affine();
        }
        world.translation = DVec3::select(position_axes, world.translation, own.translation);
        // These two decide what the matrix leaves open: which axes are mirrored, and how a flat node is turned.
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
        let attachments = self.starting_attachments(pose)?;
        self.follow(pose, &attachments);
        Ok(0.0)
    }
}

impl Dynamic for Parent {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        self.follow(pose, &Attachment::read(state));
        Ok(())
    }
}

impl Simulated for Parent {
    fn state_size(&self) -> (usize, usize) {
        (self.first_attachments.len() * Attachment::LANES, 0)
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        let mut attachments =
            if time_step.is_first { self.starting_attachments(pose)? } else { Attachment::read(state) };
        let fractions = self.targets.fractions(pose)?;
        if attachments
            .iter()
            .zip(&fractions)
            .any(|(attachment, fraction)| (attachment.fraction - fraction).abs() > 1e-12)
        {
            // Every carrier takes hold of the node where it is, so no choice of weights can move it.
            let carried = self.carried(pose, &attachments);
            for ((attachment, carrier), fraction) in attachments.iter_mut().zip(self.carriers()).zip(fractions) {
                *attachment = Attachment {
                    fraction,
                    ..Attachment::between(world_transform(pose, carrier), carried).unwrap_or(*attachment)
                };
            }
        }
        state.iter_mut().zip(attachments.iter().flat_map(Attachment::lanes)).for_each(|(lane, value)| *lane = value);
        Ok(())
    }

    fn start(&self) -> Start {
        Start::Fresh
    }

    /// States are never blended: one step's attachments carry the node exactly to where the next step's take over.
    fn jumps(&self, _before: &[DVec3], _after: &[DVec3]) -> bool {
        true
    }
}
