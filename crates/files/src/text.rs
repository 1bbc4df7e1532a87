//! Detects text encodings, and escapes text for a terminal.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    encoding.decode_without_bom_handling(&bytes[mark_length..]).0
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    // Scripts, JSON and CSV all start with an ASCII character, which UTF-16 pairs with a zero.
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Escapes control characters, other than line breaks and tabs, so that a name cannot steer a terminal.
pub fn plain_text(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        (c.is_control() && c != '\n' && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(steers) {
        return text.into();
    }
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "-- café";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.as_bytes().to_vec(),
            marked.as_bytes().to_vec(),
            b"-- caf\xe9".to_vec(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
        ] {
            assert_eq!(decode_text(&bytes), text);
        }
    }

    #[test]
    fn escapes_are_shown_not_obeyed() {
        assert_eq!(plain_text("a\x1b[2J\ré\n"), "a\\u{1b}[2J\\ré\n");
    }
}
