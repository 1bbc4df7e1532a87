//! Numbers with a decimal point or a decimal comma.

/// Besides points and commas, what may separate groups of thousands.
const SPACERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// The number that `text` is when `decimal` is the decimal mark. Any other mark must separate thousands.
pub(super) fn parse(text: &str, decimal: char) -> Option<f64> {
    if !text.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let text = text.replace('−', "-");
    let (whole, fraction) = text.split_once(decimal).map_or((&*text, None), |(whole, rest)| (whole, Some(rest)));
    let is_grouping = |c: char| c == '.' || c == ',' || SPACERS.contains(&c);
    if whole.contains(is_grouping) {
        let mut groups = whole.trim_start_matches(['-', '+']).split(is_grouping);
        let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
        if !leads || !groups.all(|group| group.len() == 3) || whole.contains(['e', 'E']) {
            return None;
        }
    }
    let whole = whole.replace(is_grouping, "");
    fraction.map_or_else(|| whole.parse(), |fraction| format!("{whole}.{fraction}").parse()).ok()
}

pub(super) fn is_number(text: &str) -> bool {
    parse(text, '.').or_else(|| parse(text, ',')).is_some()
}

/// The decimal mark that `text` must have, if it is a number with one mark and not with the other.
pub(super) fn implied_mark(text: &str) -> Option<char> {
    match (parse(text, '.'), parse(text, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// Whether a cell is empty, or holds a word that capture tools write for a missing sample.
pub(super) fn is_gap(text: &str) -> bool {
    ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-"].iter().any(|gap| text.eq_ignore_ascii_case(gap))
}
