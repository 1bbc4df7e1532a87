use glam::DVec3;
use rigbake_math::curve::tcb;

use super::declare_with_key_fields;
use crate::Kind;
use crate::params::{Args, Param, Type};

const CONTROLS: [&str; 3] = ["tension", "continuity", "bias"];

pub(super) fn kind() -> Kind {
    let doc = "Catmull-Rom shaped by tension, continuity and bias. A key may have its own of each.";
    let docs = [
        "1 stops at each key; -1 swings wide.",
        "Away from 0, each key is a corner.",
        "1 follows through; -1 anticipates.",
    ];
    let params =
        CONTROLS.into_iter().zip(docs).map(|(name, doc)| Param::new(name, Type::NUMBER, doc).or(0).range(-1.0, 1.0));
    declare_with_key_fields("tcb", doc, params.collect(), &CONTROLS, |keys, args| {
        let controls =
            |key: &Args| DVec3::from(CONTROLS.map(|name| key.try_get(name).unwrap_or_else(|| args.get::<f64>(name))));
        Ok(Box::new(tcb(&keys.times, &keys.values, &keys.fields.iter().map(controls).collect::<Vec<_>>(), keys.closed)))
    })
}
