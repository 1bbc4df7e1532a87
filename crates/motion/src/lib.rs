//! What skeletons and their clips mean: left and right, planted feet, humanoids and retargeting. It works on plain
//! scenes, and knows nothing of Lua or rigs. Its items are plumbing for the other crates.
//!
//! The modules form layers, each using only those before it: `names` and `skeleton`; `cut`, `root`, `mirror` and `feet`;
//! `humanoid`; `retarget`.

mod cut;
mod feet;
mod humanoid;
mod mirror;
mod names;
mod retarget;
mod root;
mod skeleton;

#[doc(hidden)]
pub use self::{
    cut::Cut,
    feet::{ContactLimits, Contacts, Leg, lock_feet},
    humanoid::{Humanoid, Role},
    mirror::{Mirror, MirroredNode, ValueMap},
    names::{Side, mirrored_name, plain_name, side_of},
    retarget::{Method, Pair, Performer, Retargeted, Retargeter, Unmatched},
    root::{guess_root_joint, translated_node},
    skeleton::LocalPose,
};
