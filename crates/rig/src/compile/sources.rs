//! All of a clip's animated values, by slot.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec4;
use rigbake_motion::Cut;
use rigbake_scene::{Channel, Clip, Target};

use super::Source;
use crate::{Assignment, Blueprint, Origin, Slot};

/// The source of each value that is not at rest in a clip, with the script line that last keyed or drove it.
/// Angles are kept under their node's rotation.
#[derive(Clone, Default)]
pub(crate) struct Sources(pub(crate) BTreeMap<Slot, (Arc<Source>, Option<Origin>)>);

impl Sources {
    /// What an imported clip animates.
    pub(crate) fn imported(clip: &Clip, blueprint: &Blueprint) -> Self {
        let mut sources = BTreeMap::new();
        let mut add = |slot, channel: Channel| {
            let width = channel.width();
            sources.insert(slot, (Arc::new(Source::Channel(channel, width)), None));
        };
        for channel in &clip.channels {
            match &channel.target {
                Target::Translation(node) => add(Slot::Position(*node), channel.clone()),
                Target::Rotation(node) => add(Slot::Rotation(*node), channel.clone()),
                Target::Scale(node) => add(Slot::Scale(*node), channel.clone()),
                Target::Weights(node) => {
                    for target in 0..channel.width() {
                        let values = channel.values.iter().skip(target).step_by(channel.width()).copied().collect();
                        add(Slot::Morph(*node, target), Channel { values, ..channel.clone() });
                    }
                }
                Target::Pointer(pointer) => {
                    if let Some(variable) = blueprint.pointer_variable(pointer).filter(|_| channel.width() <= 4) {
                        add(Slot::Variable(variable), channel.clone());
                    }
                }
                Target::Foreign => {}
            }
        }
        Self(sources)
    }

    /// The same motion, starting again after each `period`.
    pub(crate) fn repeated(&self, period: f64) -> Self {
        if period > 0.0 { self.wrapped(|inner| Source::Repeated(inner, period)) } else { self.clone() }
    }

    /// A part of the same motion.
    pub(crate) fn cut(&self, cut: Cut) -> Self {
        self.wrapped(|inner| Source::Retimed { inner, origin: cut.origin(), speed: cut.speed, end: cut.to })
    }

    pub(crate) fn wrapped(&self, wrap: impl Fn(Arc<Source>) -> Source) -> Self {
        let each =
            self.0.iter().map(|(slot, (source, origin))| (*slot, (Arc::new(wrap(source.clone())), origin.clone())));
        Self(each.collect())
    }

    /// A slot's source, which is its rest value unless something animates it.
    pub(crate) fn get(&self, slot: Slot, blueprint: &Blueprint) -> Arc<Source> {
        if let Some((source, _)) = self.0.get(&slot) {
            return source.clone();
        }
        let nodes = &blueprint.scene.nodes;
        Arc::new(Source::Constant(match slot {
            Slot::Euler(node) => return self.get(Slot::Rotation(node), blueprint).angles(),
            Slot::Variable(variable) => blueprint.variables[variable].rest.lanes(),
            Slot::Position(node) => nodes[node].rest.translation.extend(0.0),
            Slot::Rotation(node) => nodes[node].rest.rotation.into(),
            Slot::Scale(node) => nodes[node].rest.scale.extend(0.0),
            Slot::Morph(node, target) => {
                DVec4::X * blueprint.scene.rest_weights(node).get(target).map_or(0.0, |w| f64::from(*w))
            }
            Slot::WorldPosition(_) | Slot::WorldRotation(_) | Slot::AnimatedPosition(_) | Slot::AnimatedRotation(_) => {
                DVec4::ZERO
            }
        }))
    }

    /// Lays assignments over what is there.
    pub(crate) fn assign(&mut self, assignments: &[Assignment], blueprint: &Blueprint) {
        for Assignment { property, signal, origin } in assignments {
            let mut source = Arc::new(Source::Signal(signal.clone(), 1.0 / property.unit));
            if let Some(lane) = property.component {
                source = self.get(property.slot, blueprint).with_component(lane, source);
            }
            let (slot, source) = match property.slot {
                Slot::Euler(node) => (Slot::Rotation(node), Arc::new(Source::FromEuler(source))),
                slot => (slot, source),
            };
            self.0.insert(slot, (source, origin.clone()));
        }
    }
}
