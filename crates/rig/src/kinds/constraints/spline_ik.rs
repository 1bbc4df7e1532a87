//! Lays a chain along a path, bone by bone.

use std::sync::Arc;

use glam::{DQuat, DVec3};
use rigbake_math::path::Path as Shape;

use super::{Built, Constraint, Site, Solver, declare};
use crate::kinds::curves::riding::Progress;
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Path, Pose, Signal};

/// Halvings of the range of stretch factors, which leave it as exact as single precision.
const BISECTIONS: usize = 26;

pub(super) fn kind() -> Kind {
    let stretch = "Whether the joints move apart or together, so that the chain is as long as the path.";
    let mut params = Progress::params("the root");
    params.extend([
        Param::new("root", Type::Member, "The first joint of the chain. By default it goes to the path's start."),
        Param::new("stretch", Type::Bool, stretch).or(false),
        Param::new("roll", Type::NUMBER_SIGNAL, "Turns every bone about its length, in degrees.").or(0),
        Param::new("twist", Type::NUMBER_SIGNAL, "A further roll that grows from root to tip, in degrees.").or(0),
    ]);
    let doc = "Lays a chain along a path, and straight on past an open end. Put it on the tip.";
    declare("spline_ik", doc, params, build)
}

struct SplineIk {
    chain: Vec<usize>,
    path: Arc<Path>,
    progress: Progress,
    stretch: bool,
    roll: Signal,
    twist: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let chain = site.chain_from(args.get("root"))?;
    if chain.len() < 2 {
        return Err(Fault::new("the `root` is the tip itself", "Give a joint above it, or use \"follow_path\"."));
    }
    Ok(Solver::pure(SplineIk {
        chain,
        path: args.get("path"),
        progress: Progress::new(args)?,
        stretch: args.get("stretch"),
        roll: args.get("roll"),
        twist: args.get("twist"),
    }))
}

/// The distance along the path of each joint after the root, with every bone scaled by `factor`.
fn lay(shape: &Shape, start: f64, bones: &[f64], factor: f64) -> Vec<f64> {
    let step = |distance: &mut f64, bone: &f64| {
        *distance = shape.stride(*distance, bone * factor);
        Some(*distance)
    };
    bones.iter().scan(start, step).collect()
}

/// As [`lay`], with the factor at which the bones span the path's length.
fn fit(shape: &Shape, start: f64, bones: &[f64]) -> Vec<f64> {
    // Bones cut corners, so they never need to add up to more than the path.
    let (mut low, mut high) = (0.0, shape.length() / bones.iter().sum::<f64>());
    let end = start + shape.length();
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        *(if lay(shape, start, bones, middle)[bones.len() - 1] < end { &mut low } else { &mut high }) = middle;
    }
    let mut distances = lay(shape, start, bones, low);
    distances[bones.len() - 1] = end;
    distances
}

/// Turns a node about a world direction, right-handed in the world even under a mirror.
fn roll(pose: &mut Pose, node: usize, about: DVec3, degrees: f64) {
    let Some(to_parent) = pose.world_to_parent(node) else { return };
    let axis = to_parent.transform_vector3(about).normalize_or_zero() * to_parent.matrix3.determinant().signum();
    pose.set_rotation(node, DQuat::from_scaled_axis(axis * degrees.to_radians()) * pose.local(node).rotation);
}

impl Constraint for SplineIk {
    fn moves(&self) -> &[usize] {
        &self.chain
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let shape = self.path.at(pose)?;
        let start = self.progress.distance(pose, &shape)?;
        let (mut turn, twist) = (self.roll.number(pose)?, self.twist.number(pose)?);
        let length = |pair: &[usize]| pose.world_position(pair[0]).distance(pose.world_position(pair[1]));
        let bones: Vec<_> = self.chain.windows(2).map(length).collect();
        let total: f64 = bones.iter().sum();
        let mut head = shape.extended(start);
        pose.set_world_position(self.chain[0], head);
        if shape.length() == 0.0 || total == 0.0 {
            return Ok(0.0);
        }
        let distances = if self.stretch { fit(&shape, start, &bones) } else { lay(&shape, start, &bones, 1.0) };
        let mut along = DVec3::ZERO;
        // Each bone is carried by the one before and then turns the least it can, so the chain does not twist.
        for ((pair, bone), distance) in self.chain.windows(2).zip(bones).zip(distances) {
            if bone <= 1e-9 * total {
                continue;
            }
            let goal = shape.extended(distance);
            along = goal - head;
            pose.swing(pair[0], pose.world_position(pair[1]), goal);
            roll(pose, pair[0], along, turn);
            head = if self.stretch { goal } else { head + along.normalize_or_zero() * bone };
            pose.set_world_position(pair[1], head);
            turn = twist * bone / total;
        }
        roll(pose, self.chain[self.chain.len() - 1], along, turn);
        Ok(0.0)
    }
}
