//! Distance against time, from the other ways to state a speed.

use std::sync::Arc;

use rigbake_math::integral::Integral;

use crate::params::Args;
use crate::signals::{Beyond, Curve};
use crate::{Fault, Registry, ValueType};

impl Curve {
    /// The distance covered since the first key, with this number curve as the velocity.
    pub fn distance_from_velocity(self: Arc<Self>) -> Result<Self, Fault> {
        let integrals = integrals(&self)?;
        Ok(self.computed(move |time| Ok(integrals(time)[0])))
    }

    /// The distance covered since the first key, with this number curve as the acceleration.
    pub fn distance_from_acceleration(self: Arc<Self>, initial_velocity: f64) -> Result<Self, Fault> {
        let (integrals, start) = (integrals(&self)?, self.start());
        Ok(self.computed(move |time| Ok(integrals(time)[1] + initial_velocity * (time - start).max(0.0))))
    }

    /// A smooth distance that meets each key and never falls.
    pub fn distance_from_pairs(registry: &Registry, pairs: &[Args]) -> Result<Self, Fault> {
        let curve = Self::build(registry, "monotone", Args::default(), pairs, Some(ValueType::Number), false)?;
        if pairs.iter().any(|pair| pair.fields.contains_key("ease")) {
            return Err(Fault::new("a pair takes no `ease`", "Use \"distance\" to shape the segments yourself."));
        }
        let distances: Vec<f64> = pairs.iter().filter_map(|pair| pair.try_get("value")).collect();
        match distances.windows(2).zip(2usize..).find(|(pair, _)| pair[1] < pair[0]) {
            Some((pair, number)) => Err(Fault::new(
                format!("the distance falls from {} to {} at pair {number}", pair[0], pair[1]),
                "Give distances from the start of the path, or use \"distance\" for a motion that reverses.",
            )),
            None => Ok(curve),
        }
    }

    /// A speed's own result is refused, since it has no simple form after its last key.
    fn check_keyed(&self) -> Result<(), Fault> {
        if self.is_computed() {
            return Err(Fault::new("this curve comes from rig.speed already", "Give the keys that it was made from."));
        }
        Ok(())
    }

    /// This number curve, shifted and scaled to go from 0 at its first key to `total` at its last.
    pub fn spanning(self: Arc<Self>, total: f64) -> Result<Self, Fault> {
        let (first, last) = (self.number(self.start())?, self.number(self.end())?);
        if last - first < 1e-12 {
            return Err(Fault::new(
                format!("it must advance to be scaled, but goes from {first} at its first key to {last} at its last"),
                "Give two keys or more, with a speed that is above 0 on the whole.",
            ));
        }
        let inner = self.clone();
        Ok(self.computed(move |time| Ok((inner.number(time)? - first) / (last - first) * total)))
    }
}

/// Both integrals from the first key to a time. After the last key the rate does whatever its curve does.
fn integrals(rate: &Curve) -> Result<impl Fn(f64) -> [f64; 2] + use<>, Fault> {
    rate.check_keyed()?;
    let (times, after) = rate.breaks();
    let (start, span) = (rate.start(), rate.end() - rate.start());
    let mut breaks: Vec<_> = times.iter().map(|time| time - start).collect();
    if span == 0.0 {
        breaks.push(1.0);
    } else if after == Beyond::PingPong {
        breaks.extend(times.iter().rev().skip(1).map(|time| 2.0 * span - (time - start)));
    }
    let period = breaks[breaks.len() - 1];
    let table = Integral::new(&breaks, |time| rate.number(start + time))?.ok_or_else(|| {
        Fault::new("this curve is too rough to integrate", "Use smoother eases, or give the \"distance\" itself.")
    })?;
    let (next, later) = (rate.number(start + period + 1.0)?, rate.number(start + period + 2.0)?);
    let (level, slope, [once, twice]) = (2.0 * next - later, later - next, table.at(period));
    Ok(move |time: f64| {
        let time = time - start;
        if time <= period {
            table.at(time)
        } else if matches!(after, Beyond::Cycle | Beyond::PingPong) {
            let rounds = (time / period).floor();
            let rest = time - rounds * period;
            let part = table.at(rest);
            [rounds * once + part[0], rounds * (twice + once * (period * (rounds - 1.0) / 2.0 + rest)) + part[1]]
        } else {
            let t = time - period;
            [once + t * (level + t * slope / 2.0), twice + t * (once + t * (level / 2.0 + t * slope / 6.0))]
        }
    })
}
