//! Tells image formats apart by their signatures.

/// The media type of an image, by its first bytes.
pub(crate) fn of_image(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(usize, &[u8], &str); 6] = [
        (0, b"\x89PNG\r\n\x1a\n", "image/png"),
        (0, b"\xff\xd8\xff", "image/jpeg"),
        (8, b"WEBPVP8", "image/webp"),
        (0, b"\xabKTX 20\xbb", "image/ktx2"),
        (4, b"ftypavi", "image/avif"),
        (0, b"DDS \x7c\0\0\0", "image/vnd-ms.dds"),
    ];
    let found = SIGNATURES.iter().find(|(at, mark, _)| bytes.get(*at..).is_some_and(|rest| rest.starts_with(mark)));
    found.map(|(.., media_type)| *media_type)
}

/// Whether the bytes are of no known format, though their media type is one or is not given.
pub(crate) fn is_mislabelled(bytes: &[u8], stated: Option<&str>) -> bool {
    // glTF has neither GIF nor BMP, but a browser shows them whatever they are called.
    let is_shown = of_image(bytes).is_some() || bytes.starts_with(b"GIF8") || bytes.starts_with(b"BM");
    !is_shown && stated.is_none_or(|stated| matches!(stated, "image/png" | "image/jpeg"))
}
