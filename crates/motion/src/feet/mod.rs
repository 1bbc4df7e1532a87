//! Feet: when they are planted, and how to keep them so.

mod contacts;
mod hips;
mod leg;
mod lock;
mod smoothing;
mod sole;

pub use contacts::{ContactLimits, Contacts};
pub use leg::Leg;
pub(crate) use leg::{rotation, shift, turn};
pub use lock::lock_feet;
pub(crate) use lock::{Planting, plant, stand};
pub(crate) use sole::Sole;
