//! Mirrors imported keys, each for itself.

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec4;
use rigbake_scene::{Channel, Interpolation, Target};

use super::{Mirror, ValueMap, parts};

impl Mirror<'_> {
    /// `None` when a morph target's twin is on another mesh, whose keys may be at other times.
    pub fn channels(&self, channels: &[Channel]) -> Option<Vec<Channel>> {
        let given: BTreeMap<_, _> = channels.iter().map(|channel| (channel.target.clone(), channel)).collect();
        let transforms = channels.iter().filter(|channel| !matches!(channel.target, Target::Weights(_)));
        let animated: BTreeSet<_> = transforms.filter_map(|channel| channel.target.node()).collect();
        let mut mirrored: BTreeMap<_, _> =
            given.iter().map(|(target, &channel)| (target.clone(), channel.clone())).collect();
        for it in self.nodes(|node| animated.contains(&node)) {
            let twin_rests = parts(self.skeleton.scene.nodes[it.twin].rest);
            for (part, target) in [Target::Translation, Target::Rotation, Target::Scale].into_iter().enumerate() {
                let (map, is_rotation) = (&it.maps[part], part == 1);
                let at_rest = map.apply(twin_rests[part]);
                let channel = match given.get(&target(it.twin)) {
                    Some(channel) => mapped(channel, map),
                    None if it.rests[part] => {
                        mirrored.remove(&target(it.node));
                        continue;
                    }
                    None => {
                        let values = at_rest.as_vec4().to_array()[..3 + usize::from(is_rotation)].into();
                        let (target, times) = (target(it.node), [0.0].into());
                        Channel { target, interpolation: Interpolation::Linear, times, values, source: None }
                    }
                };
                mirrored.insert(target(it.node), Channel { target: target(it.node), ..channel });
            }
        }
        for channel in mirrored.values_mut() {
            let Target::Weights(node) = channel.target else { continue };
            let twins =
                (0..channel.width()).map(|target| Some(self.morph_twin(node, target)).filter(|twin| twin.0 == node));
            let twins: Vec<_> = twins.collect::<Option<_>>()?;
            channel.values = channel
                .values
                .chunks(twins.len().max(1))
                .flat_map(|row| twins.iter().map(|twin| row[twin.1]))
                .collect();
        }
        Some(mirrored.into_values().collect())
    }
}

fn mapped(channel: &Channel, map: &ValueMap) -> Channel {
    let width = channel.width();
    let values = channel.values.chunks(width).enumerate().flat_map(|(index, row)| {
        let mut lanes = Vec4::ZERO;
        lanes.as_mut()[..width].copy_from_slice(row);
        let is_slope = channel.interpolation == Interpolation::CubicSpline && index % 3 != 1;
        let lanes = if is_slope { map.linear * lanes.as_dvec4() } else { map.apply(lanes.as_dvec4()) };
        lanes.as_vec4().to_array().into_iter().take(width)
    });
    Channel { values: values.collect(), ..channel.clone() }
}
