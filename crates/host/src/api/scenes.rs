//! Starting a scene.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use rigbake_gltf::Document;
use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param, Type};

use super::{Call, Member, SharedStage};
use crate::item::Item;
use crate::stage::Stage;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new(
            "rig.load",
            "Reads a glTF, VRM, FBX or BVH model. A model given with -i replaces the first one loaded.",
        )
        .takes(Param::new("path", Type::Text, "Relative to the script.").optional())
        .gives("Scene")
        .runs(load),
        Member::new("rig.scene", "An empty scene.")
            .gives("Scene")
            .runs(|call, _| start(call, Arc::new(Document::empty()))),
    ]
}

fn load(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    call.session.require_running()?;
    let is_first = !call.session.used_input.swap(true, Ordering::Relaxed);
    let named = args.get::<Option<String>>("path").map(|path| call.session.resolve(&path));
    let given = call.session.options.input.clone().filter(|_| is_first || named.is_none());
    let Some(path) = given.or(named) else {
        return Err(Fault::new(
            "rig.load has no model to load",
            format!(
                "Name one, as in rig.load(\"model.glb\"), or pass {}.",
                call.session.options.spelling.with_value("input", "MODEL")
            ),
        ));
    };
    let document = call.session.read_model(&path, &call.origin)?;
    start(call, document)
}

fn start(call: &mut Call, document: Arc<Document>) -> Result<Arg, Fault> {
    call.stage = Some(SharedStage::new(Stage::new(document)));
    Ok(Item::arg("Scene", 0))
}
