//! Makes each vertex's skin weights sum to one. Engines differ on any other sum, so the rig and the output both get
//! the repaired weights.

use std::collections::HashMap;
use std::sync::Arc;

use rigbake_scene::Primitive;
use serde_json::Value;

use super::arrays::Arrays;
use crate::accessor::{Semantic, Usage};
use crate::extensions::DRACO;
use crate::json::{Checked, Json};

/// How far rounding alone can take a sum of floats from 1.
const ROUNDING: f64 = 5e-7;

/// `WEIGHTS_0`, `WEIGHTS_1` and so on, with four numbers for each vertex.
type Sets = Vec<Arc<[f32]>>;

/// The result for each list of accessors, since primitives may share them.
#[derive(Default)]
pub(super) struct Normalizer(HashMap<Vec<usize>, Sets>);

impl Normalizer {
    pub(super) fn apply(&mut self, primitive: &mut Primitive, json: &Value, arrays: &mut Arrays) -> Checked<()> {
        let has_set = |set: &usize| {
            ["JOINTS", "WEIGHTS"].iter().all(|stem| primitive.attributes.contains_key(&format!("{stem}_{set}")))
        };
        let names: Vec<_> = (0..).take_while(has_set).map(|set| format!("WEIGHTS_{set}")).collect();
        if names.is_empty() {
            return Ok(());
        }
        let mut sets: Sets = names.iter().map(|name| primitive.attributes[name].values.clone()).collect();
        if json.extension(DRACO).is_some() {
            // The stream may be kept as it is, so its weights must keep their proportions.
            sets = normalized(&sets, None).unwrap_or(sets);
        } else {
            let references = || names.iter().map(|name| &json["attributes"][name]);
            let key = references().map(Json::unsigned).collect::<Checked<Vec<_>>>()?;
            if let Some(known) = self.0.get(&key) {
                sets = known.clone();
            } else {
                let steps = references().map(|reference| {
                    let accessor = arrays.accessor(reference, Usage::Vertex(Semantic::Weights))?;
                    Ok(accessor.component.weight_steps().filter(|_| accessor.normalized))
                });
                let steps = steps.collect::<Checked<Vec<_>>>()?;
                if let Some(repaired) = normalized(&sets, steps[0].filter(|_| steps.iter().all(|it| *it == steps[0]))) {
                    arrays.context.reserve(repaired.len() * repaired[0].len(), 4, json)?;
                    sets = repaired;
                }
                self.0.insert(key, sets.clone());
            }
        }
        for (name, values) in names.into_iter().zip(sets) {
            primitive.attributes.entry(name).and_modify(|attribute| attribute.values = values);
        }
        Ok(())
    }
}

/// `None` when every vertex sums to 1 already. With `steps`, each weight stays a whole multiple of `1 / steps`.
fn normalized(sets: &Sets, steps: Option<f32>) -> Option<Sets> {
    let row = |vertex: usize| sets.iter().flat_map(move |set| &set[4 * vertex..][..4]).map(|it| f64::from(it.max(0.0)));
    let mut wrong =
        (0..sets[0].len() / 4).filter(|&vertex| (row(vertex).sum::<f64>() - 1.0).abs() > ROUNDING).peekable();
    wrong.peek()?;
    let mut repaired: Vec<_> = sets.iter().map(|set| set.to_vec()).collect();
    for vertex in wrong {
        let mut weights: Vec<_> = row(vertex).collect();
        let total: f64 = weights.iter().sum();
        if total > 0.0 {
            weights.iter_mut().for_each(|weight| *weight /= total);
        } else {
            // A vertex with no weight follows its first joint.
            weights[0] = 1.0;
        }
        let weights =
            steps.map_or_else(|| weights.iter().map(|it| *it as f32).collect(), |it| apportioned(&weights, it));
        repaired.iter_mut().zip(weights.chunks(4)).for_each(|(set, four)| set[4 * vertex..][..4].copy_from_slice(four));
    }
    Some(repaired.into_iter().map(Into::into).collect())
}

/// Rounds weights that sum to 1 to whole steps with the same sum, by the largest remainder method.
fn apportioned(weights: &[f64], steps: f32) -> Vec<f32> {
    let exact: Vec<_> = weights.iter().map(|weight| weight * f64::from(steps)).collect();
    let mut counts: Vec<_> = exact.iter().map(|count| count.floor() as f32).collect();
    let mut order: Vec<_> = (0..exact.len()).collect();
    order.sort_by(|&a, &b| exact[b].fract().total_cmp(&exact[a].fract()));
    let missing = steps - counts.iter().sum::<f32>();
    order.into_iter().take(missing as usize).for_each(|index| counts[index] += 1.0);
    counts.into_iter().map(|count| count / steps).collect()
}
