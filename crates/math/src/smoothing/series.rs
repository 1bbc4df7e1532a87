//! Access to the neighbours of a sample, in a series that is open or loops.

use glam::DVec4;

/// Values at rising times, which go on for ever in both directions if they loop.
pub(super) struct Series<'a> {
    times: &'a [f64],
    /// Neighbouring rotations are in one hemisphere.
    pub(super) values: Vec<DVec4>,
    period: Option<f64>,
    /// A loop that makes a whole turn comes back to the negative of its first quaternion.
    flips_each_lap: bool,
}

impl<'a> Series<'a> {
    pub(super) fn new(times: &'a [f64], values: &[DVec4], period: Option<f64>, rotations: bool) -> Self {
        let mut values = values.to_vec();
        for index in 1..values.len() {
            if rotations && values[index].dot(values[index - 1]) < 0.0 {
                values[index] = -values[index];
            }
        }
        let flips_each_lap = rotations && values[0].dot(values[values.len() - 1]) < 0.0;
        Self { times, values, period, flips_each_lap }
    }

    /// The time and value of a neighbour, less those at `index`. `None` past an open end.
    pub(super) fn relative(&self, index: usize, offset: isize) -> Option<(f64, DVec4)> {
        let (count, unwrapped) = (self.values.len() as isize, index as isize + offset);
        let (lap, other) = (unwrapped.div_euclid(count), unwrapped.rem_euclid(count) as usize);
        let lapse = if lap == 0 { 0.0 } else { self.period? * lap as f64 };
        let value = if self.flips_each_lap && lap % 2 != 0 { -self.values[other] } else { self.values[other] };
        Some((self.times[other] - self.times[index] + lapse, value - self.values[index]))
    }

    /// How far a window can reach to both sides. A lopsided window would drag a steady motion off its line.
    pub(super) fn largest_radius(&self, time: f64) -> f64 {
        match self.period {
            Some(_) => f64::INFINITY,
            None => (time - self.times[0]).min(self.times[self.times.len() - 1] - time),
        }
    }

    pub(super) fn time(&self, index: usize) -> f64 {
        self.times[index]
    }

    /// How many values are within `reach` of a time.
    pub(super) fn count_near(&self, time: f64, reach: f64) -> f64 {
        let before = |time: f64| {
            let laps = self.period.map_or(0.0, |period| ((time - self.times[0]) / period).floor());
            let within = time - laps * self.period.unwrap_or(0.0);
            laps * self.times.len() as f64 + self.times.partition_point(|&other| other < within) as f64
        };
        let reach = reach.min(self.largest_radius(time));
        // Overflow leaves NaN, which must count as too many.
        (before(time + reach) - before(time - reach)).min(f64::MAX)
    }
}
