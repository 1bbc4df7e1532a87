//! Speed along a path.

use std::sync::Arc;

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Curve, Family, Fault, Path, Signal, ValueType};

use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let doc = "Distance against time, for the `distance` or `progress` of \"follow_path\". A velocity or acceleration \
               acts from its first key, and goes on after its last as its curve does.";
    let kind = "What the values are. \"pairs\" are distances that are met smoothly and without reversing.";
    let keys = Type::OneOf(vec![Curve::keys_type(), Type::NUMBER_SIGNAL]);
    let options = vec![
        Param::new("curve", Type::KindName(Family::Curve), "The way through the keys; by default \"linear\"."),
        Param::new("initial_velocity", Type::NUMBER, "For \"acceleration\": at the first key; by default 0."),
        Param::new("normalize", Type::Bool, "Scales it to go from 0 at the first key to 1 at the last, as `progress`."),
        Param::new("path", Type::Object("Path"), "Scales it to go from 0 to the length of this still path."),
    ];
    vec![
        Member::new("rig.speed", doc)
            .takes(Param::new("kind", Type::Choice(&["distance", "velocity", "acceleration", "pairs"]), kind))
            .takes(Param::new("keys", keys, "Keys or a rig.curve, in scene units and seconds."))
            .takes(Param::options(options.into_iter().map(Param::optional).collect()))
            .gives("Curve")
            .runs(speed),
    ]
}

fn speed(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (kind, options): (String, Args) = (args.get("kind"), args.get("options"));
    let (keys, curve): (Option<Vec<Args>>, Option<String>) = (args.try_get("keys"), options.get("curve"));
    let initial_velocity: Option<f64> = options.get("initial_velocity");
    if initial_velocity.is_some() && kind != "acceleration" {
        return Err(Fault::new(format!("{kind:?} takes no `initial_velocity`"), "It is for \"acceleration\" alone."));
    }
    if curve.is_some() && (keys.is_none() || kind == "pairs") {
        return Err(Fault::new("`curve` has no effect on pairs or on a ready curve", "Leave it out."));
    }
    let registry = call.session.registry();
    let given = match (keys, &*kind) {
        (Some(pairs), "pairs") => Arc::new(Curve::distance_from_pairs(&registry, &pairs)?),
        (None, "pairs") => {
            return Err(Fault::new("\"pairs\" takes a list", "Write { { 0, 0 }, { time, distance }, … }."));
        }
        (Some(keys), _) => {
            let name = curve.as_deref().unwrap_or("linear");
            Arc::new(Curve::build(&registry, name, Args::default(), &keys, Some(ValueType::Number), false)?)
        }
        (None, _) => args.get::<Signal>("keys").as_curve().cloned().ok_or_else(|| {
            Fault::new(
                "`keys` must be keys or a curve, since a speed is worked out ahead of time",
                "Write { { 0, value }, { 1, value } }, or use rig.curve.",
            )
        })?,
    };
    let distance = match &*kind {
        "velocity" => Arc::new(given.distance_from_velocity()?),
        "acceleration" => Arc::new(given.distance_from_acceleration(initial_velocity.unwrap_or(0.0))?),
        _ => given,
    };
    let scaled = match (options.get::<Option<Arc<Path>>>("path"), options.try_get("normalize").unwrap_or(false)) {
        (Some(_), true) => {
            let help = "Keep `normalize` for a `progress`, or `path` for a `distance`.";
            return Err(Fault::new("`normalize` and `path` cannot both set the scale", help));
        }
        (Some(path), false) => Arc::new(distance.spanning(path.fixed()?.length())?),
        (None, true) => Arc::new(distance.spanning(1.0)?),
        (None, false) => distance,
    };
    Ok(Signal::from(scaled).into())
}
