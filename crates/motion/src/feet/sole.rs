//! The underside of a foot, as points that ride on its joints.

use glam::{DQuat, DVec3};
use rigbake_math::{Trs, invert};
use rigbake_scene::{Posture, Skinning, Vertices};

use crate::skeleton::Skeleton;

/// The points are the foot's outermost vertices in this many directions around each of a few slopes.
const DIRECTIONS: usize = 12;
const SLOPES: [f64; 5] = [0.0, 0.15, 0.5, 1.2, 4.0];
/// A vertex is part of the foot when it has this much weight on it.
const LEAST_WEIGHT: f64 = 0.3;
/// With this much it is taken to follow the foot alone, so that a planted foot does not bob as the shin swings.
const RIGID_WEIGHT: f64 = 0.8;

pub(crate) struct Sole {
    /// Each is a sum of points in the spaces of joints, with weights, as a skinned vertex is.
    points: Vec<Vec<(usize, DVec3, f64)>>,
    /// At first, the height of its lowest point at rest.
    pub(crate) floor: f64,
}

impl Sole {
    /// From the vertices that follow the foot. With no mesh, from the joints as they stand over the floor at rest.
    /// `tilt` is how the foot is turned at rest, from lying flat.
    pub(crate) fn of(skeleton: &Skeleton, ankle: usize, planted: usize, tilt: DQuat) -> Self {
        let scene = skeleton.scene;
        let (posture, mut vertices) = (Posture::at_rest(scene, &skeleton.hierarchy), Vertices::default());
        let in_foot = |node: usize| skeleton.hierarchy.contains(ankle, node);
        let mut all: Vec<(DVec3, Vec<(usize, f64)>)> = Vec::new();
        for node in (0..scene.nodes.len()).filter(|&node| scene.nodes[node].skin.is_some() || in_foot(node)) {
            posture.vertices(scene, node, &mut vertices);
            let (skinning, skin) = (Skinning::new(scene, node), scene.nodes[node].skin.map(|skin| &scene.skins[skin]));
            for (vertex, position) in vertices.positions.iter().enumerate() {
                let joints = skinning.influences(vertex).iter();
                let joints =
                    joints.filter_map(|&(joint, weight)| Some((skin?.joints[joint as usize], f64::from(weight))));
                let joints: Vec<_> = if skin.is_some() { joints.collect() } else { vec![(node, 1.0)] };
                let own = || joints.iter().copied().filter(|(joint, _)| in_foot(*joint));
                let total: f64 = own().map(|(_, weight)| weight).sum();
                if total > RIGID_WEIGHT {
                    all.push((position.as_dvec3(), own().map(|(joint, weight)| (joint, weight / total)).collect()));
                } else if total > LEAST_WEIGHT {
                    all.push((position.as_dvec3(), joints));
                }
            }
        }
        if all.is_empty() {
            let floor = skeleton.position(ankle).y.min(skeleton.position(planted).y);
            all.extend([ankle, planted].map(|joint| (skeleton.position(joint).with_y(floor), vec![(joint, 1.0)])));
        }
        let directions = SLOPES.into_iter().flat_map(|slope| {
            let angles = (0..DIRECTIONS).map(|step| std::f64::consts::TAU * step as f64 / DIRECTIONS as f64);
            angles.map(move |angle| tilt * DVec3::new(slope * angle.cos(), -1.0, slope * angle.sin()))
        });
        let outermost = |direction: DVec3| {
            (0..all.len()).max_by(|&a, &b| all[a].0.dot(direction).total_cmp(&all[b].0.dot(direction)))
        };
        let chosen: std::collections::BTreeSet<_> = directions.filter_map(outermost).collect();
        let ride = |(position, joints): &(DVec3, Vec<(usize, f64)>)| {
            let local = |joint: usize| invert(&skeleton.rest[joint]).unwrap_or_default().transform_point3(*position);
            joints.iter().map(|&(joint, weight)| (joint, local(joint), weight)).collect()
        };
        let floor = all.iter().map(|(position, _)| position.y).fold(f64::INFINITY, f64::min);
        Self { points: chosen.into_iter().map(|index| ride(&all[index])).collect(), floor }
    }

    /// How far its lowest point is above the floor.
    pub(crate) fn clearance(&self, skeleton: &Skeleton, pose: &[Trs]) -> f64 {
        let mut worlds = Vec::new();
        let mut height = |&(joint, point, weight): &(usize, DVec3, f64)| {
            let index = worlds.iter().position(|(known, _)| *known == joint).unwrap_or_else(|| {
                worlds.push((joint, skeleton.world(pose, joint)));
                worlds.len() - 1
            });
            worlds[index].1.transform_point3(point).y * weight
        };
        self.points.iter().map(|point| point.iter().map(&mut height).sum()).fold(f64::INFINITY, f64::min) - self.floor
    }
}
