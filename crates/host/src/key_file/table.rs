use super::Problem;
use super::heading::Heading;

pub(super) const MOST_COLUMNS: usize = 10_000;
pub(super) const MOST_CELLS: usize = 10_000_000;

/// What a file of any format holds.
#[derive(Default)]
pub(super) struct Table {
    /// One for each column. They are blank in a file with no header.
    pub(super) headings: Vec<Heading>,
    pub(super) header_line: Option<usize>,
    /// None is empty.
    pub(super) rows: Vec<Vec<Cell>>,
    /// Whether the format makes 1.234 a little over one.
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

pub(super) fn too_large() -> Problem {
    Problem::new(
        None,
        format!("a file of keys may have at most 64 MB, {MOST_COLUMNS} columns and {MOST_CELLS} cells"),
        "Export only the columns and the span of time that you need.",
    )
}

impl Table {
    /// To name a column in a message.
    pub(super) fn label(&self, column: usize) -> String {
        match &*self.headings[column].written {
            "" => (column + 1).to_string(),
            written => super::excerpt(written),
        }
    }
}
