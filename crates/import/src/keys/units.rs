//! The row of units that capture tools and data loggers write under the names of the columns.

use super::heading::per_second;
use super::numbers::is_number;
use super::stamps::is_stamp;
use super::table::{Cell, Table};

/// Units other than those of time.
const UNITS: &str = "mm cm dm m km in ft px millimeters millimetres centimeters centimetres meters metres inches pixels \
                     ° deg degree degrees rad radian radians % percent g n nm v mv hz kg unitless";

/// A unit in lower case, without its brackets.
fn bare(text: &str) -> String {
    text.trim_matches(['(', ')', '[', ']', ' ']).to_lowercase()
}

fn is_time_unit(unit: &str) -> bool {
    let is_pattern = unit.contains(":ss") || unit.contains(";ff");
    !unit.is_empty() && (per_second(unit).is_some() || matches!(unit, "frame" | "frames") || is_pattern)
}

fn is_unit(cell: &Cell) -> bool {
    let unit = bare(&cell.text);
    let numerator = unit.split('/').next().unwrap_or_default();
    let is_bracketed = cell.text.starts_with(['(', '[']) && !is_number(&unit);
    is_bracketed || is_time_unit(&unit) || (unit != "n/a" && UNITS.split(' ').any(|known| known == numerator))
}

/// Whether a row holds units and nothing else, so that it cannot be the names of the columns.
pub(super) fn are_all_units(row: &[Cell]) -> bool {
    row.iter().all(|cell| matches!(&*cell.text, "" | "-") || is_unit(cell))
}

/// Moves the first row into the headings, if it holds their units.
pub(super) fn absorb(table: &mut Table) {
    let Some(row) = table.rows.first().filter(|_| table.header_line.is_some()) else { return };
    let columns = || table.headings.iter().zip(row);
    // Beside a unit of time, a 1 stands for a value that has no unit.
    let has_time_unit = columns().any(|(heading, cell)| heading.is_time() && is_time_unit(&bare(&cell.text)));
    let has_data = row.iter().any(|cell| is_number(&cell.text) || is_stamp(&cell.text));
    let has_dashes_only = row.iter().all(|cell| matches!(&*cell.text, "" | "-"));
    if has_time_unit || has_dashes_only || (!has_data && row.iter().any(is_unit)) {
        for (heading, cell) in table.headings.iter_mut().zip(table.rows.remove(0)) {
            if heading.unit.is_empty() && !matches!(&*cell.text, "-" | "#") {
                heading.unit = bare(&cell.text);
            }
        }
    }
}
