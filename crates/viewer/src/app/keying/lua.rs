//! Keys as a line of a script.

use rigbake_host::{Key, KeyTarget, lua_string};
use rigbake_rig::{Value, ValueType};

/// The call that gives a clip these keys.
pub(crate) fn key_line(clip: &str, target: &KeyTarget, value_type: ValueType, keys: &[Key]) -> String {
    let (property, remark) = match target {
        KeyTarget::Control(name, part) => (format!("scene:control({}).{}", lua_string(name), part.name()), None),
        KeyTarget::Node(name, part) => (format!("scene:node({}).{}", lua_string(name), part.name()), None),
        KeyTarget::Avar(name) => (format!("scene:avar({})", lua_string(name)), None),
        KeyTarget::Point(name, [i, j, k]) => (format!("lattice:point({i}, {j}, {k})"), Some(lua_string(name))),
        _ => return String::new(),
    };
    let keys = keys.iter().filter_map(|key| {
        let value = match (Key::value_of(&key.numbers, value_type)?, &key.numbers[..]) {
            (Value::Rotation(_), [x, y, z]) => format!("rig.euler({x}, {y}, {z})"),
            (value, _) => value.to_string(),
        };
        let ease = if key.ease == "linear" { String::new() } else { format!(", ease = {}", lua_string(&key.ease)) };
        Some(format!("{{ {}, {value}{ease} }}", key.time))
    });
    let remark = remark.map(|name| format!(" -- `lattice` is {name}")).unwrap_or_default();
    format!("scene:clip({}):key({property}, {{ {} }}){remark}\n", lua_string(clip), keys.collect::<Vec<_>>().join(", "))
}
