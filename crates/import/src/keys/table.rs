//! The table of text cells that every format is parsed into.

use super::heading::Heading;
use crate::error::{ImportError, excerpt};

/// Cells take many times the memory of their text.
pub(super) const MAX_BYTES: usize = 64 << 20;
pub(super) const MAX_COLUMNS: usize = 10_000;
pub(super) const MAX_CELLS: usize = 10_000_000;

/// What a file of any format holds.
#[derive(Default)]
pub(super) struct Table {
    /// One for each column. They are blank in a file with no header.
    pub(super) headings: Vec<Heading>,
    pub(super) header_line: Option<usize>,
    /// Each has at least one cell.
    pub(super) rows: Vec<Vec<Cell>>,
    /// Whether the format makes a point the decimal mark, so that 1.234 cannot mean 1234.
    pub(super) implies_point: bool,
}

#[derive(Clone)]
pub(super) struct Cell {
    /// Trimmed.
    pub(super) text: String,
    pub(super) line: usize,
}

/// The text and line of a cell, which is empty past the end of a short row.
pub(super) fn cell(row: &[Cell], column: usize) -> (&str, usize) {
    row.get(column).map_or(("", row[0].line), |cell| (&cell.text, cell.line))
}

pub(super) fn too_large() -> ImportError {
    ImportError::new(
        None,
        format!("a file of keys may have at most 64 MB, {MAX_COLUMNS} columns and {MAX_CELLS} cells"),
        "Export only the columns and the span of time that you need.",
    )
}

impl Table {
    /// To name a column in a message.
    pub(super) fn label(&self, column: usize) -> String {
        match &*self.headings[column].written {
            "" => (column + 1).to_string(),
            written => excerpt(written),
        }
    }
}
