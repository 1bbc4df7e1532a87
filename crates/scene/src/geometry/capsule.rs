//! Fits a capsule round the skin that one joint carries.

use glam::{DMat3, DVec3};

use crate::{Scene, Skinning};

/// The capsule holds this fraction of the points, so that a buckle or a spike does not swell it.
const HELD: f64 = 0.95;

/// In a joint's own space, with its radius in the world's units at rest.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Capsule {
    /// The centres of its caps.
    pub ends: [DVec3; 2],
    /// Of its side and caps.
    pub radius: f64,
}

impl Scene {
    /// For each joint, a capsule round the vertices that it carries most or, with none, round the meshes that hang from it.
    /// The meshes of the `ignored` nodes do not count.
    #[doc(hidden)]
    pub fn fit_capsules(&self, joints: &[usize], ignored: &[usize]) -> Vec<Option<Capsule>> {
        let slots: std::collections::HashMap<_, _> = joints.iter().copied().zip(0_usize..).collect();
        let mut points = vec![[Vec::new(), Vec::new()]; joints.len()];
        let worlds: Vec<_> = joints.iter().map(|&joint| self.rest_world(joint)).collect();
        for (index, node) in self.nodes.iter().enumerate().filter(|(index, _)| !ignored.contains(index)) {
            let Some(mesh) = node.mesh else { continue };
            let positions = self.meshes[mesh].primitives.iter().flat_map(|primitive| primitive.positions());
            let Some(skin) = node.skin.map(|skin| &self.skins[skin]) else {
                if let Some(&slot) = slots.get(&index).or_else(|| slots.get(&node.parent?)) {
                    let world = self.rest_world(index);
                    points[slot][1].extend(positions.map(|position| world.transform_point3(position.as_dvec3())));
                }
                continue;
            };
            let (skinning, matrices): (_, Vec<_>) =
                (Skinning::new(self, index), skin.matrices(|joint| self.rest_world(joint)).collect());
            for (vertex, position) in positions.enumerate() {
                let strongest =
                    skinning.influences(vertex).iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|pair| pair.0 as usize);
                if let Some((joint, &slot)) = strongest.and_then(|joint| Some((joint, slots.get(&skin.joints[joint])?)))
                {
                    points[slot][0].push(matrices[joint].transform_point3(position.as_dvec3()));
                }
            }
        }
        let capsules = points.iter().zip(worlds).map(|(sets, world)| {
            let (points, to_joint) = (sets.iter().find(|set| set.len() >= 4)?, rigbake_math::invert(&world)?);
            let axes = [principal_axis(points), world.x_axis, world.y_axis, world.z_axis]
                .map(|axis| axis.normalize_or(DVec3::Y));
            let volume = |capsule: &Capsule| {
                capsule.radius.powi(2) * (capsule.ends[0].distance(capsule.ends[1]) + capsule.radius * 4.0 / 3.0)
            };
            let least =
                axes.into_iter().map(|axis| along(points, axis)).min_by(|a, b| volume(a).total_cmp(&volume(b)))?;
            Some(Capsule { ends: least.ends.map(|end| to_joint.transform_point3(end)), ..least })
        });
        capsules.collect()
    }
}

/// The direction in which points spread most, by power iteration on their covariance.
#[doc(hidden)]
pub fn principal_axis(points: &[DVec3]) -> DVec3 {
    let mean = points.iter().sum::<DVec3>() / points.len().max(1) as f64;
    let outer = |offset: DVec3| DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
    let mut matrix: DMat3 = points.iter().map(|point| outer(*point - mean)).sum();
    // Each squaring doubles the power, and leaves every column nearer to the axis.
    for _ in 0..20 {
        matrix *= (matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z).max(f64::MIN_POSITIVE).recip();
        matrix *= matrix;
    }
    matrix.col(DVec3::new(matrix.x_axis.x, matrix.y_axis.y, matrix.z_axis.z).max_position()).normalize_or(DVec3::X)
}

fn along(points: &[DVec3], axis: DVec3) -> Capsule {
    let quantile = |mut values: Vec<f64>, fraction: f64| {
        values.sort_by(f64::total_cmp);
        values[((values.len() - 1) as f64 * fraction).round() as usize]
    };
    let middle = |across: DVec3| {
        let values: Vec<_> = points.iter().map(|point| point.dot(across)).collect();
        across * quantile(values.clone(), (1.0 - HELD) / 2.0).midpoint(quantile(values, (1.0 + HELD) / 2.0))
    };
    let (x, y) = axis.any_orthonormal_pair();
    let center = middle(x) + middle(y);
    let away = |point: &DVec3| (*point - center).reject_from_normalized(axis).length();
    let radius = quantile(points.iter().map(away).collect(), HELD);
    // A cap holds a point when its centre is within this distance of the point along the axis.
    let slack = |point: &DVec3| (radius * radius - away(point).powi(2)).max(0.0).sqrt();
    let low = quantile(points.iter().map(|point| point.dot(axis) + slack(point)).collect(), 1.0 - HELD);
    let high = quantile(points.iter().map(|point| point.dot(axis) - slack(point)).collect(), HELD);
    let ends = if low < high { [low, high] } else { [low.midpoint(high); 2] };
    Capsule { ends: ends.map(|end| center + axis * end), radius }
}
