//! `scene:load_keys`, which reads what the window saved.

use rigbake_rig::params::{Arg, Param, Type};

use super::Member;
use crate::keys::LoadedKeys;

pub(super) fn members() -> Vec<Member> {
    let doc = "Reads the keys that the window saves. They replace what the script gives for the same properties, wherever \
               this line stands. A missing file is empty.";
    let path =
        Param::new("path", Type::Text, "A JSON file, relative to the script. The window edits the last one loaded.");
    vec![Member::new("Scene:load_keys", doc).takes(path).runs(|call, args| {
        let stage = &mut *call.edit()?;
        let path = call.session.resolve(&args.get::<String>("path"));
        let keys = LoadedKeys::read(call.session, &path, &call.origin)?;
        // Now, so that later lines can find its clips.
        keys.add_clips(&mut stage.blueprint, false);
        stage.keys.retain(|earlier| earlier.path != path);
        stage.keys.push(keys);
        Ok(Arg::Nil)
    })]
}
