//! How a script holds a scene, or a thing in it that is not a node.

use std::sync::Arc;

use rigbake_rig::params::{Arg, FromArg, Object};

/// An index into its scene.
pub(crate) struct Item {
    class: &'static str,
    pub(crate) index: usize,
}

impl Item {
    pub(crate) fn arg(class: &'static str, index: usize) -> Arg {
        Arg::object(Self { class, index })
    }

    pub(crate) fn index_of(arg: &Arg) -> Option<usize> {
        Arc::<Self>::from_arg(arg).map(|item| item.index)
    }
}

impl Object for Item {
    fn class(&self) -> &'static str {
        self.class
    }
}
