//! From the cells of a table to keys.

use glam::DVec4;

use super::columns::{self, Timing};
use super::numbers::{implied_mark, is_gap, parse};
use super::options::{Options, ValueType};
use super::table::{Cell, Table, cell};
use super::timeline;
use crate::error::{ImportError, excerpt};

/// Curves take keys that are nearer than this, in seconds, to be at the same time.
const SAME_TIME: f64 = 1e-8;
/// The largest magnitude that a rig takes as a value or a time.
const MAX_MAGNITUDE: f64 = 1e15;
/// How far a quaternion's length may be from 1. Rounding stays well within it; other data, and lost tracking, do not.
const UNIT_LENGTH_TOLERANCE: f64 = 0.1;

/// What a file of keys holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Keys {
    /// Of every value.
    pub value_type: ValueType,
    /// At least one, in order of time.
    pub keys: Vec<Key>,
}

/// One row of the file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Key {
    /// Seconds.
    pub time: f64,
    /// The row's numbers. Components that the file does not give are those of (0, 0, 0, 1).
    pub value: DVec4,
}

/// A key, with what an error needs to point at its row.
struct LocatedKey<'a> {
    key: Key,
    /// The text and line of its time.
    source: (&'a str, usize),
}

struct Reader<'a> {
    table: &'a Table,
    options: &'a Options,
    /// The decimal mark that the first unambiguous number has.
    file_mark: Option<char>,
}

pub(super) fn read(table: &Table, options: &Options) -> Result<Keys, ImportError> {
    let timing = columns::timing(table, options)?;
    let (value_columns, value_type) = columns::value(table, timing.column(), options)?;
    let stamped = match timing {
        Timing::Stamps { column } => timeline::seconds(table, column, options)?,
        _ if options.start.is_some() => {
            let help = "Leave `start` out. It is for timecodes and clock times.";
            return Err(ImportError::new(None, "`start` is given, but the times are plain numbers", help));
        }
        _ => Vec::new(),
    };
    let used: Vec<_> = timing.column().into_iter().chain(value_columns.iter().copied()).collect();
    let file_mark = table.rows.iter().find_map(|row| used.iter().find_map(|&column| implied_mark(cell(row, column).0)));
    let reader = Reader { table, options, file_mark };

    let mut keys = Vec::new();
    for (index, row) in table.rows.iter().enumerate() {
        if options.skip_gaps && used.iter().any(|&column| is_gap(cell(row, column).0)) {
            continue;
        }
        let time = match timing {
            Timing::Numbers { column, rate } => reader.number(row, column, 1.0 / rate)? / rate,
            // Reading a gap as a number gives the error that every gap gets.
            Timing::Stamps { column } => stamped[index].map_or_else(|| reader.number(row, column, 1.0), Ok)?,
            Timing::Rows { rate } => index as f64 / rate,
        };
        let key = Key { time, value: reader.value(row, &value_columns, value_type)? };
        keys.push(LocatedKey { key, source: cell(row, timing.column().unwrap_or(0)) });
    }
    if keys.is_empty() {
        return Err(ImportError::new(
            None,
            "every row has a gap",
            "Check that `time` and `value` name the right columns.",
        ));
    }
    if options.sort {
        keys.sort_by(|a, b| a.key.time.total_cmp(&b.key.time));
    }
    match keys.windows(2).find(|pair| pair[1].key.time < pair[0].key.time + SAME_TIME) {
        Some(pair) => Err(out_of_order(&pair[0], &pair[1])),
        None => Ok(Keys { value_type, keys: keys.into_iter().map(|located| located.key).collect() }),
    }
}

fn out_of_order(before: &LocatedKey, after: &LocatedKey) -> ImportError {
    let ((text, line), (earlier_text, earlier_line)) = (after.source, before.source);
    let (text, earlier_text) = (excerpt(text), excerpt(earlier_text));
    if after.key.time < before.key.time {
        let message = format!("the time {text} is before {earlier_text} on line {earlier_line}");
        return ImportError::new(line, message, "Correct it, or give sort = true to put the rows in order.");
    }
    let message = format!("the time {text} repeats that on line {earlier_line}");
    ImportError::new(line, message, "Remove one of the rows, or export the times with more digits.")
}

impl Reader<'_> {
    /// The number as written. It must stay within [`MAX_MAGNITUDE`] when multiplied by `factor`.
    fn number(&self, row: &[Cell], column: usize, factor: f64) -> Result<f64, ImportError> {
        let (text, line) = cell(row, column);
        let problem = |what: &str, help: &str| {
            Err(ImportError::new(
                line,
                format!("{} in column {} {what}", excerpt(text), self.table.label(column)),
                help,
            ))
        };
        if is_gap(text) {
            let what = if text.is_empty() { "is an empty cell" } else { "is not a number" };
            return problem(what, "Fill it in, or give skip_gaps = true to leave such rows out.");
        }
        let choose = "Say which mark is the decimal one, with decimal = \",\" or decimal = \".\".";
        let mark = self.options.decimal.or(self.file_mark).or(self.table.implies_point.then_some('.'));
        let number = match (parse(text, '.'), parse(text, ','), mark) {
            (None, None, _) => return problem("is not a number", "Write a plain number, such as -1.25, with no unit."),
            (Some(point), Some(comma), _) if point == comma => point,
            (Some(_), Some(_), _) if self.options.decimal.is_none() && !mark.is_some_and(|it| text.contains(it)) => {
                return problem("could have a decimal mark or a mark for thousands", choose);
            }
            (Some(number), _, Some('.')) | (_, Some(number), Some(',')) => number,
            _ => {
                let what = format!("does not have the decimal mark \"{}\"", mark.unwrap_or('.'));
                return problem(&what, &format!("Use one mark throughout. {choose}"));
            }
        };
        if !(-MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(&(number * factor)) {
            return problem(&format!("is beyond ±{MAX_MAGNITUDE:e}"), "Correct it, or check its unit.");
        }
        Ok(number)
    }

    fn value(&self, row: &[Cell], columns: &[usize], value_type: ValueType) -> Result<DVec4, ImportError> {
        let (mut components, scale) = (DVec4::W, self.options.scale.unwrap_or(1.0));
        for (component, &column) in columns.iter().enumerate() {
            components[component] = self.number(row, column, scale)? * scale;
            if value_type == ValueType::Color && self.options.scale.is_none() && components[component] > 1.0 {
                let (text, line) = cell(row, column);
                return Err(ImportError::new(
                    line,
                    format!("{} in column {} is above 1", excerpt(text), self.table.label(column)),
                    "Colours are linear, from 0 to 1. Give scale = 1 / 255 for bytes, or scale = 1 to keep it.",
                ));
            }
        }
        if value_type == ValueType::Rotation && (components.length() - 1.0).abs() > UNIT_LENGTH_TOLERANCE {
            let (line, length) = (cell(row, columns[0]).1, components.length() as f32);
            return Err(ImportError::new(
                line,
                format!("the rotation has length {length}, not 1"),
                "Check that the columns are a quaternion's x, y, z and w, and remove rows where tracking was lost.",
            ));
        }
        Ok(components)
    }
}
