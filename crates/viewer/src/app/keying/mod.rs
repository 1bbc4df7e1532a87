//! The keys that are being edited, and the pose that has not been keyed yet. Nothing here draws.

mod editor;
mod edits;
mod lua;
mod store;

pub(super) use editor::{Editor, Place};
pub(super) use edits::{Frame, KeyEdits, angles_near};
pub(super) use lua::key_line;
