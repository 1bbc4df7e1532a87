//! Times that are written with colons: clock times and timecodes, one at a time.

/// A time as it is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stamp<'t> {
    pub(super) date: Date<'t>,
    /// Whole seconds from midnight, in UTC where there is a zone.
    pub(super) seconds: i64,
    pub(super) form: Form<'t>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Date<'t> {
    None,
    /// From year, month and day, in that order. It counts days.
    Day(i64),
    /// Such as 01/02/2024 or 1 Mar 2024, whose meaning depends on the country. It will do while it stays the same.
    Unclear(&'t str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form<'t> {
    /// mm:ss, with a fraction of a second.
    Elapsed(f64),
    /// hh:mm:ss, with a fraction of a second.
    Clock(f64),
    /// hh:mm:ss:ff.
    Timecode { frame: i64, is_drop_frame: bool, subframe: Option<Subframe<'t>> },
}

/// The digits after a timecode's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Subframe<'t> {
    pub(super) index: i64,
    /// The same digits, when they follow a decimal mark and so may be a fraction of a frame.
    pub(super) decimals: Option<&'t str>,
}

pub(super) fn is_stamp(text: &str) -> bool {
    parse(text).is_some()
}

pub(super) fn parse(text: &str) -> Option<Stamp<'_>> {
    let (date, time) = match text[..text.find(':')?].rfind(['T', ' ']) {
        Some(end) => (parse_date(text[..end].trim_end_matches([',', ' ']))?, &text[end + 1..]),
        None => (Date::None, text),
    };
    let (time, zone) = match time.find(['Z', '+', '-']) {
        Some(start) => (time[..start].trim_end(), parse_zone(&time[start..])?),
        None => (time, 0),
    };
    let (time, half_day) = time.split_at(time.find(char::is_alphabetic).unwrap_or(time.len()));
    let (fields, decimals) = match time.trim_end().split_once(['.', ',']) {
        Some((fields, decimals)) => (fields, Some(decimals).filter(|digits| is_digits(digits)).map(Some)?),
        None => (time.trim_end().trim_end_matches(')'), None),
    };
    let numbers = fields.split([':', ';', '(']).map(whole).collect::<Option<Vec<_>>>()?;
    let (is_drop_frame, fraction) = (fields.contains(';'), decimals.map_or(0.0, fraction));
    let timecode = |frame, subframe| Form::Timecode { frame, is_drop_frame, subframe };
    let (hours, minutes, seconds, form) = match numbers[..] {
        [_, _] | [_, _, _] if fields.contains([';', '(']) => return None,
        [hours, minutes] if date != Date::None || !half_day.is_empty() => (hours, minutes, 0, Form::Clock(0.0)),
        [minutes, seconds] => (minutes / 60, minutes % 60, seconds, Form::Elapsed(fraction)),
        [hours, minutes, seconds] => (hours, minutes, seconds, Form::Clock(fraction)),
        [hours, minutes, seconds, frame] => {
            let subframe = decimals.map(|digits| Subframe { index: whole(digits).unwrap_or(-1), decimals });
            (hours, minutes, seconds, timecode(frame, subframe))
        }
        [hours, minutes, seconds, frame, index] if decimals.is_none() => {
            (hours, minutes, seconds, timecode(frame, Some(Subframe { index, decimals })))
        }
        _ => return None,
    };
    let hours = match &*half_day.to_lowercase() {
        "" | "utc" => hours,
        "am" if hours <= 12 => hours % 12,
        "pm" if hours <= 12 => hours % 12 + 12,
        _ => return None,
    };
    (minutes < 60 && seconds < 60).then_some(Stamp {
        date,
        seconds: (hours * 60 + minutes) * 60 + seconds - zone,
        form,
    })
}

/// The fraction that these digits make after a decimal mark.
pub(super) fn fraction(digits: &str) -> f64 {
    format!("0.{digits}").parse().unwrap_or_default()
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number that is short enough for no arithmetic on it to overflow.
fn whole(text: &str) -> Option<i64> {
    text.parse().ok().filter(|_| is_digits(text) && text.len() <= 6)
}

fn parse_date(text: &str) -> Option<Date<'_>> {
    let parts = text.split(['-', '/', '.', ',', ' ']).filter(|part| !part.is_empty());
    match parts.map(whole).collect::<Vec<_>>()[..] {
        [Some(year @ 1000..=9999), Some(month @ 1..=12), Some(day @ 1..=31)] => {
            // Counting years from March puts the leap day last.
            let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
            Some(Date::Day(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day))
        }
        [Some(_), _, Some(_)] | [_, Some(_), Some(_)] => Some(Date::Unclear(text)),
        _ => None,
    }
}

/// The seconds by which "Z", "+01", "+0100" or "+01:00" is ahead of UTC.
fn parse_zone(text: &str) -> Option<i64> {
    let (sign, digits) = text.split_at(1);
    let digits = digits.replace(':', "");
    let minutes = match (sign, digits.len()) {
        ("Z", 0) => 0,
        ("+" | "-", 2) => 60 * whole(&digits)?,
        ("+" | "-", 4) => whole(&digits).map(|both| both / 100 * 60 + both % 100)?,
        _ => return None,
    };
    Some(if sign == "-" { -60 * minutes } else { 60 * minutes })
}
