//! Indices that cannot be mixed up. Released fields and functions keep their plain `usize`, so convert at that edge.

/// Defines an index into one kind of list. With `for Item`, it can index a list of those directly.
#[doc(hidden)]
#[macro_export]
macro_rules! define_id {
    ($(#[$meta:meta])* $name:ident $(for $item:ty)?) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(usize);

        impl $name {
            /// The id of the item at this index.
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// From 0.
            pub const fn index(self) -> usize {
                self.0
            }
        }

        $(
            impl std::ops::Index<$name> for Vec<$item> {
                type Output = $item;

                fn index(&self, id: $name) -> &$item {
                    &self[id.0]
                }
            }

            impl std::ops::IndexMut<$name> for Vec<$item> {
                fn index_mut(&mut self, id: $name) -> &mut $item {
                    &mut self[id.0]
                }
            }
        )?
    };
}

define_id!(
    /// One of a scene's nodes.
    #[doc(hidden)]
    NodeId for crate::Node
);
define_id!(
    /// One of a scene's meshes, which several nodes may share.
    #[doc(hidden)]
    MeshId for crate::Mesh
);
