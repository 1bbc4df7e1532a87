//! The expression tree that gives one animated value at any time.

use std::sync::Arc;

use glam::{DQuat, DVec4};
use rigbake_math::orientation::EulerOrder;
use rigbake_scene::Channel;

use super::blend::Blend;
use super::travel::Travel;
use crate::{Fault, Pose, Signal, Slot};

/// Where a slot's value comes from in one clip. Values travel as four lanes; the slot knows their type.
pub(crate) enum Source {
    Constant(DVec4),
    /// Imported keys, this many numbers wide.
    Channel(Channel, usize),
    /// A signal, and what to multiply it by.
    Signal(Signal, f64),
    /// A base clip's source, which starts again after this many seconds.
    Repeated(Arc<Source>, f64),
    /// A source read this many seconds ahead.
    Shifted(Arc<Source>, f64),
    /// A source that repeats after this many seconds, and what each finished round adds to it.
    Carried(Arc<Source>, f64, DVec4),
    /// A layer over what is beneath it.
    Blend(Blend),
    /// A position once root motion has moved the travel.
    Travelled {
        travel: Arc<Travel>,
        of_carrier: bool,
    },
    /// A whole value with some of its lanes replaced.
    Components(Arc<Source>, [Option<Arc<Source>>; 4]),
    /// The rotation for angles.
    FromEuler(Arc<Source>),
    /// The angles for a rotation.
    ToEuler(Arc<Source>),
}

/// How many rounds are over. The end of each is its last pose, not the next one's first. Periods are single precision.
fn rounds(time: f64, period: f64) -> f64 {
    (time / period - 1e-6).floor().max(0.0)
}

impl Source {
    pub(crate) fn at(&self, pose: &Pose, time: f64) -> Result<DVec4, Fault> {
        Ok(match self {
            Self::Constant(lanes) => *lanes,
            Self::Channel(channel, width) => {
                let mut lanes = [0.0, 0.0, 0.0, 1.0];
                channel.sample(time, &mut lanes[..*width]);
                lanes.into()
            }
            Self::Signal(signal, factor) => signal.at(pose, time)?.lanes() * *factor,
            Self::Repeated(inner, period) => inner.at(pose, (time - rounds(time, *period) * period).min(*period))?,
            Self::Shifted(inner, seconds) => inner.at(pose, time + seconds)?,
            Self::Carried(inner, period, stride) => inner.at(pose, time)? + *stride * rounds(time, *period),
            Self::Blend(blend) => blend.at(pose, time)?,
            Self::Travelled { travel, of_carrier } => travel.position(*of_carrier, pose, time)?,
            Self::Components(whole, parts) => {
                let mut lanes = whole.at(pose, time)?;
                for (lane, part) in parts.iter().enumerate() {
                    if let Some(part) = part {
                        lanes[lane] = part.at(pose, time)?.x;
                    }
                }
                lanes
            }
            Self::FromEuler(angles) => EulerOrder::DEFAULT.to_rotation(angles.at(pose, time)?.truncate()).into(),
            Self::ToEuler(rotation) => {
                let rotation = DQuat::from_vec4(rotation.at(pose, time)?);
                EulerOrder::DEFAULT.to_degrees(rotation).extend(0.0)
            }
        })
    }

    /// Adds the slots that must be evaluated first.
    pub(crate) fn reads(&self, slots: &mut Vec<Slot>) {
        match self {
            Self::Constant(_) | Self::Channel(..) => {}
            Self::Signal(signal, _) => signal.reads(slots),
            Self::Blend(blend) => blend.reads(slots),
            Self::Travelled { travel, .. } => travel.reads(slots),
            Self::Repeated(inner, _)
            | Self::Shifted(inner, _)
            | Self::Carried(inner, ..)
            | Self::FromEuler(inner)
            | Self::ToEuler(inner) => inner.reads(slots),
            Self::Components(whole, parts) => parts.iter().flatten().chain([whole]).for_each(|part| part.reads(slots)),
        }
    }

    /// The angles behind a rotation's source, when it was given as angles.
    pub(crate) fn given_angles(&self) -> Option<Arc<Self>> {
        match self {
            Self::FromEuler(angles) => Some(angles.clone()),
            Self::Repeated(inner, period) => Some(Arc::new(Self::Repeated(inner.given_angles()?, *period))),
            _ => None,
        }
    }

    /// The angles of a rotation's source.
    pub(crate) fn angles(self: &Arc<Self>) -> Arc<Self> {
        self.given_angles().unwrap_or_else(|| Arc::new(Self::ToEuler(self.clone())))
    }

    /// The same source with one lane replaced.
    pub(crate) fn with_component(self: &Arc<Self>, lane: usize, part: Arc<Self>) -> Arc<Self> {
        let (whole, mut parts) = match &**self {
            Self::Components(whole, parts) => (whole.clone(), parts.clone()),
            _ => (self.clone(), Default::default()),
        };
        parts[lane] = Some(part);
        Arc::new(Self::Components(whole, parts))
    }
}
