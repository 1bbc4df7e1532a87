//! Pieces of the sentences in warnings and notes.

/// A note lists this many things, and counts the rest.
const LISTED: usize = 4;

/// The first few items, and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let first = items.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
