//! From the cells of a table to keys.

use glam::DVec4;
use rigbake_rig::{Value, ValueType};

use super::numbers::{is_gap, mark_shown, parse};
use super::table::{Cell, Table, cell};
use super::{Options, Problem, columns, excerpt};

/// Curves take keys that are nearer than this, in seconds, to be at the same time.
const SAME_TIME: f64 = 1e-8;

struct Key<'a> {
    time: f64,
    value: Value,
    /// The text and line of its time.
    source: (&'a str, usize),
}

struct Reader<'a> {
    table: &'a Table,
    options: &'a Options,
    /// The decimal mark that the first telling number has.
    shown: Option<char>,
}

pub(super) fn read(table: &Table, options: &Options) -> Result<Vec<(f64, Value)>, Problem> {
    let (time_column, rate) = columns::time(table, options)?;
    let (value_columns, value_type) = columns::value(table, time_column, options)?;
    let used = [&[time_column], &value_columns[..]].concat();
    let shown = table.rows.iter().find_map(|row| used.iter().find_map(|&column| mark_shown(cell(row, column).0)));
    let reader = Reader { table, options, shown };

    let mut keys = Vec::new();
    for row in &table.rows {
        if options.skip_gaps && used.iter().any(|&column| is_gap(cell(row, column).0)) {
            continue;
        }
        let time = reader.number(row, time_column, 1.0 / rate)? / rate;
        keys.push(Key { time, value: reader.value(row, &value_columns, value_type)?, source: cell(row, time_column) });
    }
    if keys.is_empty() {
        return Err(Problem::new(None, "every row has a gap", "Check that `time` and `value` name the right columns."));
    }
    if options.sort {
        keys.sort_by(|a, b| a.time.total_cmp(&b.time));
    }
    match keys.windows(2).find(|pair| pair[1].time < pair[0].time + SAME_TIME) {
        Some(pair) => Err(out_of_order(&pair[0], &pair[1])),
        None => Ok(keys.into_iter().map(|key| (key.time, key.value)).collect()),
    }
}

fn out_of_order(before: &Key, key: &Key) -> Problem {
    let ((text, line), (earlier_text, earlier_line)) = (key.source, before.source);
    let (text, earlier_text) = (excerpt(text), excerpt(earlier_text));
    if key.time < before.time {
        let message = format!("the time {text} is before {earlier_text} on line {earlier_line}");
        return Problem::new(line, message, "Correct it, or give sort = true to put the rows in order.");
    }
    let message = format!("the time {text} repeats that on line {earlier_line}");
    Problem::new(line, message, "Remove one of the rows, or export the times with more digits.")
}

impl Reader<'_> {
    /// The number as written. It must stay of a sane size when multiplied by `factor`.
    fn number(&self, row: &[Cell], column: usize, factor: f64) -> Result<f64, Problem> {
        let (text, line) = cell(row, column);
        let problem = |what: &str, help: &str| {
            Err(Problem::new(line, format!("{} in column {} {what}", excerpt(text), self.table.label(column)), help))
        };
        if is_gap(text) {
            let what = if text.is_empty() { "is an empty cell" } else { "is not a number" };
            return problem(what, "Fill it in, or give skip_gaps = true to leave such rows out.");
        }
        let choose = "Say which mark is the decimal one, with decimal = \",\" or decimal = \".\".";
        let mark = self.options.decimal.or(self.shown).or(self.table.implies_point.then_some('.'));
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
        if !Value::Number(number * factor).is_sound() {
            return problem(&format!("is beyond ±{:e}", Value::LARGEST), "Correct it, or check its unit.");
        }
        Ok(number)
    }

    fn value(&self, row: &[Cell], columns: &[usize], value_type: ValueType) -> Result<Value, Problem> {
        let (mut lanes, scale) = (DVec4::W, self.options.scale.unwrap_or(1.0));
        for (lane, &column) in columns.iter().enumerate() {
            lanes[lane] = self.number(row, column, scale)? * scale;
            if value_type == ValueType::Color && self.options.scale.is_none() && lanes[lane] > 1.0 {
                let (text, line) = cell(row, column);
                return Err(Problem::new(
                    line,
                    format!("{} in column {} is above 1", excerpt(text), self.table.label(column)),
                    "Colours are linear, from 0 to 1. Give scale = 1 / 255 for bytes, or scale = 1 to keep it.",
                ));
            }
        }
        if value_type == ValueType::Rotation && (lanes.length() - 1.0).abs() > 0.1 {
            let (line, length) = (cell(row, columns[0]).1, lanes.length() as f32);
            return Err(Problem::new(
                line,
                format!("the rotation has length {length}, not 1"),
                "Check that the columns are a quaternion's x, y, z and w, and remove rows where tracking was lost.",
            ));
        }
        Ok(value_type.from_lanes(lanes))
    }
}
