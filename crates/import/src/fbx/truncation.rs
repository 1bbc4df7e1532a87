//! Finds where a file is cut short. ufbx reads what it can of a text file, and gives no place for a binary one.

use crate::ModelError;

const COPY_AGAIN: &str = "The file is cut short. Copy or export it again.";
/// The magic, a byte that is 0 for little-endian numbers, and the version.
const HEADER_BYTES: usize = 27;
/// From this version on, a record's three sizes have 64 bits.
const WIDE_VERSION: usize = 7500;

/// Each top-level record starts with the offset of its end, and an empty one follows the last.
pub(super) fn check_binary(bytes: &[u8]) -> Result<(), ModelError> {
    let number = |at: usize, width: usize| {
        let digits = bytes.get(at..at + width)?.iter().rev();
        Some(digits.fold(0_usize, |number, &digit| number.saturating_mul(256).saturating_add(digit.into())))
    };
    let Some(version) = number(HEADER_BYTES - 4, 4).filter(|_| bytes[HEADER_BYTES - 5] == 0) else { return Ok(()) };
    let (width, mut start) = (if version >= WIDE_VERSION { 8 } else { 4 }, HEADER_BYTES);
    loop {
        let place = match number(start, width) {
            Some(end) if end <= start => return Ok(()),
            Some(end) if end <= bytes.len() => {
                start = end;
                continue;
            }
            Some(end) => format!("in a section that runs from byte {start} to {end}"),
            None => "before its last section".into(),
        };
        return Err(ModelError::new(format!("it ends at byte {}, {place}", bytes.len()), COPY_AGAIN));
    }
}

/// Every brace must close, and the objects must be followed by the connections between them.
pub(super) fn check_text(bytes: &[u8]) -> Result<(), ModelError> {
    let (mut open, mut last, mut lacks_connections) = (Vec::new(), 0, false);
    for (line, text) in (1..).zip(bytes.split(|&byte| byte == b'\n')) {
        let starts_with = |name: &[u8]| text.trim_ascii_start().starts_with(name);
        lacks_connections |= starts_with(b"Objects:");
        let mut is_quoted = false;
        for byte in text {
            match byte {
                b'"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                b';' => break,
                b'{' => {
                    lacks_connections &= !starts_with(b"Connections:");
                    open.push(line);
                }
                b'}' => _ = open.pop(),
                _ => {}
            }
        }
        last = line;
    }
    let message = match open.last() {
        Some(line) => format!("it ends inside the block that opens on line {line}"),
        None if lacks_connections => "it ends before its connections".into(),
        None => return Ok(()),
    };
    Err(ModelError::new(message, COPY_AGAIN).on_line(last))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cut_of_a_text_file_in_its_objects_or_connections_is_found() {
        let text = b"; a { in a comment\nObjects: {\n Model: \"a } name\" {\n }\n}\nConnections: {\n C: 1, 2\n}";
        assert_eq!(check_text(text), Ok(()));
        for length in 27..text.len() {
            let lines = 1 + text[..length].iter().filter(|&&byte| byte == b'\n').count();
            assert_eq!(check_text(&text[..length]).map_err(|error| error.line), Err(Some(lines)), "{length}");
        }
    }

    #[test]
    fn every_cut_of_a_binary_file_is_found() {
        for (version, width) in [(7400_u32, 4), (7500, 8)] {
            let mut bytes = [&b"Kaydara FBX Binary  \0\x1a\0"[..], &version.to_le_bytes()].concat();
            for end in [60_u64, 300] {
                bytes.extend(&end.to_le_bytes()[..width]);
                bytes.resize(end as usize, 1);
            }
            bytes.resize(300 + width, 0);
            assert_eq!(check_binary(&bytes), Ok(()));
            for length in HEADER_BYTES..bytes.len() {
                assert!(check_binary(&bytes[..length]).unwrap_err().message.contains(&format!("at byte {length},")));
            }
        }
    }
}
