use glam::DVec3;
use rigbake_math::orientation::aim;
use rigbake_math::{Trs, invert};

use super::bounds::Bounds;
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

/// Keeping the volume of something with no length would make it infinitely wide.
const LEAST_STRETCH: f64 = 0.01;

pub(super) fn kind() -> Kind {
    let end = |name, doc| Param::new(name, Type::NUMBER_SIGNAL, doc).optional().range(LEAST_STRETCH, f64::INFINITY);
    let length = "Its length along `axis`, in its own units. Without it, the distance to the target at rest.";
    let axis =
        "The node's own x, y or z axis that stretches. By default +y, or on a joint the one toward the next joint.";
    let params = vec![
        Param::new("target", Type::VECTOR_SIGNAL, "The point to reach, in world space."),
        Param::new("axis", Type::Axis, axis).optional(),
        Param::new("length", Type::NUMBER, length).optional().positive(),
        Param::new("volume", Type::NUMBER_SIGNAL, "1 keeps its volume, and 0 its thickness.").or(1).range(0.0, 1.0),
        end("min", "The least stretch, as a factor."),
        end("max", "The most stretch, as a factor."),
    ];
    declare("stretch_to", "Points a node at a target and stretches it to reach, thinning as it grows.", params, build)
}

struct StretchTo {
    node: usize,
    target: Signal,
    axis: DVec3,
    length: f64,
    volume: Signal,
    bounds: Bounds,
}

fn build(args: &Args, site: &Site) -> Built {
    let (target, axis): (Signal, DVec3) = (args.get("target"), args.try_get("axis").unwrap_or_else(|| bone_axis(site)));
    if axis.abs().max_element() < 1.0 - 1e-12 {
        return Err(Fault::new("a node can only stretch along its x, y or z", "Give an `axis` such as \"+y\"."));
    }
    let length = match (args.get("length"), invert(&site.rest.world(site.node))) {
        (Some(length), _) => length,
        (None, Some(to_node)) => match to_node.transform_point3(target.vector(site.rest)?).length() {
            ..1e-9 => {
                let help = "Give `length`, or make the target where it stretches nothing.";
                return Err(Fault::new("its target rests on the node itself, so it has no length to stretch", help));
            }
            length => length,
        },
        (None, None) => 0.0,
    };
    let (volume, bounds) = (args.get("volume"), Bounds::new(args)?);
    Ok(Solver::pure(StretchTo { node: site.node, target, axis, length, volume, bounds }))
}

fn bone_axis(site: &Site) -> DVec3 {
    let is_joint = |node: &&usize| site.scene.skins.iter().any(|skin| skin.joints.contains(node));
    let next = site.hierarchy.children(site.node).iter().find(is_joint);
    let Some(bone) = next.and_then(|&next| site.scene.nodes[next].rest.translation.try_normalize()) else {
        return DVec3::Y;
    };
    let lane = bone.abs().max_position();
    DVec3::AXES[lane] * bone[lane].signum()
}

impl Constraint for StretchTo {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        // Lines and ratios of volumes are the same in the parent's space as in the world.
        let Some(to_parent) = pose.world_to_parent(self.node) else { return Ok(0.0) };
        let local = pose.local(self.node);
        let reach = to_parent.transform_point3(self.target.vector(pose)?) - local.translation;
        let reach = if reach.length() > 1e-9 * local.translation.length().max(1.0) { reach } else { DVec3::ZERO };
        let rotation = aim(local.rotation, self.axis * local.scale.signum(), reach, None);
        let length = self.length * self.axis.dot(local.scale).abs();
        let stretch =
            if length > 1e-9 { self.bounds.clamp(pose, reach.length() / length)?.max(LEAST_STRETCH) } else { 1.0 };
        let mut factors = DVec3::splat(stretch.powf(-0.5 * self.volume.number(pose)?));
        factors[self.axis.abs().max_position()] = stretch;
        pose.set_local(self.node, Trs { rotation, scale: local.scale * factors, ..local });
        Ok(0.0)
    }
}
