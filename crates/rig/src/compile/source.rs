//! The expression tree that gives one animated value at any time.

use std::sync::Arc;

use glam::{DQuat, DVec4};
use rigbake_math::Trs;
use rigbake_math::orientation::EulerOrder;
use rigbake_motion::ValueMap;
use rigbake_scene::Channel;

use super::blend::Blend;
use super::laps::Laps;
use super::seam::Seam;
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
    /// A source read at `origin + speed * time`, up to its own time `end`.
    Retimed {
        inner: Arc<Source>,
        origin: f64,
        speed: f64,
        end: f64,
    },
    /// A source read at the time that a signal gives.
    Warped(Arc<Source>, Signal),
    /// The source of the other side, mirrored.
    Mirrored(Arc<Source>, Box<ValueMap>),
    /// A source with the correction that closes its loop.
    Closed(Arc<Source>, Box<Seam>),
    /// A repeated position or rotation, turned and moved by the rounds before.
    Lapped {
        laps: Arc<Laps>,
        is_rotation: bool,
    },
    /// A source that repeats after this many seconds, and what each finished round adds to it.
    Carried(Arc<Source>, f64, DVec4),
    /// A layer over what is beneath it.
    Blend(Blend),
    /// A position or rotation once root motion has moved the travel.
    Travelled {
        travel: Arc<Travel>,
        of_carrier: bool,
        is_rotation: bool,
    },
    /// A whole value with some of its lanes replaced.
    Components(Arc<Source>, [Option<Arc<Source>>; 4]),
    /// The rotation for angles.
    FromEuler(Arc<Source>),
    /// The angles for a rotation.
    ToEuler(Arc<Source>),
}

/// How many rounds are over. The end of each is its last pose, not the next one's first. Periods are single precision.
pub(super) fn rounds(time: f64, period: f64) -> f64 {
    (time / period - 1e-6).floor().max(0.0)
}

fn sample(channel: &Channel, width: usize, time: f64) -> DVec4 {
    let mut lanes = [0.0, 0.0, 0.0, 1.0];
    channel.sample(time, &mut lanes[..width]);
    lanes.into()
}

fn part(local: Trs, is_rotation: bool) -> DVec4 {
    if is_rotation { local.rotation.into() } else { local.translation.extend(0.0) }
}

impl Source {
    pub(crate) fn at(&self, pose: &Pose, time: f64) -> Result<DVec4, Fault> {
        Ok(match self {
            Self::Constant(lanes) => *lanes,
            Self::Channel(channel, width) => sample(channel, *width, time),
            Self::Signal(signal, factor) => signal.at(pose, time)?.lanes() * *factor,
            Self::Repeated(inner, period) => inner.at(pose, (time - rounds(time, *period) * period).min(*period))?,
            Self::Retimed { inner, origin, speed, end } => inner.at(pose, (origin + speed * time).clamp(0.0, *end))?,
            Self::Warped(inner, signal) => inner.at(pose, signal.at(pose, time)?.lanes().x.max(0.0))?,
            Self::Mirrored(inner, map) => map.apply(inner.at(pose, time)?),
            Self::Closed(inner, seam) => seam.correct(inner.at(pose, time)?, time),
            Self::Lapped { laps, is_rotation } => part(laps.local(pose, time)?, *is_rotation),
            Self::Carried(inner, period, stride) => inner.at(pose, time)? + *stride * rounds(time, *period),
            Self::Blend(blend) => blend.at(pose, time)?,
            Self::Travelled { travel, of_carrier, is_rotation } => {
                part(travel.local(*of_carrier, pose, time)?, *is_rotation)
            }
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

    /// Its value, if it is imported keys that are all the same.
    pub(super) fn held_keys(&self) -> Option<DVec4> {
        let Self::Channel(channel, width) = self else { return None };
        channel.is_held().then(|| sample(channel, *width, 0.0))
    }

    /// Adds the slots that must be evaluated first.
    pub(crate) fn reads(&self, slots: &mut Vec<Slot>) {
        match self {
            Self::Constant(_) | Self::Channel(..) => {}
            Self::Signal(signal, _) => signal.reads(slots),
            Self::Blend(blend) => blend.reads(slots),
            Self::Travelled { travel, .. } => travel.sources().for_each(|source| source.reads(slots)),
            Self::Lapped { laps, .. } => laps.sources().for_each(|source| source.reads(slots)),
            Self::Warped(inner, signal) => {
                inner.reads(slots);
                signal.reads(slots);
            }
            Self::Repeated(inner, _)
            | Self::Retimed { inner, .. }
            | Self::Mirrored(inner, _)
            | Self::Closed(inner, _)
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
            &Self::Retimed { ref inner, origin, speed, end } => {
                Some(Arc::new(Self::Retimed { inner: inner.given_angles()?, origin, speed, end }))
            }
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
