//! Smoothing of keys and points.

use glam::DVec4;
use rigbake_math::smoothing::{Kernel, Method, Smoothing};
use rigbake_rig::params::{Arg, Args, Param, Type, check, to_value};
use rigbake_rig::{Curve, Fault, FaultKind, Value, ValueType};

use super::key_files::precise;
use super::{Call, Member};

/// Curves take keys that are nearer than this, in seconds, to be at the same time.
const SAME_TIME: f64 = 1e-8;

pub(super) fn members() -> Vec<Member> {
    let options = vec![
        Param::new("method", Type::Choice(&["average", "cubic", "box", "tent", "gaussian"]), "\"average\" weighs each value and its neighbours ¼ ½ ¼. \"cubic\" keeps curves from shrinking. The others average the lines between the values over a `width`. By default \"gaussian\" with a `width`, else \"average\".").optional(),
        Param::new("width", Type::NUMBER, "The whole window: seconds for keys, and steps from point to point for points. It narrows near an open end. For \"gaussian\" it is six standard deviations.").positive().optional(),
        Param::new("passes", Type::Integer, "How many times to smooth.").range(0.0, 10_000.0).or(1),
        Param::new("closed", Type::Bool, "Whether it loops. The first and last keys are then one moment, and get one value.").or(false),
    ];
    vec![
        Member::new("rig.smooth", "A smoother copy of keys or points. Times and eases are kept, and so are the first and last values unless it is closed.")
            .takes(Param::new("values", Type::list(Type::Any), "Keys, each { time, value }; or numbers, vectors, rotations or colours."))
            .takes(Param::options(options))
            .gives("any[]")
            .runs(smooth),
    ]
}

fn smooth(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (given, options): (Vec<Arg>, Args) = (args.get("values"), args.get("options"));
    if matches!(given.first(), Some(Arg::Table(first)) if first.items.len() == 2 || !first.fields.is_empty()) {
        return smooth_keys(call, given, &options);
    }
    let values = to_values(&given, "point")?;
    let times: Vec<_> = (0..values.len()).map(|index| index as f64).collect();
    let repeats_first = values.len() > 1 && values.first() == values.last();
    let smoothed = apply(&times, &values, repeats_first, &options)?;
    Ok(Arg::list(given.iter().zip(smoothed).map(|(given, value)| in_form_of(given, value))))
}

fn smooth_keys(call: &Call, given: Vec<Arg>, options: &Args) -> Result<Arg, Fault> {
    let arguments = Args { items: vec![Arg::list(given)], ..Args::default() };
    let params = [Param::new("keys", Curve::keys_type(), "")];
    let keys: Vec<Args> = check(arguments, &params, 1, &call.session.registry())?.get("keys");
    let times: Vec<f64> = keys.iter().map(|key| key.get("time")).collect();
    if let Some(index) = times.windows(2).position(|pair| pair[1] < pair[0] + SAME_TIME) {
        let message = format!("key {} is at {} s, which is not after key {}", index + 2, times[index + 1], index + 1);
        return Err(Fault::new(message, "List the keys from earliest to latest, each at a time of its own."));
    }
    let given: Vec<Arg> = keys.iter().map(|key| key.get("value")).collect();
    let values = to_values(&given, "the value of key")?;
    let smoothed = apply(&times, &values, true, options)?;
    let keys = keys.into_iter().enumerate().map(|(index, mut key)| {
        key.fields.retain(|name, _| name != "time" && name != "value");
        key.items = vec![times[index].into(), in_form_of(&given[index], smoothed[index])];
        // Handles are positions, so they go with their key.
        let (value_type, moved) = (values[index].value_type(), smoothed[index].lanes() - values[index].lanes());
        for (name, handle) in key.fields.iter_mut().filter(|(name, _)| name.starts_with("handle_")) {
            let components = to_value(handle, Some(value_type), &format!("`{name}` of key {}", index + 1))?.lanes();
            *handle = in_form_of(handle, value_type.from_lanes(components + moved));
        }
        Ok(Arg::Table(key))
    });
    Ok(Arg::list(keys.collect::<Result<Vec<_>, Fault>>()?))
}

/// Converts each argument to the type of the first. `subject` names them in an error.
fn to_values(given: &[Arg], subject: &str) -> Result<Vec<Value>, Fault> {
    let mut values: Vec<Value> = Vec::new();
    for (arg, number) in given.iter().zip(1usize..) {
        values.push(to_value(arg, values.first().map(Value::value_type), &format!("{subject} {number}"))?);
    }
    Ok(values)
}

/// A vector that was given as a list comes back as one.
fn in_form_of(given: &Arg, value: Value) -> Arg {
    if matches!(given, Arg::Table(_)) { precise(value) } else { value.into() }
}

fn method(options: &Args) -> Result<Method, Fault> {
    Ok(match (options.get::<Option<String>>("method").as_deref(), options.get::<Option<f64>>("width")) {
        (None | Some("average"), None) => Method::Average,
        (Some("cubic"), None) => Method::Cubic,
        (Some("box"), Some(width)) => Method::Convolve(Kernel::Box, width),
        (Some("tent"), Some(width)) => Method::Convolve(Kernel::Tent, width),
        (None | Some("gaussian"), Some(width)) => Method::Convolve(Kernel::Gaussian, width),
        (Some(name), None) => {
            let help = "Give one in seconds for keys, as in width = 0.2, or in points for points.";
            return Err(Fault::new(format!("the method {name:?} needs a `width`"), help));
        }
        (Some(name), Some(_)) => {
            let help = "Raise `passes` to smooth more, or use \"box\", \"tent\" or \"gaussian\".";
            return Err(Fault::new(format!("the method {name:?} has no `width`"), help));
        }
    })
}

/// `last_is_first` says whether, in a loop, the last value stands for the first one come round again.
fn apply(times: &[f64], values: &[Value], last_is_first: bool, options: &Args) -> Result<Vec<Value>, Fault> {
    let method = method(options)?;
    let [first, .., last] = values else { return Ok(values.into()) };
    let (value_type, closed) = (first.value_type(), options.get::<bool>("closed"));
    let rotations = value_type == ValueType::Rotation;
    let mut components: Vec<DVec4> = values.iter().map(Value::lanes).collect();
    if closed && last_is_first {
        let sign = if rotations { first.lanes().dot(last.lanes()).signum() } else { 1.0 };
        components[0] = value_type.from_lanes((first.lanes() + sign * last.lanes()) / 2.0).lanes();
        components.pop();
    }
    let period = closed.then(|| times[times.len() - 1] - times[0] + if last_is_first { 0.0 } else { 1.0 });
    let smoothed = Smoothing { method, passes: options.get("passes"), period, rotations }
        .apply(&times[..components.len()], &components)
        .map_err(|error| {
            Fault::new(error.to_string(), "Use a smaller `width`, fewer `passes` or fewer values.")
                .of_kind(FaultKind::Limit)
        })?;
    Ok(smoothed.iter().cycle().take(values.len()).map(|&components| value_type.from_lanes(components)).collect())
}
