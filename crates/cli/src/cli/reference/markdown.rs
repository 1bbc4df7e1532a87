//! Pieces that every page uses. Each block ends with a blank line.

use rigbake_rig::Family;
use rigbake_rig::params::{Param, Presence, Type};

pub(super) type Row = [String; 4];

/// The name of the file that lists a family's kinds.
pub(super) fn family_page(family: Family) -> String {
    format!("{}s.md", family.name())
}

/// A table, or nothing when there are no rows.
pub(super) fn table<const N: usize>(headings: [&str; N], rows: &[[String; N]]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let line = |row: &[String; N]| row.each_ref().map(|cell| cell.replace('|', "\\|").replace('\n', " ")).join(" | ");
    let body: String = rows.iter().map(|row| format!("| {} |\n", line(row))).collect();
    format!("| {} |\n|{}\n{body}\n", headings.join(" | "), "---|".repeat(N))
}

/// Text in which a `<` outside code is not taken for a tag.
pub(super) fn prose(text: &str) -> String {
    let parts = text.split('`').enumerate();
    parts
        .map(|(index, part)| if index % 2 == 0 { part.replace('<', "&lt;") } else { part.into() })
        .collect::<Vec<_>>()
        .join("`")
}

pub(super) fn parameter_rows(params: &[Param]) -> Vec<Row> {
    let row = |(name, param): (String, &Param)| {
        let takes = match (&param.accepts, param.range_text()) {
            (Type::KindName(family), _) => {
                format!("[{}]({})", param.accepts.describe(), family_page(*family))
            }
            (accepts, Some(range)) => format!("{}, {range}", accepts.describe()),
            (accepts, None) => accepts.describe(),
        };
        let default = match &param.presence {
            Presence::Required => "required".into(),
            Presence::Optional => "optional".into(),
            Presence::Default(default) => format!("`{default}`"),
        };
        [format!("`{name}`"), takes, default, prose(&param.doc)]
    };
    Param::flatten(params).into_iter().map(row).collect()
}

pub(super) fn parameters(rows: &[Row]) -> String {
    table(["Parameter", "Takes", "Default", "Meaning"], rows)
}

/// Links to headings that are plain names.
pub(super) fn contents<'a>(headings: impl Iterator<Item = &'a str>) -> String {
    let links = headings.map(|name| format!("[{name}](#{})", name.to_lowercase().replace('.', "").replace(' ', "-")));
    links.collect::<Vec<_>>().join(" · ") + "\n\n"
}
