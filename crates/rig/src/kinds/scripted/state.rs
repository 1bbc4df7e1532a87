//! A deformer's state as vectors to record, and back as a table for `points`.

use glam::DVec3;

use crate::params::{Arg, Args};
use crate::{Fault, Value, ValueType};

/// The most numbers, vectors, rotations, colours and booleans in one state. They take 24 MB for each second.
const MOST_VALUES: usize = 4096;

/// The tables and types of a state, which stay as `start` made them.
pub(super) struct StateLayout {
    first: Arg,
    /// How many vectors it takes.
    pub(super) lanes: usize,
}

impl StateLayout {
    pub(super) fn new(first: Arg) -> Result<Self, Fault> {
        let (mut values, mut lanes) = (0, 0);
        leaves(&first, &mut |leaf| (values, lanes) = (values + 1, lanes + width(leaf)));
        if values > MOST_VALUES {
            let message = format!("its state holds {values} values, and the limit is {MOST_VALUES}");
            return Err(Fault::limit(
                message,
                "It is recorded at every step. Simulate a few points, and move the mesh by those.",
            ));
        }
        Ok(Self { first, lanes })
    }

    pub(super) fn record(&self, state: &Arg, mut lanes: &mut [DVec3]) -> Result<(), Fault> {
        record(&self.first, state, &mut lanes).map_err(|(path, problem)| {
            let help = "The state is recorded at every step, so it keeps the fields and types that `start` gave it, and \
                        they stay finite. Look for a division by zero.";
            Fault::new(format!("state{path} {problem}"), help)
        })
    }

    pub(super) fn restore(&self, lanes: &[DVec3]) -> Arg {
        restore(&self.first, &mut lanes.iter().copied())
    }
}

fn leaves(arg: &Arg, visit: &mut impl FnMut(&Arg)) {
    match arg {
        Arg::Table(table) => table.items.iter().chain(table.fields.values()).for_each(|item| leaves(item, visit)),
        leaf => visit(leaf),
    }
}

fn width(leaf: &Arg) -> usize {
    match leaf {
        Arg::Value(value) => value.value_type().width().div_ceil(3),
        Arg::Bool(_) => 1,
        _ => 0,
    }
}

/// Fails with the path to what is wrong, and what that is.
fn record(first: &Arg, now: &Arg, lanes: &mut &mut [DVec3]) -> Result<(), (String, String)> {
    let own = lanes.split_off_mut(..width(first)).unwrap_or_default();
    match (first, now) {
        (Arg::Table(first), Arg::Table(now)) => {
            if now.items.len() > first.items.len() {
                return Err((
                    String::new(),
                    format!("has grown from {} items to {}", first.items.len(), now.items.len()),
                ));
            }
            if let Some(name) = now.fields.keys().find(|name| !first.fields.contains_key(*name)) {
                return Err((format!(".{name}"), "is new".into()));
            }
            for (index, item) in first.items.iter().enumerate() {
                let recorded = record(item, now.items.get(index).unwrap_or(&Arg::Nil), lanes);
                recorded.map_err(|(path, problem)| (format!("[{}]{path}", index + 1), problem))?;
            }
            for (name, field) in &first.fields {
                let recorded = record(field, now.fields.get(name).unwrap_or(&Arg::Nil), lanes);
                recorded.map_err(|(path, problem)| (format!(".{name}{path}"), problem))?;
            }
        }
        (Arg::Value(first), Arg::Value(now)) if first.value_type() == now.value_type() && now.is_sound() => {
            let mut value = now.lanes();
            if let [imaginary, real] = own {
                // q and -q are one turn, and steps blend only if they are on the same side.
                if now.value_type() == ValueType::Rotation && value.dot(imaginary.extend(real.x)) < 0.0 {
                    value = -value;
                }
                *real = DVec3::X * value.w;
            }
            own[0] = value.truncate();
        }
        (Arg::Bool(_), Arg::Bool(now)) => own[0] = DVec3::X * f64::from(u8::from(*now)),
        (Arg::Nil, Arg::Nil) => {}
        (Arg::Text(first), Arg::Text(now)) if first == now => {}
        (Arg::Function(_) | Arg::Object(_) | Arg::Signal(_) | Arg::Node(_), _) => {
            return Err((String::new(), format!("is {first}, which cannot be recorded")));
        }
        _ => return Err((String::new(), format!("has become {now}"))),
    }
    Ok(())
}

fn restore(first: &Arg, lanes: &mut impl Iterator<Item = DVec3>) -> Arg {
    match first {
        Arg::Table(table) => {
            let items = table.items.iter().map(|item| restore(item, lanes)).collect();
            let fields = table.fields.iter().map(|(name, field)| (name.clone(), restore(field, lanes))).collect();
            Arg::Table(Args { items, fields })
        }
        Arg::Value(value) => {
            let xyz = lanes.next().unwrap_or_default();
            let w = if matches!(value, Value::Rotation(_) | Value::Color(_)) {
                lanes.next().unwrap_or_default().x
            } else {
                0.0
            };
            value.value_type().from_lanes(xyz.extend(w)).into()
        }
        Arg::Bool(_) => (lanes.next().unwrap_or_default().x > 0.5).into(),
        constant => constant.clone(),
    }
}
