//! Rounds each kind of vertex attribute to values that the writer can store in few bits.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;
use rigbake_scene::grids::{self, BYTE, SHORT, UNSIGNED_SHORT};
use rigbake_scene::{Attribute, Mesh, Primitive};

/// The steps in one unit of a texture coordinate under meshopt. Rounding is half a texel of an image this wide.
const TEXTURE_STEPS: f32 = 4096.0;
/// The steps in one unit of what a morph target adds to a normal, under meshopt.
const NORMAL_OFFSET_STEPS: f32 = 512.0;
/// How many times as many steps a fine tolerance gets.
const FINE_FACTOR: f32 = 16.0;

/// What decides the grids of the attributes that the tolerance does not measure.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    pub(super) is_fine: bool,
    /// Whether meshopt's filters can be used, which store any multiple of a power of two.
    pub(super) has_filters: bool,
}

impl Precision {
    fn steps(self, usual: f32) -> f32 {
        if self.is_fine { usual * FINE_FACTOR } else { usual }
    }
}

/// With its positions at most `step` apart, and its normals, tangents, skin weights and morph targets rounded too.
pub(super) fn with_rounded_shape(mesh: &Mesh, step: f32, weight_steps: f32, precision: Precision) -> Mesh {
    let mut mesh = mesh.clone();
    let is_skinned = mesh.primitives.iter().all(|primitive| primitive.attributes.contains_key("JOINTS_0"));
    let reach = mesh.bounds().map_or(0.0, |bounds| bounds.min.abs().max(bounds.max.abs()).max_element()) as f32;
    // Without a filter, integers need a scale, and only a skin has room for one that moves no node.
    let position_steps = if precision.has_filters || is_skinned {
        Some(1.0 / step)
    } else if step >= 1.0 && reach <= SHORT {
        Some(1.0)
    } else {
        (reach <= 1.0 && step * SHORT >= 1.0).then_some(SHORT)
    };
    let offset_steps = if precision.has_filters { precision.steps(NORMAL_OFFSET_STEPS) } else { SHORT };
    let mut known = Shared::default();
    for primitive in &mut mesh.primitives {
        round_weights(primitive, weight_steps);
        for (name, attribute) in &mut primitive.attributes {
            match (name.as_str(), position_steps) {
                ("POSITION", Some(steps)) => known.replace(name, attribute, |it| on_grid(it, steps)),
                ("NORMAL" | "TANGENT", _) => known.replace(name, attribute, |it| directions(it, precision)),
                _ => {}
            }
        }
        for (name, attribute) in primitive.targets.iter_mut().flatten() {
            match (name.as_str(), position_steps) {
                ("POSITION", Some(steps)) => known.replace(name, attribute, |it| on_grid(it, steps)),
                ("NORMAL" | "TANGENT", _) => known.replace(name, attribute, |it| on_grid(it, offset_steps)),
                _ => {}
            }
        }
    }
    mesh
}

/// Rounds texture coordinates and colours.
pub(super) fn round_surface(mesh: &mut Mesh, precision: Precision) {
    let mut known = Shared::default();
    for (name, attribute) in mesh.primitives.iter_mut().flat_map(|primitive| &mut primitive.attributes) {
        let is_coordinate = name.starts_with("TEXCOORD_");
        if is_coordinate && precision.has_filters {
            known.replace(name, attribute, |it| on_grid(it, precision.steps(TEXTURE_STEPS)));
        } else if (is_coordinate || name.starts_with("COLOR_"))
            && attribute.values.iter().all(|it| (0.0..=1.0).contains(it))
        {
            known.replace(name, attribute, |it| on_grid(it, UNSIGNED_SHORT));
        }
    }
}

/// What each array has become, since many primitives may share one. It holds the old, so that no address is reused.
#[derive(Default)]
struct Shared(HashMap<(String, *const f32), [Arc<[f32]>; 2]>);

impl Shared {
    fn replace(&mut self, name: &str, attribute: &mut Attribute, round: impl FnOnce(&Attribute) -> Arc<[f32]>) {
        let known = self.0.entry((name.into(), attribute.values.as_ptr()));
        attribute.values = known.or_insert_with(|| [attribute.values.clone(), round(attribute)])[1].clone();
    }
}

fn on_grid(attribute: &Attribute, steps: f32) -> Arc<[f32]> {
    let round = |&value: &f32| Some(grids::round_to(value, steps)).filter(|it| it.is_finite()).unwrap_or(value);
    attribute.values.iter().map(round).collect()
}

/// A tangent keeps its handedness.
fn directions(attribute: &Attribute, precision: Precision) -> Arc<[f32]> {
    let rows = attribute.values.chunks_exact(attribute.width).flat_map(|row| {
        let unit = Vec3::from_slice(row).normalize_or_zero().to_array();
        let rounded = if precision.has_filters && !precision.is_fine {
            grids::round_direction(unit)
        } else {
            unit.map(|lane| grids::round_to(lane, if precision.is_fine { SHORT } else { BYTE }))
        };
        rounded.into_iter().chain(row[3..].iter().copied())
    });
    rows.collect()
}

/// Each vertex's weights still sum to exactly 1. A primitive with more than four a vertex keeps its own.
fn round_weights(primitive: &mut Primitive, steps: f32) {
    let attribute = |name: &str| primitive.attributes.get(name);
    let (Some(joints), Some(weights), None) = (attribute("JOINTS_0"), attribute("WEIGHTS_0"), attribute("WEIGHTS_1"))
    else {
        return;
    };
    let (mut joints, mut weights) = (joints.values.to_vec(), weights.values.to_vec());
    for (joints, weights) in joints.chunks_exact_mut(4).zip(weights.chunks_exact_mut(4)) {
        let total: f64 = weights.iter().map(|weight| f64::from(weight.max(0.0))).sum();
        if total <= 0.0 {
            continue;
        }
        let exact = [0, 1, 2, 3].map(|slot| f64::from(weights[slot].max(0.0)) / total * f64::from(steps));
        let (mut counts, mut order) = (exact.map(|count| count.floor() as f32), [0, 1, 2, 3]);
        // The joint breaks a tie, so that copies of a vertex agree whatever the order of their joints.
        order.sort_by(|&a, &b| exact[b].fract().total_cmp(&exact[a].fract()).then(joints[a].total_cmp(&joints[b])));
        let missing = steps - counts.iter().sum::<f32>();
        order.into_iter().take(missing as usize).for_each(|slot| counts[slot] += 1.0);
        for (slot, count) in counts.into_iter().enumerate() {
            (joints[slot], weights[slot]) = if count > 0.0 { (joints[slot], count / steps) } else { (0.0, 0.0) };
        }
    }
    for (name, values) in [("JOINTS_0", joints), ("WEIGHTS_0", weights)] {
        primitive.attributes.insert(name.into(), Attribute { width: 4, values: values.into() });
    }
}
