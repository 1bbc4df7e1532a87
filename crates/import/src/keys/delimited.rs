//! CSV and its relatives as a table, with the separator and the header row found from the text.

use super::heading::Heading;
use super::numbers::{is_gap, is_number};
use super::options::{Column, Options};
use super::stamps::is_stamp;
use super::table::{Cell, MAX_CELLS, MAX_COLUMNS, Table, cell, too_large};
use super::units::are_all_units;
use crate::error::{ImportError, excerpt};

/// Commas and spaces come last, since they also turn up inside cells.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
/// How many rows are searched for the separator and the header.
const SAMPLE_ROWS: usize = 200;

pub(super) fn parse(text: &str, options: &Options) -> Result<Table, ImportError> {
    let (mut body, mut declared, mut last_comment) = (String::new(), None, None);
    let mut has_begun = false;
    for (line, number) in text.lines().zip(1..) {
        let bare = line.trim_start_matches([' ', '"']);
        if let (false, [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..]) = (has_begun, bare.as_bytes()) {
            declared = Some(*separator).filter(u8::is_ascii);
        } else if let Some(comment) = comment(bare) {
            last_comment = if has_begun { last_comment } else { Some((comment, number)) };
        } else {
            has_begun |= !bare.is_empty();
            body.push_str(line);
        }
        body.push('\n');
    }
    let separator = options.separator.or(declared).unwrap_or_else(|| find_separator(&body, options));
    let mut rows = split(&body, separator, usize::MAX)?;

    let mut header = find_header(&rows, options).and_then(|index| rows.drain(..=index).next_back());
    if header.is_none() {
        let titles = rows.iter().take_while(|row| !row.iter().any(|cell| is_number(&cell.text))).count();
        rows.drain(..titles);
        // Numerical tools write the header as a comment.
        if let Some((comment, line)) = last_comment {
            let row = split(comment, separator, 1).unwrap_or_default().pop();
            header = row.filter(|row| time_column(row, options).is_some() && row.len() > 1);
            header.iter_mut().flatten().for_each(|cell| cell.line = line);
        }
    }
    let headings: Vec<_> = match &header {
        Some(header) => header.iter().map(|cell| Heading::new(&cell.text)).collect(),
        None => vec![Heading::default(); rows.first().map_or(0, Vec::len)],
    };
    if let Some(extra) = rows.iter().find_map(|row| row.last().filter(|_| row.len() > headings.len())) {
        return Err(ImportError::new(
            extra.line,
            format!("{} is past the last of the {} columns", excerpt(&extra.text), headings.len()),
            "Name every column, and put quotes round a cell with the separator in it. Or give `separator`.",
        ));
    }
    Ok(Table { headings, header_line: header.map(|row| row[0].line), rows, implies_point: separator == b',' })
}

/// The text of a comment line. A spreadsheet's errors, such as #N/A and #REF!, also start with `#`, but are cells.
fn comment(line: &str) -> Option<&str> {
    let is_error = ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?"].iter().any(|word| line.starts_with(word));
    line.strip_prefix('#').or_else(|| line.strip_prefix("//")).filter(|_| !is_error)
}

/// The first `max_rows` rows that are not blank, without their trailing empty cells.
fn split(text: &str, separator: u8, max_rows: usize) -> Result<Vec<Vec<Cell>>, ImportError> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let (mut rows, mut record, mut cells) = (Vec::new(), csv::StringRecord::new(), 0);
    let unreadable = |error: csv::Error| ImportError::new(None, error.to_string(), "Save the file again as CSV.");
    while rows.len() < max_rows {
        let start = reader.position().clone();
        if !reader.read_record(&mut record).map_err(unreadable)? {
            break;
        }
        let raw = &text.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
        let line = start.line() as usize + raw.iter().take_while(|&&byte| byte == b'\n').count();
        let has_odd_quotes = raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        if max_rows == usize::MAX && has_odd_quotes && record.as_slice().contains('\n') {
            return Err(ImportError::new(line, "a quote is never closed", "Close it, or remove it."));
        }
        let texts = record.iter().map(|text| text.trim().trim_matches('"').trim());
        let mut texts: Vec<_> = texts.filter(|text| separator != b' ' || !text.is_empty()).collect();
        texts.truncate(texts.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1));
        cells += texts.len();
        if texts.len() > MAX_COLUMNS || cells > MAX_CELLS {
            return Err(too_large());
        }
        if !texts.is_empty() {
            rows.push(texts.into_iter().map(|text| Cell { text: text.into(), line }).collect());
        }
    }
    Ok(rows)
}

/// Scores each separator by the rows that it splits into cells with a number or a time heading among them, and takes
/// the first that scores more than half of the best.
fn find_separator(text: &str, options: &Options) -> u8 {
    let scores = SEPARATORS.map(|separator| {
        if separator == b';' && has_drop_frames(text, options) {
            return 0;
        }
        let looks_like_data = |cell: &Cell| is_number(&cell.text) || Heading::new(&cell.text).is_time();
        let rows = split(text, separator, SAMPLE_ROWS).unwrap_or_default();
        rows.iter().filter(|row| row.len() > 1 && row.iter().any(looks_like_data)).count()
    });
    let best = scores.into_iter().max().unwrap_or(0);
    SEPARATORS.into_iter().zip(scores).find(|(_, score)| score * 2 > best).map_or(b',', |(separator, _)| separator)
}

/// Whether the semicolons are those of timecodes such as 00:01:00;02, and do not separate a clock time from a number.
fn has_drop_frames(text: &str, options: &Options) -> bool {
    let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE_ROWS).collect();
    let is_drop_frame = |cell: &str| cell.contains(';') && is_stamp(cell);
    match lines.iter().position(|line| line.split([',', '\t', '|', ' ', '"']).any(is_drop_frame)) {
        Some(0) => options.fps.is_some() && !lines[0].contains("\";"),
        Some(first) => !lines[first - 1].replace(";ff", "").contains(';'),
        None => false,
    }
}

fn time_column(row: &[Cell], options: &Options) -> Option<usize> {
    row.iter().map(|cell| Heading::new(&cell.text)).position(|heading| match &options.time {
        Some(Column::Named(name)) => heading.answers_to(&Heading::new(name)),
        _ => heading.is_time() || heading.is_frame() || heading.is_stamp(),
    })
}

/// The index of the header row. Titles and settings may come before it, and may mention time themselves.
fn find_header(rows: &[Vec<Cell>], options: &Options) -> Option<usize> {
    let rows = &rows[..rows.len().min(SAMPLE_ROWS)];
    let numbers = |row: &[Cell]| row.iter().filter(|cell| is_number(&cell.text)).count();
    let is_time = |text: &str| is_number(text) || is_stamp(text);
    let first_data = rows.iter().position(|row| numbers(row) > 1 || is_time(&row[0].text));
    let names_time = |&index: &usize| rows[index].len() > 1 && time_column(&rows[index], options).is_some();
    let is_above_times = |&index: &usize| {
        let below = rows.get(index + 1).zip(time_column(&rows[index], options));
        below.is_some_and(|(row, column)| is_time(cell(row, column).0))
    };
    let before_data = 0..first_data.unwrap_or(rows.len());
    let is_one_column = first_data.is_some_and(|first| rows[first..].iter().all(|row| row.len() == 1));
    let found = (before_data.clone().rev().find(names_time))
        .or_else(|| (0..rows.len()).filter(names_time).find(is_above_times))
        .or_else(|| before_data.rev().find(|&index| rows[index].len() > 1 || is_one_column))?;
    // A row of units such as "seconds, m, m", or a first row with a gap, can look like the header. That is then above it.
    let has_data = |index: usize| numbers(&rows[index]) > 0 || rows[index].iter().all(|cell| is_gap(&cell.text));
    let is_data_under =
        |above: usize| has_data(found) && !has_data(above) && !names_time(&found) && options.fps.is_some();
    let is_real_header = |above: &usize| {
        (are_all_units(&rows[found]) || is_data_under(*above))
            && rows[*above].len() >= rows[found].len()
            && (names_time(above) || !names_time(&found))
    };
    Some(found.checked_sub(1).filter(is_real_header).unwrap_or(found))
}
