//! What a rig is made of at the bottom: values, and the slots that hold them.

mod property;
mod value;
mod variable;

pub use property::{Property, Slot};
pub(crate) use value::are_sound;
pub use value::{Value, ValueType};
pub use variable::{Role, Variable};

rigbake_scene::define_id!(
    /// One of a blueprint's clips, removed ones included.
    #[doc(hidden)]
    ClipId
);
rigbake_scene::define_id!(
    /// One of a blueprint's variables.
    #[doc(hidden)]
    VariableId for Variable
);
