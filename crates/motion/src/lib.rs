//! Finds the roles of joints in a skeleton and its clips. It works on plain scenes, and knows nothing of Lua or rigs.

mod root;

#[doc(hidden)]
pub use root::{guess_root_joint, translated_node};
