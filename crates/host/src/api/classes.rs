//! What class a value is of.

use rigbake_rig::Value;
use rigbake_rig::params::Arg;

use super::SharedStage;
use crate::item::Item;

pub(crate) fn class_of(arg: &Arg) -> &'static str {
    match arg {
        Arg::Node(_) => "Node",
        Arg::Object(object) => object.class(),
        Arg::Signal(signal) if signal.as_property().is_some() => "Property",
        Arg::Signal(signal) if signal.as_curve().is_some() => "Curve",
        Arg::Signal(_) => "Driver",
        Arg::Value(Value::Rotation(_)) => "Rotation",
        Arg::Value(Value::Color(_)) => "Color",
        _ => "",
    }
}

/// The index that, with its class and scene, says which thing this is.
pub(crate) fn identity(arg: &Arg) -> Option<usize> {
    if let Arg::Node(node) = arg { Some(*node) } else { Item::index_of(arg) }
}

/// What `tostring` gives.
pub(crate) fn describe(arg: &Arg, stage: &Option<SharedStage>) -> String {
    let Some(stage) = stage.as_ref().and_then(|stage| stage.read().ok()) else { return arg.to_string() };
    match (arg, identity(arg)) {
        (Arg::Node(node), _) => format!("node {:?}", stage.blueprint.scene.node_label(*node)),
        (_, Some(clip)) if class_of(arg) == "Clip" => format!("clip {:?}", stage.blueprint.clip_label(clip)),
        (Arg::Signal(signal), _) if let Some(property) = signal.as_property() => {
            stage.blueprint.slot_label(property.slot)
        }
        _ => arg.to_string(),
    }
}
