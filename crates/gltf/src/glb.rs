//! The binary container.

use std::ops::Range;

const MAGIC: &[u8] = b"glTF";
const JSON: &[u8] = b"JSON";
const BINARY: &[u8] = b"BIN\0";

/// Where a file's parts are.
pub(crate) struct Chunks {
    pub(crate) json: Range<usize>,
    pub(crate) binary: Option<Range<usize>>,
}

/// A file with no magic number is all JSON. An error is a byte's offset and what is wrong there.
pub(crate) fn split(file: &[u8]) -> Result<Chunks, (usize, String)> {
    if !file.starts_with(MAGIC) {
        return Ok(Chunks { json: 0..file.len(), binary: None });
    }
    let cut_short = || (file.len(), "the file is cut short".to_string());
    let word = |at: usize| {
        let bytes = file.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(cut_short);
        bytes.map(|bytes| u32::from_le_bytes(*bytes) as usize)
    };
    let (version, length) = (word(4)?, word(8)?);
    if version != 2 {
        return Err((4, format!("this is GLB version {version}, and only 2 can be read")));
    }
    if length > file.len() {
        return Err(cut_short());
    }
    let (mut json, mut binary, mut at) = (None, None, 12);
    while at + 8 <= length {
        let content = at + 8..(at + 8).saturating_add(word(at)?);
        if content.end > length {
            return Err((at, "a chunk runs past the end of the file".into()));
        }
        match &file[at + 4..at + 8] {
            JSON if json.is_none() => json = Some(content.clone()),
            BINARY if binary.is_none() => binary = Some(content.clone()),
            _ => {}
        }
        at = content.end;
    }
    Ok(Chunks { json: json.ok_or((12, "there is no JSON chunk".to_string()))?, binary })
}

/// `None` when the parts are too long for the format's 32-bit lengths.
pub(crate) fn join(json: &[u8], binary: &[u8]) -> Option<Vec<u8>> {
    let chunks = [(JSON, json, b' '), (BINARY, binary, 0)].into_iter().filter(|(_, content, _)| !content.is_empty());
    let length = 12 + chunks.clone().map(|(_, content, _)| 8 + content.len().next_multiple_of(4)).sum::<usize>();
    let header = [MAGIC, &2u32.to_le_bytes(), &u32::try_from(length).ok()?.to_le_bytes()].concat();
    let mut file = Vec::with_capacity(length);
    file.extend(header);
    for (kind, content, padding) in chunks {
        file.extend((content.len().next_multiple_of(4) as u32).to_le_bytes());
        file.extend_from_slice(kind);
        file.extend_from_slice(content);
        file.resize(file.len().next_multiple_of(4), padding);
    }
    Some(file)
}
