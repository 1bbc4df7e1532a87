//! Inverse kinematics. A solver is given points in one space, and answers in that space.

mod ccd;
mod chain;
mod dls;
mod fabrik;
mod guide;
mod joint;
mod reach;
#[cfg(test)]
mod tests;
mod two_bone;

pub use chain::{Chain, Method};
#[doc(hidden)]
pub use guide::{Guide, LimbSample, ON_TARGET};
pub use joint::{Freedom, Joint};
pub use reach::Reach;
pub use two_bone::{TwoBone, TwoBoneSolution};
