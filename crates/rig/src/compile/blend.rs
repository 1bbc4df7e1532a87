//! One layer's effect on each slot.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use glam::{DQuat, DVec3, DVec4};
use rigbake_math::orientation::slerp;

use super::key_times::{KeyTimes, Window};
use super::travel_blend::TravelBlend;
use super::{Source, Sources};
use crate::{Blueprint, Fault, Layer, Pose, Slot, ValueType};

/// How two values of a slot combine.
#[derive(Clone, Copy)]
enum BlendRule {
    Sum,
    Scale,
    Rotation,
}

/// A layer's source over the source beneath it.
pub(crate) struct Blend {
    under: Arc<Source>,
    over: Arc<Source>,
    layer: Arc<Layer>,
    /// Of the layer's clip.
    duration: f64,
    mask_weight: f64,
    rule: BlendRule,
    /// What an additive layer is measured from.
    first: Option<DVec4>,
    /// For a position that travels, once the whole clip is mixed.
    pub(super) travel_blend: OnceLock<TravelBlend>,
}

impl Blend {
    fn weight(&self, pose: &Pose, time: f64) -> Result<f64, Fault> {
        let weight = self.mask_weight * self.layer.presence(time, self.duration);
        Ok(if weight == 0.0 { 0.0 } else { weight * self.layer.weight.at(pose, time)?.lanes().x })
    }

    fn over(&self, pose: &Pose, time: f64) -> Result<DVec4, Fault> {
        let elapsed = (time - self.layer.start).max(0.0) * self.layer.speed;
        self.over.at(pose, if self.layer.looping { elapsed } else { elapsed.min(self.duration) })
    }

    /// For a position: what is beneath, the weight, and the shift that a weight of 1 would give.
    pub(super) fn parts(&self, pose: &Pose, time: f64) -> Result<(DVec4, f64, DVec3), Fault> {
        let under = self.under.at(pose, time)?;
        Ok((under, self.weight(pose, time)?, (self.over(pose, time)? - self.first.unwrap_or(under)).truncate()))
    }

    pub(super) fn at(&self, pose: &Pose, time: f64) -> Result<DVec4, Fault> {
        if let Some(travel_blend) = self.travel_blend.get() {
            let (under, weight, gap) = self.parts(pose, time)?;
            return Ok(under + travel_blend.shift(time, weight, gap).extend(0.0));
        }
        let (under, weight) = (self.under.at(pose, time)?, self.weight(pose, time)?);
        if weight == 0.0 {
            return Ok(under);
        }
        let over = self.over(pose, time)?;
        let turn = |lanes| DQuat::from_vec4(lanes).normalize();
        Ok(match (self.rule, self.first) {
            (BlendRule::Rotation, None) => slerp(turn(under), turn(over), weight).into(),
            (BlendRule::Rotation, Some(first)) => {
                (turn(under) * slerp(DQuat::IDENTITY, turn(first).inverse() * turn(over), weight)).into()
            }
            (_, None) => under.lerp(over, weight),
            (BlendRule::Sum, Some(first)) => under + (over - first) * weight,
            (BlendRule::Scale, Some(first)) => {
                // A scale that starts from nothing has no ratio, so its change is added.
                let unit = DVec4::select(first.abs().cmpgt(DVec4::splat(1e-12)), under / first, DVec4::ONE);
                under + (over - first) * unit * weight
            }
        })
    }

    pub(super) fn key_times(&self, found: &mut KeyTimes, window: Window) -> Option<()> {
        let Layer { start, speed, fade, looping, .. } = *self.layer;
        let end = if looping || speed == 0.0 { f64::INFINITY } else { start + self.duration / speed };
        found.add(&[start, start + fade, end - fade, end], window)?;
        self.layer.weight.key_times(&mut |times| found.add(times, window))?;
        found.visit(&self.under, window)?;
        let played = (end.min(window.end) - start) * speed;
        let over = Window { start: window.start + start * window.scale, scale: window.scale / speed, end: played };
        if played > 0.0 { found.visit(&self.over, over) } else { Some(()) }
    }

    pub(super) fn reads(&self, slots: &mut Vec<Slot>) {
        self.under.reads(slots);
        self.over.reads(slots);
        self.layer.weight.reads(slots);
    }
}

impl Sources {
    /// Blends `over` in, which lasts `duration`. An additive layer is measured from the `reference`, which comes
    /// with the pose of its first frame.
    pub(super) fn blend(
        &mut self,
        layer: &Layer,
        over: &Sources,
        duration: f64,
        reference: Option<(&Sources, &Pose)>,
        blueprint: &Blueprint,
    ) -> Result<(), Fault> {
        let shared = Arc::new(layer.clone());
        for (slot, mask_weight) in masked_slots(layer, over, blueprint) {
            let (source, origin) = &over.0[&slot];
            let rule = match slot {
                Slot::Rotation(_) => BlendRule::Rotation,
                Slot::Variable(index) if blueprint.variables[index].rest.value_type() == ValueType::Rotation => {
                    BlendRule::Rotation
                }
                Slot::Scale(_) => BlendRule::Scale,
                _ => BlendRule::Sum,
            };
            let first = reference
                .map(|(sources, pose)| sources.get(slot, blueprint).at(pose, 0.0))
                .transpose()
                .map_err(|fault| fault.at(origin))?;
            let under = self.get(slot, blueprint);
            let (over, layer, travel_blend) = (source.clone(), shared.clone(), OnceLock::new());
            let blend = Blend { under, over, layer, duration, mask_weight, rule, first, travel_blend };
            self.0.insert(slot, (Arc::new(Source::Blend(blend)), shared.origin.clone()));
        }
        Ok(())
    }
}

/// The slots that the mask lets through, with their weights. Variables pass when a slot that passes reads them.
fn masked_slots(layer: &Layer, over: &Sources, blueprint: &Blueprint) -> BTreeMap<Slot, f64> {
    let Some(mask) = &layer.mask else { return over.0.keys().map(|slot| (*slot, 1.0)).collect() };
    let of_nodes = over.0.keys().filter_map(|&slot| match slot {
        Slot::Position(node) | Slot::Rotation(node) | Slot::Scale(node) | Slot::Morph(node, _) => {
            Some((slot, *blueprint.scene.lineage(node).find_map(|above| mask.get(&above))?))
        }
        _ => None,
    });
    let mut masked_slots: BTreeMap<_, _> = of_nodes.filter(|(_, mask_weight)| *mask_weight > 0.0).collect();
    let mut read = Vec::new();
    masked_slots.keys().for_each(|slot| over.0[slot].0.reads(&mut read));
    while let Some(slot) = read.pop() {
        if let (Slot::Variable(_), Some((source, _))) = (slot, over.0.get(&slot))
            && masked_slots.insert(slot, 1.0).is_none()
        {
            source.reads(&mut read);
        }
    }
    masked_slots
}
