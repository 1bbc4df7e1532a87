//! Checks arguments against declared parameters, and fills in defaults.

use std::sync::Arc;

use glam::DVec3;

use super::{Build, ClipFilter, Configured};
use crate::contact::Colliders;
use crate::signals::{Arg, Args, FromArg, Param, Presence, Type, mismatch, to_value};
use crate::{Ease, Family, Fault, Registry, Signal, Value, ValueType, did_you_mean};

/// Holds a table to a list of parameters, of which the first `positional` may come as its items.
pub fn check(given: Args, params: &[Param], positional: usize, registry: &Registry) -> Result<Args, Fault> {
    check_record(given, params, positional, "", registry)
}

/// `path` is where the table stands among the arguments, such as `keys[2]`.
fn check_record(
    mut given: Args,
    params: &[Param],
    positional: usize,
    path: &str,
    registry: &Registry,
) -> Result<Args, Fault> {
    let names = || params.iter().map(|param| &*param.name);
    let inside = if path.is_empty() { String::new() } else { format!(" in `{path}`") };
    if let Some(extra) = given.items.iter().skip(positional).find(|item| !matches!(item, Arg::Nil)) {
        let by_position = names().take(positional).collect::<Vec<_>>().join(", ");
        let help = match (positional, params.get(positional)) {
            (0, Some(named)) => format!("Give each value a name, as in {{ {} = … }}.", named.name),
            (0, None) => "It takes no values.".into(),
            (_, Some(named)) => format!("After {by_position}, give each value a name, as in {} = ….", named.name),
            (_, None) => format!("It takes only: {by_position}."),
        };
        return Err(Fault::new(format!("one value too many{inside}: {extra}"), help));
    }
    if let Some(unknown) = given.fields.keys().find(|name| names().all(|known| known != *name)) {
        return Err(Fault::new(format!("unknown parameter {unknown:?}{inside}"), did_you_mean(unknown, names())));
    }

    let mut items = std::mem::take(&mut given.items).into_iter();
    let mut checked = Args::default();
    for param in params {
        let path =
            if matches!(path, "" | "options") { param.name.to_string() } else { format!("{path}.{}", param.name) };
        let found = items.next().filter(|item| !matches!(item, Arg::Nil)).or_else(|| given.fields.remove(&*param.name));
        let arg = match (found, &param.presence) {
            (Some(arg), _) => arg,
            (None, Presence::Default(default)) => default.clone(),
            (None, Presence::Optional) => continue,
            (None, Presence::Required) => {
                let help = format!(
                    "It must be {}; a misspelt variable is nil, and counts as missing. {}",
                    param.accepts.describe(),
                    param.doc
                );
                return Err(Fault::new(format!("`{path}` is missing"), help.trim_end()));
            }
        };
        let arg = check_type(arg, &param.accepts, &path, registry)?;
        checked.fields.insert(param.name.to_string(), check_range(arg, param, &path)?);
    }
    Ok(checked)
}

fn check_type(arg: Arg, wanted: &Type, path: &str, registry: &Registry) -> Result<Arg, Fault> {
    let subject = format!("`{path}`");
    Ok(match (wanted, arg) {
        (Type::Any, arg)
        | (Type::Bool, arg @ Arg::Bool(_))
        | (Type::Text | Type::KindName(_), arg @ Arg::Text(_))
        | (Type::KindParams(_), arg @ Arg::Table(_))
        | (Type::Function, arg @ Arg::Function(_))
        | (Type::Node, arg @ Arg::Node(_)) => arg,
        (Type::Member | Type::Chain, Arg::Node(node)) => Arg::Member(node),
        (Type::Colliders, arg) => check_type(arg, &Colliders::list_type(), path, registry)?,
        (Type::Choice(words), Arg::Text(word)) if words.contains(&&*word) => Arg::Text(word),
        (Type::Choice(words), Arg::Text(word)) => {
            return Err(Fault::new(format!("{subject} cannot be {word:?}"), did_you_mean(&word, *words)));
        }
        (Type::Integer, Arg::Value(value @ Value::Number(number))) if number.fract() == 0.0 && value.is_sound() => {
            value.into()
        }
        (Type::Value(value_type), arg) => to_value(&arg, Some(*value_type), &subject)?.into(),
        (Type::AnyValue, arg) => to_value(&arg, None, &subject)?.into(),
        (Type::Axis, arg) => to_axis(&arg).ok_or_else(|| mismatch(&subject, wanted, &arg))?.into(),
        (Type::Signal(value_type), arg) => to_signal(arg, Some(*value_type), &subject)?.into(),
        (Type::AnySignal, arg) => to_signal(arg, None, &subject)?.into(),
        (Type::Property, Arg::Signal(signal)) if signal.as_property().is_some() => signal.into(),
        (Type::Ease, arg) => match Ease::from_arg(&arg, registry)? {
            Some(ease) => Arg::Object(ease),
            None => return Err(mismatch(&subject, wanted, &arg)),
        },
        (Type::Object(class), Arg::Object(object)) if object.class() == *class => Arg::Object(object),
        (Type::Record(params, positional), Arg::Table(table)) => {
            Arg::Table(check_record(table, params, *positional, path, registry)?)
        }
        (Type::Array(_, 3), Arg::Value(Value::Vector(vector))) => {
            check_type(Arg::list(vector.to_array()), wanted, path, registry)?
        }
        (Type::List(item) | Type::Array(item, _), Arg::Table(table))
            if table.fields.is_empty() && !matches!(wanted, Type::Array(_, length) if *length != table.items.len()) =>
        {
            let items = table.items.into_iter().zip(1..);
            let items =
                items.map(|(arg, number): (_, usize)| check_type(arg, item, &format!("{path}[{number}]"), registry));
            Arg::list(items.collect::<Result<Vec<_>, _>>()?)
        }
        (Type::OneOf(choices), arg) => {
            let mut best = mismatch(&subject, wanted, &arg);
            for choice in choices {
                match check_type(arg.clone(), choice, path, registry) {
                    Ok(checked) => return Ok(checked),
                    // A choice that got past the outer form has more to say than "it is none of these".
                    Err(fault)
                        if !fault.message.starts_with(&format!("{subject} must be a"))
                            && fault != mismatch(&subject, choice, &arg) =>
                    {
                        best = fault
                    }
                    Err(_) => {}
                }
            }
            return Err(best);
        }
        (_, arg) => return Err(mismatch(&subject, wanted, &arg)),
    })
}

fn check_range(arg: Arg, param: &Param, path: &str) -> Result<Arg, Fault> {
    let (Some((min, max)), Some(words)) = (param.range, param.range_text()) else { return Ok(arg) };
    let constant = match arg {
        Arg::Value(value) => value,
        Arg::Signal(signal) => match signal.as_constant() {
            Some(value) if (min..=max).contains(&value.lanes().x) => return Ok(signal.into()),
            Some(value) => value,
            None if signal.value_type() == Some(ValueType::Number) => return Ok(signal.clamped(min, max).into()),
            None => return Ok(signal.into()),
        },
        Arg::Table(table) if table.fields.is_empty() => {
            let items = table.items.into_iter().map(|item| check_range(item, param, path));
            return Ok(Arg::list(items.collect::<Result<Vec<_>, _>>()?));
        }
        other => return Ok(other),
    };
    if constant.lanes().to_array()[..constant.value_type().width()].iter().all(|lane| (min..=max).contains(lane)) {
        return Ok(constant.into());
    }
    let help = format!("Give a value that is {words}. {}", param.doc);
    Err(Fault::new(format!("`{path}` must be {words}, but it is {constant}"), help.trim_end()))
}

fn to_axis(arg: &Arg) -> Option<DVec3> {
    let Arg::Text(text) = arg else {
        return to_value(arg, Some(ValueType::Vector), "").ok()?.lanes().truncate().try_normalize();
    };
    let (sign, letter) = match text.to_ascii_lowercase().as_bytes() {
        [b'+', letter] | [letter] => (1.0, *letter),
        [b'-', letter] => (-1.0, *letter),
        _ => return None,
    };
    Some(DVec3::AXES[b"xyz".iter().position(|known| *known == letter)?] * sign + 0.0)
}

fn to_signal(arg: Arg, wanted: Option<ValueType>, subject: &str) -> Result<Signal, Fault> {
    let signal = match &arg {
        Arg::Signal(signal) => Some(signal.clone()),
        Arg::Node(node) => Some(Signal::world_position(*node)),
        Arg::Function(function) => Some(Signal::driver(vec![Signal::TIME], function.clone())?),
        Arg::Text(_) if wanted == Some(ValueType::Vector) => to_axis(&arg).map(|axis| Value::Vector(axis).into()),
        Arg::Table(table) if matches!(table.items.first(), Some(Arg::Table(_))) => {
            let help = "Make keys into a signal with rig.curve(\"linear\", keys), or give an avar and key that.";
            return Err(Fault::new(format!("{subject} must be a signal, but it is a list of lists"), help));
        }
        Arg::Value(_) | Arg::Table(_) | Arg::Text(_) => Some(to_value(&arg, wanted, subject)?.into()),
        _ => None,
    };
    let typed = signal.and_then(|signal| wanted.map_or(Some(signal.clone()), |wanted| signal.expecting(wanted)));
    typed.ok_or_else(|| mismatch(subject, &wanted.map_or(Type::AnySignal, Type::Signal), &arg))
}

impl Registry {
    /// Finds a kind and checks arguments for it.
    pub fn configure(&self, family: Family, name: &str, given: Args) -> Result<Configured, Fault> {
        let kind = self.find(family, name)?.clone();
        let args = check(given, &kind.params, 0, self).map_err(|fault| fault.within(format!("{name:?}")))?;
        let names_kinds = kind.params.iter().any(|param| matches!(param.accepts, Type::KindName(_)));
        Ok(Configured { kind, args, clips: ClipFilter::default(), registry: names_kinds.then(|| self.clone()) })
    }
}

impl Ease {
    /// Makes an ease of a kind.
    pub fn build(registry: &Registry, name: &str, params: Args) -> Result<Self, Fault> {
        let Configured { kind, args, .. } = registry.configure(Family::Ease, name, params)?;
        let Build::Ease(build) = &kind.build else { unreachable!("it was found among the eases") };
        build(&args)
    }

    /// Whatever a script may give as an ease, or `None` for anything else.
    pub(crate) fn from_arg(arg: &Arg, registry: &Registry) -> Result<Option<Arc<Self>>, Fault> {
        let ease = match arg {
            Arg::Text(name) => Self::build(registry, name, Args::default())?,
            Arg::Function(function) => Self::calling(function.clone(), None, "the ease's result".into()),
            Arg::Signal(signal) => match signal.as_curve().filter(|curve| curve.value_type() == ValueType::Number) {
                Some(curve) => Self::following(curve.clone()),
                None => return Ok(None),
            },
            _ => return Ok(FromArg::from_arg(arg)),
        };
        Ok(Some(Arc::new(ease)))
    }
}
