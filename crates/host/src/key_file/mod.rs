//! Keys from CSV and JSON files, as spreadsheets and capture tools save them.

mod columns;
mod delimited;
mod heading;
mod json;
mod keys;
mod numbers;
mod table;

use std::path::Path;

use rigbake_rig::{Fault, Value, ValueType};

pub(crate) use columns::Column;

use crate::session::{Session, file_fault};

/// Cells take many times the room of their text.
const MOST_BYTES: usize = 64 << 20;

/// What a script says of a file. Whatever it leaves out is found from the file.
pub(crate) struct Options {
    pub(crate) time: Option<Column>,
    pub(crate) value: Vec<Column>,
    pub(crate) value_type: Option<ValueType>,
    pub(crate) fps: Option<f64>,
    pub(crate) scale: Option<f64>,
    pub(crate) decimal: Option<char>,
    pub(crate) separator: Option<u8>,
    pub(crate) skip_gaps: bool,
    pub(crate) sort: bool,
}

/// A fault in a file whose name is added later.
struct Problem {
    line: Option<usize>,
    fault: Fault,
}

impl Problem {
    fn new(line: impl Into<Option<usize>>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { line: line.into(), fault: Fault::new(message, help) }
    }
}

/// The start of some text from a file, quoted and escaped.
fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(32).collect();
    format!("{:?}", if start.len() < text.len() { start + "…" } else { start })
}

/// At least one key, with times in seconds that rise. `path` is as the script wrote it.
pub(crate) fn read(session: &Session, path: &str, options: &Options) -> Result<Vec<(f64, Value)>, Fault> {
    let extension = Path::new(path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if !["csv", "tsv", "txt", "json"].contains(&&*extension) {
        return Err(Fault::new(
            format!("{path} is not a .csv, .tsv, .txt or .json file"),
            "Save or export the keys as CSV or JSON.",
        ));
    }
    let text = session.read_text(&session.resolve(path)).map_err(file_fault)?;
    parse(&text, extension == "json", options).map_err(|Problem { line, fault }| match line {
        Some(line) => fault.within(format!("{path}, line {line}")),
        None => fault.within(path),
    })
}

fn parse(text: &str, is_json: bool, options: &Options) -> Result<Vec<(f64, Value)>, Problem> {
    if text.len() > MOST_BYTES {
        return Err(table::too_large());
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let table = if is_json { json::parse(&text)? } else { delimited::parse(&text, options)? };
    if table.rows.is_empty() {
        return Err(Problem::new(
            None,
            "there are no keys",
            "Give the names of the columns, such as time,x,y,z, and then a row of numbers for each key.",
        ));
    }
    keys::read(&table, options)
}
