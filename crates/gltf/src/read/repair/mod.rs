//! Mends the faults of a file that do not touch motion, with a warning for each. The JSON itself is changed, so the
//! output is valid where the input was not. Whatever has an index keeps it.

mod bounds;
mod cameras;
mod dangling;
mod data;
mod images;
mod materials;
mod meshes;
mod outline;
mod sweep;
mod values;

use serde_json::Value;

pub(super) use self::bounds::bounds;
pub(super) use self::data::accessors;
pub(super) use self::images::images;
use self::sweep::Mender;
use super::context::Context;

/// The repairs that need nothing but the JSON.
pub(super) fn json(root: &mut Value, context: &mut Context) {
    let mender = &mut Mender { root, context };
    outline::mend(mender);
    materials::mend(mender);
    cameras::mend(mender);
    meshes::mend(mender);
    let had_sources = images::have_sources(mender.root);
    dangling::mend(mender);
    images::replace_lost_sources(mender.root, &had_sources);
}

/// The last repair of the JSON, since any other may take away what a pointer animates.
pub(super) fn pointers(root: &mut Value, context: &mut Context) {
    dangling::pointers(&mut Mender { root, context });
}
