//! From a column of clock times or timecodes to seconds.

use std::mem::discriminant;

use super::numbers::is_gap;
use super::options::Options;
use super::stamps::{self, Date, Form, Stamp};
use super::table::{Table, cell};
use crate::error::{ImportError, excerpt};

const SECONDS_IN_DAY: i64 = 24 * 60 * 60;
/// The NTSC rates, such as 29.97, are this much slower than the rates that they count by.
const NTSC_SLOWDOWN: f64 = 1000.0 / 1001.0;

/// Whether a column's first time is written with colons.
pub(super) fn has_stamps(table: &Table, column: usize) -> bool {
    table.rows.iter().map(|row| cell(row, column).0).find(|text| !is_gap(text)).is_some_and(stamps::is_stamp)
}

/// Each row's time in seconds, or `None` where it is a gap. The column must have stamps.
pub(super) fn seconds(table: &Table, column: usize, options: &Options) -> Result<Vec<Option<f64>>, ImportError> {
    let cells: Vec<_> = table.rows.iter().map(|row| cell(row, column)).filter(|(text, _)| !is_gap(text)).collect();
    let problem = |(text, line): (&str, usize), (what, help): Problem| {
        ImportError::new(line, format!("{} in column {} {what}", excerpt(text), table.label(column)), help)
    };
    let parse = |&cell: &(_, _)| stamps::parse(cell.0).ok_or_else(|| problem(cell, unlike_the_first()));
    let stamps = cells.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
    let counting = Counting::new(&stamps, options.fps).map_err(|found| problem(cells[0], found))?;

    let mut times: Vec<Ticks> = Vec::new();
    for (stamp, &cell) in stamps.iter().zip(&cells) {
        let ticks = counting.ticks(stamp).map_err(|found| problem(cell, found))?;
        times.push(times.last().map_or(ticks, |&before| counting.nearest_day(ticks, before)));
    }
    let zero = match &options.start {
        Some(start) => {
            let ticks = stamps::parse(start).ok_or_else(unlike_the_first).and_then(|stamp| counting.ticks(&stamp));
            let blame = |(what, help): Problem| ImportError::new(None, format!("`start` {what}"), help);
            counting.nearest_day(ticks.map_err(blame)?, times[0])
        }
        None if matches!(stamps[0].form, Form::Elapsed(_)) => (0, 0.0),
        None => times.iter().copied().reduce(|a, b| if b < a { b } else { a }).unwrap_or_default(),
    };
    let mut seconds = times.iter().map(|time| ((time.0 - zero.0) as f64 + (time.1 - zero.1)) / counting.rate);
    Ok(table.rows.iter().map(|row| if is_gap(cell(row, column).0) { None } else { seconds.next() }).collect())
}

/// Whole frames or seconds, and a fraction of one. They are kept apart so that a late hour costs no precision.
type Ticks = (i64, f64);
/// What is wrong with a time, and what to do.
type Problem = (String, &'static str);

fn unlike_the_first() -> Problem {
    let help = "Write every time in one way, such as 14:03:27.5, 2025-03-01 14:03:27.5 or the timecode 14:03:27:12.";
    ("is not a time like the first in the file".into(), help)
}

/// How the stamps of one file count time.
struct Counting<'t> {
    first: Stamp<'t>,
    /// Ticks in a real second.
    rate: f64,
    /// Ticks in a second as it is written: 30 at 29.97 frames a second, and 1 for a clock.
    nominal_rate: i64,
    /// The frame numbers that each minute skips, but for every tenth.
    dropped: i64,
    /// How many subframes make a frame, when they are counted and are not a fraction.
    subframes: Option<i64>,
}

impl<'t> Counting<'t> {
    fn new(stamps: &[Stamp<'t>], fps: Option<f64>) -> Result<Self, Problem> {
        let clock = Self { first: stamps[0], rate: 1.0, nominal_rate: 1, dropped: 0, subframes: None };
        let (is_marked, fps) = match (clock.first.form, fps) {
            (Form::Timecode { is_drop_frame, .. }, Some(fps @ 1.0..=1e6)) => (is_drop_frame, fps),
            (Form::Timecode { .. }, _) => {
                return Err((
                    "is a timecode".into(),
                    "Say how many frames make a second, as in fps = 30 or fps = 29.97.",
                ));
            }
            (_, None) => return Ok(clock),
            (_, Some(_)) => {
                let help = "Leave `fps` out. A timecode has four parts, as in 00:01:30:12.";
                return Err(("is a clock time, which has no frames for `fps`".into(), help));
            }
        };
        let nominal_rate = fps.round() as i64;
        let plain = Self { rate: fps, nominal_rate, subframes: counted_subframes(stamps), ..clock };
        let dropping = Self { rate: fps.round() * NTSC_SLOWDOWN, dropped: nominal_rate / 15, ..plain };
        if is_marked && nominal_rate % 30 != 0 {
            return Err(("is a drop-frame timecode".into(), "Give fps = 29.97 or fps = 59.94."));
        }
        let could_drop = nominal_rate % 30 == 0 && fps.fract() != 0.0;
        Ok(if is_marked || (could_drop && dropping.explains_a_skip(&plain, stamps)) { dropping } else { plain })
    }

    /// Some tools write drop-frame timecodes with colons. Then two rows that are a frame apart seem to be more.
    fn explains_a_skip(&self, plain: &Self, stamps: &[Stamp]) -> bool {
        let step =
            |counting: &Self, pair: &[Stamp]| Some(counting.ticks(&pair[1]).ok()?.0 - counting.ticks(&pair[0]).ok()?.0);
        stamps.iter().all(|stamp| self.ticks(stamp).is_ok())
            && stamps.windows(2).any(|pair| step(self, pair) == Some(1) && step(plain, pair) != Some(1))
    }

    fn ticks(&self, stamp: &Stamp) -> Result<Ticks, Problem> {
        let days = match (self.first.date, stamp.date) {
            (Date::Day(first), Date::Day(day)) => day - first,
            (first, date) if first == date => 0,
            (Date::Unclear(_), Date::Unclear(_)) => {
                return Err(("is on another day than the first time".into(), "Write dates as year-month-day."));
            }
            _ => return Err(unlike_the_first()),
        };
        let is_clock = |form| matches!(form, Form::Clock(_));
        let is_an_hour_on = is_clock(stamp.form) && matches!(self.first.form, Form::Elapsed(_));
        if discriminant(&stamp.form) != discriminant(&self.first.form) && !is_an_hour_on {
            return Err(unlike_the_first());
        }
        let (frame, fraction) = match stamp.form {
            Form::Elapsed(fraction) | Form::Clock(fraction) => (0, fraction),
            Form::Timecode { frame, subframe: None, .. } => (frame, 0.0),
            Form::Timecode { frame, subframe: Some(subframe), .. } => match (self.subframes, subframe.decimals) {
                (Some(count), _) => (frame, subframe.index as f64 / count as f64),
                (None, Some(digits)) => (frame, stamps::fraction(digits)),
                (None, None) if subframe.index == 0 => (frame, 0.0),
                (None, None) => {
                    let help = "Give time = false, and the rows in a second as `fps`.";
                    return Err(("has a subframe, and the file does not show how many make a frame".into(), help));
                }
            },
        };
        if frame >= self.nominal_rate {
            let what = format!("has frame {frame}, but a second has only {}", self.nominal_rate);
            return Err((what, "Give the `fps` that the timecode was recorded at."));
        }
        if frame < self.dropped && stamp.seconds % 60 == 0 && stamp.seconds % 600 != 0 {
            let help = "Check `fps`, or write the timecodes with colons if they do not drop frames.";
            return Err(("is a frame that drop-frame timecode skips".into(), help));
        }
        Ok((self.first_tick(days * SECONDS_IN_DAY + stamp.seconds) + frame, fraction))
    }

    fn first_tick(&self, seconds: i64) -> i64 {
        seconds * self.nominal_rate - self.dropped * (seconds / 60 - seconds / 600)
    }

    /// Moves a time of day with no date to the day on which it is nearest to `other`, for a take that passes midnight.
    fn nearest_day(&self, ticks: Ticks, other: Ticks) -> Ticks {
        let day = self.first_tick(SECONDS_IN_DAY);
        let wraps = self.first.date == Date::None && !matches!(self.first.form, Form::Elapsed(_));
        (ticks.0 + if wraps { (other.0 - ticks.0 + day / 2).div_euclid(day) * day } else { 0 }, ticks.1)
    }
}

/// The number of subframes in a frame, if the rows count 0, 1, 2 and so on through them and then start again.
fn counted_subframes(stamps: &[Stamp]) -> Option<i64> {
    let index = |stamp: &Stamp| match stamp.form {
        Form::Timecode { subframe, .. } => Some(subframe?.index),
        _ => None,
    };
    let indices = stamps.iter().map(index).collect::<Option<Vec<_>>>()?;
    let count = indices.iter().max().filter(|&&last| last > 0)? + 1;
    let starts_again = indices[1..].contains(&0);
    (starts_again && indices.windows(2).all(|pair| pair[1] == (pair[0] + 1) % count)).then_some(count)
}
