//! Inverse kinematics. A solver is given points in one space, and answers in that space.

mod two_bone;

pub use two_bone::{TwoBone, TwoBoneSolution};
