//! Keys from CSV and JSON files, as spreadsheets and capture tools save them.
//!
//! Either format is first parsed into a table of text cells. Then the time and value columns are chosen, and each row
//! becomes a key.

mod columns;
mod delimited;
mod heading;
mod json;
mod numbers;
mod options;
mod rows;
mod stamps;
mod table;
mod timeline;
mod units;

use std::path::Path;

pub use options::{Column, Options, ValueType};
pub use rows::{Key, Keys};

use crate::error::ImportError;

/// How a file of keys is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CSV, or the same with another separator.
    Delimited,
    /// A list of objects, a list of rows or an object of columns.
    Json,
}

impl Format {
    /// The format that a file's extension stands for.
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "csv" | "tsv" | "txt" => Some(Self::Delimited),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// Reads the text of a file of keys.
///
/// ```
/// use rigbake_import::keys::{Format, Options, ValueType, parse};
///
/// let read = parse("Time (ms);x;y;z\n0;1;2;3\n250;1,5;2;3\n", Format::Delimited, &Options::default())?;
/// assert_eq!(read.value_type, ValueType::Vector);
/// assert_eq!((read.keys[1].time, read.keys[1].value.x), (0.25, 1.5));
/// # Ok::<(), rigbake_import::ImportError>(())
/// ```
pub fn parse(text: &str, format: Format, options: &Options) -> Result<Keys, ImportError> {
    if text.len() > table::MAX_BYTES {
        return Err(table::too_large());
    }
    // A byte order mark, and the padding or end-of-file mark that old tools leave.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut table = match format {
        Format::Delimited => delimited::parse(&text, options)?,
        Format::Json => json::parse(&text)?,
    };
    units::absorb(&mut table);
    if table.rows.is_empty() {
        return Err(ImportError::new(
            None,
            "there are no keys",
            "Give the names of the columns, such as time,x,y,z, and then a row of numbers for each key.",
        ));
    }
    rows::read(&table, options)
}
