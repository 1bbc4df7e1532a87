//! Splits a fitted target in two that an engine stores without loss. The second of each pair has the first's weight,
//! so the result is the same under glTF's own rules, and when clips are blended.

use glam::Vec3;
use rigbake_scene::{Attribute, Attributes, Clip, Mesh, Primitive, Scene, Target};

use super::install::name_new_targets;
use super::storage::{DIRECTIONS, Storage, base_directions, to_half_float};

/// A weight of the result, as a sum of multiples of the weights before the split.
type Weight = Vec<(usize, f32)>;

/// How many targets a mesh gains besides one for each that is split.
pub(super) fn overhead(storage: Storage) -> usize {
    usize::from(storage == Storage::UnitDirections)
}

/// Splits these targets of a node's mesh, which is its own. The new ones come last.
pub(super) fn split_targets(storage: Storage, targets: &[usize], node: usize, scene: &mut Scene, clips: &mut [Clip]) {
    let Some(mesh) = scene.nodes[node].mesh.map(|mesh| &mut scene.meshes[mesh]) else { return };
    let before = mesh.weights.len();
    let mut weights: Vec<Weight> = (0..before).map(|target| vec![(target, 1.0)]).collect();
    match storage {
        Storage::HalfFloats => add_remainders(mesh, targets, &mut weights),
        Storage::UnitDirections => add_unit_pairs(mesh, targets, &mut weights),
    }
    mesh.primitives.iter_mut().for_each(Primitive::fill_target_gaps);
    name_new_targets(mesh, weights.len() - before);

    let convert = |rows: &[f32]| -> Vec<f32> {
        let sum = |row: &[f32], terms: &Weight| terms.iter().fold(0.0, |sum, &(from, factor)| sum + row[from] * factor);
        rows.chunks(before).flat_map(|row| weights.iter().map(move |terms| sum(row, terms))).collect()
    };
    for defaults in scene.nodes[node].weights.iter_mut().chain([&mut mesh.weights]) {
        *defaults = convert(defaults);
    }
    let channels = clips.iter_mut().flat_map(|clip| &mut clip.channels);
    for channel in channels.filter(|channel| channel.target == Target::Weights(node)) {
        channel.values = convert(&channel.values).into();
    }
}

/// Rounds each target's positions to half floats, and adds a target with what the rounding took.
fn add_remainders(mesh: &mut Mesh, targets: &[usize], weights: &mut Vec<Weight>) {
    for &target in targets {
        for primitive in &mut mesh.primitives {
            let mut remainder = Attributes::new();
            if let Some(offsets) = primitive.targets[target].get_mut("POSITION") {
                let values = offsets.values.iter().map(|&value| value - to_half_float(value)).collect();
                remainder.insert("POSITION".into(), Attribute { width: offsets.width, values });
                offsets.values = offsets.values.iter().map(|&value| to_half_float(value)).collect();
            }
            primitive.targets.push(remainder);
        }
        weights.push(weights[target].clone());
    }
}

/// An offset `d` no longer than 2 is the sum of two unit vectors. Two targets with those as their normals add
/// `d - 2n` to a base normal `n`. One last target, whose normal is `-n`, adds `-2n`: at minus the sum of the pairs'
/// weights, it gives back what they took.
fn add_unit_pairs(mesh: &mut Mesh, targets: &[usize], weights: &mut Vec<Weight>) {
    let scales: Vec<_> = targets.iter().map(|&target| (longest_direction(mesh, target) / 2.0).max(1.0)).collect();
    for primitive in &mut mesh.primitives {
        let mut added = vec![Attributes::new(); targets.len() + 1];
        for (&target, scale) in targets.iter().zip(&scales) {
            for offsets in primitive.targets[target].values_mut() {
                offsets.values = offsets.values.iter().map(|value| value / scale).collect();
            }
        }
        for name in DIRECTIONS {
            let Some(bases) = base_directions(primitive, name).map(Vec::from_iter) else { continue };
            let offsets = targets.iter().map(|&target| Some(primitive.targets[target].get(name)?.vectors()?.to_vec()));
            let Some(offsets) = offsets.collect::<Option<Vec<_>>>() else { continue };
            // A direction that none of them turns keeps offsets of zero, which a sparse accessor leaves out.
            let is_turned: Vec<_> =
                (0..bases.len()).map(|vertex| offsets.iter().any(|offsets| offsets[vertex] != Vec3::ZERO)).collect();
            let pointing = |direction: &dyn Fn(usize) -> Vec3| {
                let offset = |vertex| if is_turned[vertex] { direction(vertex) - bases[vertex] } else { Vec3::ZERO };
                Attribute::from_vectors(&(0..bases.len()).map(offset).collect::<Vec<Vec3>>())
            };
            for ((&target, offsets), second) in targets.iter().zip(&offsets).zip(&mut added) {
                primitive.targets[target].insert(name.into(), pointing(&|vertex| unit_pair(offsets[vertex])[0]));
                second.insert(name.into(), pointing(&|vertex| unit_pair(offsets[vertex])[1]));
            }
            added[targets.len()].insert(name.into(), pointing(&|vertex| -bases[vertex]));
        }
        primitive.targets.extend(added);
    }
    for (&target, &scale) in targets.iter().zip(&scales) {
        weights[target] = vec![(target, scale)];
        weights.push(vec![(target, scale)]);
    }
    weights.push(targets.iter().zip(&scales).map(|(&target, scale)| (target, -scale)).collect());
}

fn longest_direction(mesh: &Mesh, target: usize) -> f32 {
    let parts = mesh.primitives.iter().flat_map(|primitive| DIRECTIONS.map(|name| primitive.targets[target].get(name)));
    parts.flatten().filter_map(Attribute::vectors).flatten().map(|offset| offset.length()).fold(0.0, f32::max)
}

/// Two unit vectors with this sum, which is no longer than 2.
fn unit_pair(sum: Vec3) -> [Vec3; 2] {
    let half = sum / 2.0;
    let across = half.normalize_or(Vec3::Z).any_orthonormal_vector() * (1.0 - half.length_squared()).max(0.0).sqrt();
    [half + across, half - across]
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn a_pair_is_unit_and_has_its_sum(lanes in proptest::array::uniform3(-2.0_f32..2.0), exponent in -40..2) {
        let sum = (Vec3::from(lanes) * 2.0_f32.powi(exponent)).clamp_length_max(2.0);
        let [first, second] = unit_pair(sum);
        proptest::prop_assert!(first.is_normalized() && second.is_normalized() && (first + second).distance(sum) < 1e-6);
    }
}
