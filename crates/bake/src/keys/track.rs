//! The samples of one animated property, and how to interpolate and compare its values.

use std::f64::consts::FRAC_PI_2;
use std::sync::OnceLock;

use glam::{DQuat, DVec3};
use rigbake_math::orientation::{angle_between, slerp_keys};
use rigbake_rig::{Pose, Property, RigClip, Slot, ValueType};
use rigbake_scene::{Channel, Target};

use crate::channels::{held_channel, rest_value};
use crate::context::Context;
use crate::engines::{lerp_rotation, sample_lerped};

/// One target's exact value at each sample of a clip.
pub(super) struct Track {
    pub(super) target: Target,
    /// Its value when nothing animates it.
    pub(super) rest: Vec<f64>,
    /// Sample after sample.
    samples: Vec<f64>,
    /// For morph weights: how far each target moves a vertex.
    reach: Vec<f64>,
    /// What a pointer reads.
    property: Option<Property>,
    /// Whether its keys must hold, whatever its values.
    pub(super) is_stepped: bool,
    /// Whether it is a rotation that must hold under nlerp as well as slerp.
    lerps: bool,
    /// Whether a turn that is too wide for nlerp gets samples inside it. An imported one is worth that only for an
    /// engine that is known to need it.
    pub(super) splits_for_lerp: bool,
    /// For a rotation that is given as angles, those of each sample, which tell whole turns from none.
    degrees: Option<Vec<DVec3>>,
    bounds: OnceLock<Vec<(f64, f64)>>,
}

impl Track {
    pub(super) fn new(target: Target, context: &Context, clip: &RigClip) -> Option<Self> {
        let blueprint = context.rig.blueprint();
        let variable = if let Target::Pointer(pointer) = &target { blueprint.pointer_variable(pointer) } else { None };
        let rest = rest_value(blueprint, &blueprint.scene, &target)?;
        let lerps = context.lerps_rotations && matches!(target, Target::Rotation(_));
        let is_imported = matches!(target, Target::Rotation(node) if clip.plays_imported(Slot::Rotation(node))
            && context.rig.constrained_nodes().all(|(moved, _)| moved != node));
        Some(Self {
            lerps,
            splits_for_lerp: lerps && (!is_imported || context.engine.profile().lerps_rotations),
            samples: Vec::with_capacity(rest.len() * clip.frame_count()),
            reach: if let Target::Weights(node) = target { context.metric.target_reach(node) } else { Vec::new() },
            property: variable.map(|variable| blueprint.variable_property(variable)),
            is_stepped: variable.is_some_and(|variable| blueprint.variables[variable].is_stepped),
            degrees: matches!(target, Target::Rotation(node) if clip.counts_turns(node)).then(Vec::new),
            bounds: OnceLock::new(),
            rest,
            target,
        })
    }

    pub(super) fn of_weights(node: usize, samples: Vec<f64>, reach: Vec<f64>) -> Self {
        Self {
            target: Target::Weights(node),
            rest: vec![0.0; reach.len()],
            samples,
            reach,
            property: None,
            is_stepped: false,
            lerps: false,
            splits_for_lerp: false,
            degrees: None,
            bounds: OnceLock::new(),
        }
    }

    pub(super) fn of_transform(target: Target, samples: Vec<f64>, lerps: bool) -> Self {
        let rest = if matches!(target, Target::Rotation(_)) { DQuat::IDENTITY.to_array().into() } else { vec![0.0; 3] };
        Self {
            lerps: lerps && matches!(target, Target::Rotation(_)),
            target,
            rest,
            ..Self::of_weights(0, samples, Vec::new())
        }
    }

    pub(super) fn width(&self) -> usize {
        self.rest.len()
    }

    pub(super) fn is_rotation(&self) -> bool {
        matches!(self.target, Target::Rotation(_))
    }

    /// Whether it is only ever on or off, as a node's visibility is.
    pub(super) fn is_flag(&self) -> bool {
        matches!(&self.target, Target::Pointer(pointer) if pointer.starts_with("/nodes/") && pointer.contains("/extensions/"))
    }

    pub(super) fn sample(&self, sample: usize) -> &[f64] {
        &self.samples[sample * self.width()..][..self.width()]
    }

    /// How many numbers [`append_recorded`](Self::append_recorded) gives.
    pub(super) fn recorded_width(&self) -> usize {
        self.width() + if self.degrees.is_some() { 3 } else { 0 }
    }

    /// Appends its value in a pose, and then its angles if it is given as angles.
    pub(super) fn append_recorded(&self, pose: &Pose, lanes: &mut Vec<f64>) {
        self.append(pose, lanes);
        if let (Some(_), Target::Rotation(node)) = (&self.degrees, &self.target) {
            let angles = pose.property(&Property::whole(Slot::Euler(*node), ValueType::Vector));
            lanes.extend(angles.lanes().truncate().to_array());
        }
    }

    /// Adds a sample from the start of `lanes`, and gives the rest.
    pub(super) fn record<'a>(&mut self, lanes: &'a [f64]) -> &'a [f64] {
        let (value, angles) = lanes.split_at(self.width());
        self.samples.extend(value);
        if let Some(degrees) = &mut self.degrees {
            degrees.push(DVec3::from_slice(angles));
        }
        &lanes[self.recorded_width()..]
    }

    /// Its value in a pose.
    pub(super) fn read(&self, pose: &Pose) -> Vec<f64> {
        let mut value = Vec::new();
        self.append(pose, &mut value);
        value
    }

    fn append(&self, pose: &Pose, values: &mut Vec<f64>) {
        match (&self.target, &self.property) {
            (&Target::Translation(node), _) => values.extend(pose.local(node).translation.to_array()),
            (&Target::Rotation(node), _) => values.extend(pose.local(node).rotation.to_array()),
            (&Target::Scale(node), _) => values.extend(pose.local(node).scale.to_array()),
            (&Target::Weights(node), _) => values.extend(pose.weights(node)),
            (_, Some(flag)) if self.is_flag() => values.push(pose.property(flag).lanes().x.round()),
            (_, property) => values.extend(
                property.iter().flat_map(|property| pose.property(property).lanes().to_array()).take(self.width()),
            ),
        }
    }

    /// The distance between two values, in the track's own unit: a length in the parent's space for a translation,
    /// radians for a rotation, a fraction of the exact value for a scale, a length in the world for morph weights, and
    /// the greatest difference for anything else.
    pub(super) fn distance(&self, exact: &[f64], other: &[f64]) -> f64 {
        let gaps = exact.iter().zip(other).map(|(exact, other)| (exact - other).abs());
        match self.target {
            Target::Translation(_) => gaps.map(|gap| gap * gap).sum::<f64>().sqrt(),
            Target::Rotation(_) => angle_between(DQuat::from_slice(exact), DQuat::from_slice(other)),
            Target::Scale(_) => gaps.zip(exact).map(|(gap, exact)| gap / exact.abs().max(1e-12)).fold(0.0, f64::max),
            // The least reach keeps a target that moves only normals, or nothing, from being dropped.
            Target::Weights(_) => {
                let least = self.reach.iter().fold(1e-9, |least, reach| (reach * 0.01).max(least));
                gaps.zip(&self.reach).map(|(gap, reach)| gap * reach.max(least)).sum()
            }
            Target::Pointer(_) | Target::Foreign => gaps.fold(0.0, f64::max),
        }
    }

    /// What an engine plays a fraction of the way between two linear keys.
    pub(super) fn interpolate(&self, from: &[f64], to: &[f64], fraction: f64, value: &mut [f64]) {
        if self.is_rotation() {
            return slerp_keys(DQuat::from_slice(from), DQuat::from_slice(to), fraction)
                .normalize()
                .write_to_slice(value);
        }
        for (lane, value) in value.iter_mut().enumerate() {
            *value = from[lane] + (to[lane] - from[lane]) * fraction;
        }
    }

    /// How far a sample is from what is played a `fraction` of the way between two linear keys, in the worst engine.
    /// That value under glTF's own rules is left in `played`.
    pub(super) fn error_between(
        &self,
        sample: usize,
        [from, to]: [&[f64]; 2],
        fraction: f64,
        played: &mut [f64],
    ) -> f64 {
        self.interpolate(from, to, fraction, played);
        let (exact, error) = (self.sample(sample), self.distance(self.sample(sample), played));
        if !self.lerps {
            return error;
        }
        let lerped = lerp_rotation(DQuat::from_slice(from), DQuat::from_slice(to), fraction);
        error.max(self.distance(exact, &lerped.to_array()))
    }

    /// -1 for a rotation that is in the other hemisphere from `reference`, and otherwise 1.
    pub(super) fn side(&self, value: &[f64], reference: &[f64]) -> f64 {
        if self.is_rotation() && DQuat::from_slice(value).dot(DQuat::from_slice(reference)) < 0.0 { -1.0 } else { 1.0 }
    }

    /// Whether two values may be neighbouring keys: short of a quarter turn by more than single precision can add.
    pub(super) fn is_within_quarter_turn(&self, from: &[f64], to: &[f64]) -> bool {
        !self.is_rotation() || DQuat::from_slice(from).dot(DQuat::from_slice(to)).abs() > (FRAC_PI_2 / 2.0 - 5e-6).cos()
    }

    pub(super) fn normalize(&self, value: &mut [f64]) {
        if self.is_rotation() {
            DQuat::from_slice(value).normalize().write_to_slice(value);
        }
    }

    /// A value moved along `direction`. Weights and properties have limits, so they keep to the range that they had.
    pub(super) fn shift(&self, from: &[f64], direction: &[f64], amount: f64, value: &mut [f64]) {
        let is_bounded = matches!(self.target, Target::Weights(_) | Target::Pointer(_));
        for (lane, value) in value.iter_mut().enumerate() {
            *value = from[lane] + direction[lane] * amount;
            if is_bounded {
                *value = value.max(self.bounds()[lane].0).min(self.bounds()[lane].1);
            }
        }
        self.normalize(value);
    }

    /// For each sample, how far it is from the line between its neighbours.
    pub(super) fn curvatures(&self, times: &[f64]) -> Vec<f64> {
        let (mut curvatures, mut between) = (vec![0.0; times.len()], vec![0.0; self.width()]);
        for (first, times) in times.windows(3).enumerate() {
            let fraction = (times[1] - times[0]) / (times[2] - times[0]);
            self.interpolate(self.sample(first), self.sample(first + 2), fraction, &mut between);
            curvatures[first + 1] = self.distance(self.sample(first + 1), &between);
        }
        curvatures
    }

    /// How far a channel is from the track in one sample.
    pub(super) fn distance_to(&self, channel: &Channel, sample: usize, time: f64) -> f64 {
        let (mut few, mut many) = ([0.0; 4], Vec::new());
        let played = few.get_mut(..self.width()).unwrap_or_else(|| {
            many.resize(self.width(), 0.0);
            &mut many[..]
        });
        channel.sample(time, played);
        let lerped = self.lerps.then(|| sample_lerped(channel, time)).flatten();
        let lerped = lerped.map_or(0.0, |lerped| self.distance(self.sample(sample), &lerped.to_array()));
        self.distance(self.sample(sample), played).max(lerped)
    }

    /// Whether a channel, or the rest value, already gives this track to well within single precision.
    pub(super) fn is_played_by(&self, channel: Option<&Channel>, times: &[f64]) -> bool {
        let mut played = self.rest.clone();
        // Whole turns between two frames look like none in the frames themselves.
        (1..times.len()).all(|next| self.angles_turned(next - 1) < std::f64::consts::PI)
            && times.iter().enumerate().all(|(sample, &time)| {
                if let Some(channel) = channel {
                    channel.sample(time, &mut played);
                }
                let size = played.iter().fold(0.0, |size, lane| lane.abs().max(size));
                let is_near = |sign: f64| {
                    self.sample(sample)
                        .iter()
                        .zip(&played)
                        .all(|(exact, played)| (exact - sign * played).abs() <= 1e-9 * size)
                };
                is_near(1.0) || (self.is_rotation() && is_near(-1.0))
            })
    }

    /// For a rotation that is given as angles, the radians that they run through in the frame after this one.
    pub(super) fn angles_turned(&self, sample: usize) -> f64 {
        self.degrees
            .as_ref()
            .map_or(0.0, |degrees| (degrees[sample + 1] - degrees[sample]).abs().element_sum().to_radians())
    }

    pub(super) fn rest_channel(&self) -> Channel {
        held_channel(self.target.clone(), &self.rest)
    }

    /// The lowest and highest value of each lane, once all samples are recorded.
    pub(super) fn bounds(&self) -> &[(f64, f64)] {
        let of_lane = |lane| {
            let values = self.samples.iter().skip(lane).step_by(self.width());
            values.fold((f64::MAX, f64::MIN), |(low, high), value| (value.min(low), value.max(high)))
        };
        self.bounds.get_or_init(|| (0..self.width()).map(of_lane).collect())
    }

    /// The most that any one lane varies.
    pub(super) fn range(&self) -> f64 {
        self.bounds().iter().map(|(low, high)| high - low).fold(0.0, f64::max)
    }

    /// A channel's greatest distance from the track, as a fraction of the track's range.
    pub(super) fn fraction_of_range(&self, channel: &Channel, times: &[f64]) -> f64 {
        let distance =
            times.iter().enumerate().map(|(sample, &time)| self.distance_to(channel, sample, time)).fold(0.0, f64::max);
        if self.range() > 0.0 { distance / self.range() } else { 0.0 }
    }
}
