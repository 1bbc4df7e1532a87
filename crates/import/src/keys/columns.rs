//! Which columns hold the time and the value.

use std::collections::{HashMap, HashSet};

use super::heading::{Heading, per_second};
use super::numbers::{is_gap, is_number};
use super::options::{Column, Options, ValueType};
use super::table::{Table, cell};
use super::timeline::has_stamps;
use crate::error::{ImportError, excerpt};

/// Columns that make one value.
struct Group {
    /// What their names start with.
    stem: String,
    columns: Vec<usize>,
    value_type: ValueType,
}

/// The suffixes that make columns one value, and its type when the first three are present and when all four are.
const ENDINGS: [([&str; 4], ValueType, ValueType); 3] = [
    (["x", "y", "z", "w"], ValueType::Vector, ValueType::Rotation),
    (["r", "g", "b", "a"], ValueType::Color, ValueType::Color),
    (["red", "green", "blue", "alpha"], ValueType::Color, ValueType::Color),
];

/// An error on the header's line, whose help lists the columns.
fn problem(table: &Table, message: impl Into<String>, help: &str) -> ImportError {
    const LISTED: usize = 16;
    let count = table.headings.len();
    let labels: Vec<_> = (0..count.min(LISTED)).map(|column| table.label(column)).collect();
    let more = if count > LISTED { format!(" and {} more", count - LISTED) } else { String::new() };
    ImportError::new(table.header_line, message, format!("The columns are {}{more}. {help}", labels.join(", ")))
}

fn matching(table: &Table, fits: impl Fn(&Heading) -> bool) -> Vec<usize> {
    (0..table.headings.len()).filter(|&column| fits(&table.headings[column])).collect()
}

fn find(table: &Table, wanted: &Column) -> Result<usize, ImportError> {
    let name = match wanted {
        Column::Numbered(number) if (1..=table.headings.len()).contains(number) => return Ok(number - 1),
        Column::Numbered(number) => return Err(problem(table, format!("there is no column {number}"), "Choose one.")),
        Column::Named(name) => name,
    };
    let (exact, wanted) = (matching(table, |heading| heading.written == *name), Heading::new(name));
    match if exact.is_empty() { matching(table, |heading| heading.answers_to(&wanted)) } else { exact }[..] {
        [column] => Ok(column),
        [] => Err(problem(table, format!("there is no column {}", excerpt(name)), "Choose by name or by number.")),
        [one, other, ..] => Err(repeated(table, one, other)),
    }
}

fn repeated(table: &Table, one: usize, other: usize) -> ImportError {
    let message = format!("{} is repeated, as columns {} and {}", table.label(one), one + 1, other + 1);
    problem(table, message, "Rename one, or choose by number, as in time = 1, value = { 2, 3, 4 }.")
}

fn has_no_header(table: &Table) -> bool {
    table.headings.iter().all(|heading| heading.written.is_empty())
}

/// Where the rows get their times from.
#[derive(Clone, Copy)]
pub(super) enum Timing {
    /// A column of numbers, of which `rate` make a second.
    Numbers { column: usize, rate: f64 },
    /// A column of clock times or timecodes.
    Stamps { column: usize },
    /// Their order alone.
    Rows { rate: f64 },
}

impl Timing {
    pub(super) fn column(self) -> Option<usize> {
        match self {
            Self::Numbers { column, .. } | Self::Stamps { column } => Some(column),
            Self::Rows { .. } => None,
        }
    }
}

/// The columns that could be the time, when none is asked for.
fn time_candidates(table: &Table, options: &Options) -> Vec<usize> {
    let (times, frames) = (matching(table, |it| it.is_time() && !it.is_frame()), matching(table, Heading::is_frame));
    let named = if times.is_empty() || (options.fps.is_some() && !frames.is_empty()) { frames } else { times };
    if !named.is_empty() {
        return named;
    }
    // A first column with no name holds the times of a file with no header, and row numbers in any other.
    let is_unnamed = table.headings.len() > 1 && table.headings[0].written.is_empty();
    let counts_rows = options.fps.is_some() && table.rows.iter().all(|row| is_number(cell(row, 0).0));
    if is_unnamed && has_no_header(table) {
        return vec![0];
    }
    let stamps: Vec<_> = (0..table.headings.len()).filter(|&column| has_stamps(table, column)).collect();
    if stamps.is_empty() && is_unnamed && counts_rows { vec![0] } else { stamps }
}

pub(super) fn timing(table: &Table, options: &Options) -> Result<Timing, ImportError> {
    let by_row =
        |message, help| options.fps.map(|rate| Timing::Rows { rate }).ok_or_else(|| problem(table, message, help));
    if options.timed_by_row {
        return by_row("the rows have no rate", "Say how many make a second, as in fps = 30.");
    }
    let column = match (&options.time, &time_candidates(table, options)[..]) {
        (Some(wanted), _) => find(table, wanted)?,
        (None, [column]) => *column,
        (None, []) => {
            let help = "Choose one with time = \"name\". If each row is a frame, give their rate, as in fps = 30.";
            return by_row("no column is called time", help);
        }
        (None, [one, other, ..]) => {
            let message = format!("the time could be {} or {}", table.label(*one), table.label(*other));
            return Err(problem(table, message, &format!("Choose by name or by number, as in time = {}.", one + 1)));
        }
    };
    if has_stamps(table, column) {
        return Ok(Timing::Stamps { column });
    }
    let (heading, label) = (&table.headings[column], table.label(column));
    let unit_problem = |message: String, help| Err(ImportError::new(table.header_line, message, help));
    match (options.fps, per_second(heading.time_unit())) {
        (Some(_), Some(_)) if options.time.is_none() && heading.is_time() => unit_problem(
            format!("`fps` is given, but {label} is a time and no column is called frame"),
            "Leave `fps` out. If that column does count frames, name it with `time` too.",
        ),
        (Some(rate), _) => Ok(Timing::Numbers { column, rate }),
        (None, _) if heading.is_frame() => {
            unit_problem(format!("{label} counts frames"), "Say how many make a second, as in fps = 30.")
        }
        (None, Some(rate)) => Ok(Timing::Numbers { column, rate }),
        (None, None) => unit_problem(
            format!("the unit of {label} is not s, ms, us, ns or min"),
            "Say how many of it make a second, as in fps = 100.",
        ),
    }
}

/// The groups among `free`, which are the columns that hold neither times nor frames.
fn groups(table: &Table, free: &[usize]) -> Vec<Group> {
    let named: HashMap<&str, usize> = free.iter().map(|&column| (&*table.headings[column].name, column)).collect();
    let mut groups = Vec::new();
    for &first in free {
        for (endings, of_three, of_four) in ENDINGS {
            let Some(stem) = table.headings[first].name.strip_suffix(endings[0]) else { continue };
            let rest = endings[1..].iter().map_while(|ending| named.get(&*format!("{stem}{ending}")).copied());
            let columns: Vec<_> = std::iter::once(first).chain(rest).collect();
            if columns.len() >= 3 {
                let value_type = if columns.len() == 3 { of_three } else { of_four };
                groups.push(Group { stem: stem.trim_end_matches('_').into(), columns, value_type });
            }
        }
    }
    groups
}

/// The columns of the value, and its type.
pub(super) fn value(
    table: &Table,
    time: Option<usize>,
    options: &Options,
) -> Result<(Vec<usize>, ValueType), ImportError> {
    let is_clock = |column: usize| table.headings[column].is_time() || table.headings[column].is_frame();
    let free: Vec<_> = (0..table.headings.len()).filter(|&column| Some(column) != time && !is_clock(column)).collect();
    let groups = groups(table, &free);
    let columns = match &options.value[..] {
        [] => only_value(table, &free, &groups)?,
        [Column::Named(name)]
            if let wanted = Heading::new(name)
                && let Some(group) = groups.iter().find(|group| group.stem == wanted.name)
                && matching(table, |heading| heading.answers_to(&wanted) && heading.written == *name).iter().all(
                    // A JSON value that is null in one row and a list in the others.
                    |&column| table.rows.iter().all(|row| is_gap(cell(row, column).0)),
                ) =>
        {
            unrepeated(table, &group.columns)?
        }
        wanted => wanted.iter().map(|column| find(table, column)).collect::<Result<_, _>>()?,
    };
    // A quaternion's parts go by their names, in whatever order they are listed.
    let is_listed = |group: &&Group| columns.len() == 4 && group.columns.iter().all(|column| columns.contains(column));
    let listed = groups.iter().filter(|group| group.value_type == ValueType::Rotation).find(is_listed);
    let columns = listed.map_or(columns.clone(), |group| group.columns.clone());
    let named_type = groups.iter().find(|group| group.columns.starts_with(&columns) && columns.len() >= 3);
    let named_type =
        named_type.map(|group| group.value_type).filter(|&it| it != ValueType::Rotation || columns.len() == 4);
    let value_type = match (columns.len(), options.value_type.or(named_type)) {
        (1, None | Some(ValueType::Number)) => ValueType::Number,
        (3, None | Some(ValueType::Vector)) => ValueType::Vector,
        (3 | 4, Some(ValueType::Color)) => ValueType::Color,
        (4, Some(ValueType::Rotation)) => ValueType::Rotation,
        (4, None) => {
            let help = "Give type = \"rotation\" for x, y, z and w in that order, or type = \"color\".";
            return Err(problem(table, "four columns could be a rotation or a colour", help));
        }
        (2, _) if has_no_header(table) && options.value.is_empty() && time.is_some() => {
            let help = "If the first is not the time, give time = false and `fps`. Or choose with `value`.";
            return Err(problem(table, "2 columns do not make a value", help));
        }
        (count, wanted) => {
            let message = format!("{count} columns do not make a {}", wanted.map_or("value", ValueType::name));
            return Err(problem(
                table,
                message,
                "Give `value` one for a number, three for a vector or type = \"euler\", four for a rotation, or three or four for a colour.",
            ));
        }
    };
    Ok((columns, value_type))
}

/// These columns, unless one of them has the same name as another column.
fn unrepeated(table: &Table, columns: &[usize]) -> Result<Vec<usize>, ImportError> {
    for &column in columns {
        if let [one, other, ..] = matching(table, |heading| heading.answers_to(&table.headings[column]))[..] {
            return Err(repeated(table, one, other));
        }
    }
    Ok(columns.into())
}

/// The value's columns when none are asked for. Columns of text, and an unnamed first one of row numbers, are ignored.
fn only_value(table: &Table, free: &[usize], groups: &[Group]) -> Result<Vec<usize>, ImportError> {
    if has_no_header(table) {
        return Ok(free.into());
    }
    let grouped: HashSet<_> = groups.iter().flat_map(|group| &group.columns).collect();
    let is_single = |column: &&usize| {
        let is_row_number = **column == 0 && table.headings[0].written.is_empty();
        let has_numbers = || table.rows.iter().any(|row| is_number(cell(row, **column).0));
        free.len() == 1 || (!grouped.contains(column) && !is_row_number && has_numbers())
    };
    let singles = free.iter().filter(is_single).map(|&column| vec![column]);
    let candidates: Vec<_> = groups.iter().map(|group| group.columns.clone()).chain(singles).take(2).collect();
    let written = |columns: &[usize]| match columns {
        [column] => table.label(*column),
        _ => format!("{{ {} }}", columns.iter().map(|&column| table.label(column)).collect::<Vec<_>>().join(", ")),
    };
    let Some(first) = candidates.first() else {
        return Err(problem(table, "no column but the time holds numbers", "Add one, or choose with `value`."));
    };
    let first = unrepeated(table, first)?;
    match candidates.get(1) {
        None => Ok(first),
        Some(other) => Err(problem(
            table,
            format!("the value could be {} or {}", written(&first), written(other)),
            &format!("Choose, as in value = {}.", written(&first)),
        )),
    }
}
