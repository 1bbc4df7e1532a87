//! Rigbake's renderer, on screen and off, and its live window.
//!
//! Everything is evaluated on the processor, by the same code as the bake, into a snapshot of world-space vertices and
//! lines. The graphics card only draws that, so the picture cannot disagree with the numbers.

mod app;
mod render;
mod render_options;
mod snapshot;

pub use app::open_window;
#[doc(hidden)]
pub use app::time_drag;
pub use render_options::RenderOptions;
pub use snapshot::Overlays;

/// The earlier name of [`RenderOptions`].
#[deprecated(note = "renamed to `RenderOptions`")]
pub type Shoot = RenderOptions;
