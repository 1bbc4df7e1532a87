//! Avars, drivers, and the components of properties.

use glam::DVec4;
use rigbake_rig::params::{Arg, Args, Param, Type, check};
use rigbake_rig::{Assignment, Fault, Property, Role, Signal, Value, ValueType, Variable};

use super::lookup::pick;
use super::pointers::widen_pair;
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let bound = |name, doc| Param::new(name, Type::AnyValue, doc).optional();
    let part = |path, doc| Member::new(path, doc).gives("Property");
    vec![
        Member::new("Scene:add_avar", "Adds a named variable that clips can key and anything can read.")
            .takes(Param::new("name", Type::Text, ""))
            .takes(Param::options(vec![
                Param::new("default", Type::AnyValue, "Its value where nothing keys it, which also sets its type.")
                    .or(0),
                bound("min", "It is held above this: one number, or a value of its own type."),
                bound("max", "It is held below this."),
            ]))
            .gives("Property")
            .runs(add_avar),
        Member::new("Scene:avar", "Finds an avar.").takes(Param::new("name", Type::Text, "")).gives("Property").runs(
            |call, args| {
                let blueprint = &call.stage()?.blueprint;
                if let Some(variable) = blueprint.avar_variable(&args.get::<String>("name")) {
                    return Ok(blueprint.variable_property(variable).into());
                }
                let avars = blueprint.variables.iter().enumerate().filter(|(_, variable)| variable.role == Role::Avar);
                let names: Vec<_> = avars.map(|(index, avar)| (index, Some(&*avar.name))).collect();
                Ok(blueprint.variable_property(pick(&args.get("name"), "avar", &names)?).into())
            },
        ),
        drive_method(
            "Scene:drive",
            "Makes a property follow a signal in every clip, except where a clip keys or drives it itself.",
        )
        .runs(|call, args| {
            let assignment = assignment(call, args)?;
            call.edit()?.blueprint.drives.push(assignment);
            Ok(Arg::Nil)
        }),
        Member::new(
            "rig.driver",
            "A signal worked out from others. Naming the inputs tells Rigbake what to evaluate first.",
        )
        .takes(Param::new("inputs", Type::list(Type::AnySignal), "Signals; a node stands for its world position."))
        .takes(Param::new("compute", Type::Function, "Is given the inputs' values, in order."))
        .gives("Driver")
        .runs(|_, args| Ok(Signal::driver(args.get("inputs"), args.get("compute"))?.into())),
        part("Property.x", "The first component of a vector.").runs(|call, _| component(call, ValueType::Vector, 0)),
        part("Property.y", "The second component of a vector.").runs(|call, _| component(call, ValueType::Vector, 1)),
        part("Property.z", "The third component of a vector.").runs(|call, _| component(call, ValueType::Vector, 2)),
        part("Property.r", "The red of a colour.").runs(|call, _| component(call, ValueType::Color, 0)),
        part("Property.g", "The green of a colour.").runs(|call, _| component(call, ValueType::Color, 1)),
        part("Property.b", "The blue of a colour.").runs(|call, _| component(call, ValueType::Color, 2)),
        part("Property.a", "The alpha of a colour.").runs(|call, _| component(call, ValueType::Color, 3)),
    ]
}

/// A method that takes a property and a signal for it.
pub(super) fn drive_method(path: &'static str, doc: &'static str) -> Member {
    Member::new(path, doc).takes(Param::new("property", Type::Property, "")).takes(Param::new(
        "signal",
        Type::Any,
        "Any signal of the property's type.",
    ))
}

/// What the arguments of a [`drive_method`] method ask for.
pub(super) fn assignment(call: &Call, args: &Args) -> Result<Assignment, Fault> {
    let property = writable(args)?;
    let wanted = [Param::new("signal", Type::Signal(property.value_type()), "")];
    let mut given = Args { items: vec![args.get("signal")], ..Args::default() };
    widen_pair(call, property, &mut given.items[0])?;
    let signal = check(given, &wanted, 1, &call.session.registry())?.get("signal");
    Ok(Assignment { property, signal, origin: call.origin.clone() })
}

/// The argument `property`, if it can be keyed.
pub(super) fn writable(args: &Args) -> Result<Property, Fault> {
    Some(args.get("property")).filter(Property::is_writable).ok_or_else(|| {
        Fault::new(
            "world_position, world_rotation, animated_position and animated_rotation are read only",
            "Key position or rotation, or constrain the node to a locator.",
        )
    })
}

fn component(call: &Call, owner: ValueType, index: usize) -> Result<Arg, Fault> {
    let property: Property = call.this();
    if property.value_type() != owner {
        return Err(Fault::new(
            format!("a {} has no such component", property.value_type().name()),
            "A vector has x, y and z, and a colour has r, g, b and a. For one angle of a rotation, use node.euler.y.",
        ));
    }
    Ok(Property { component: Some(index), ..property }.into())
}

fn add_avar(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (name, options): (String, Args) = (args.get("name"), args.get("options"));
    let mut stage = call.edit()?;
    if stage.blueprint.avar_variable(&name).is_some() {
        return Err(Fault::new(
            format!("there is already an avar called {name:?}"),
            "Choose another name, or find it with scene:avar.",
        ));
    }
    let mut avar = Variable::new(name, Role::Avar, options.get("default"));
    let value_type = avar.rest.value_type();
    for (name, bound) in [("min", &mut avar.min), ("max", &mut avar.max)] {
        match options.get::<Option<Value>>(name) {
            None => {}
            Some(_) if value_type == ValueType::Rotation => {
                return Err(Fault::new(
                    format!("a rotation has no `{name}`"),
                    "Leave it out, or make the avar an angle.",
                ));
            }
            Some(Value::Number(number)) => *bound = DVec4::splat(number),
            Some(value) if value.value_type() == value_type => *bound = value.lanes(),
            Some(value) => {
                let help = format!("Give one number or a {}, as the default is.", value_type.name());
                return Err(Fault::new(format!("`{name}` cannot be {value}"), help));
            }
        }
    }
    if avar.min.cmpgt(avar.max).any() {
        return Err(Fault::new("`min` is above `max`", "Swap them."));
    }
    avar.rest = value_type.from_lanes(avar.rest.lanes().clamp(avar.min, avar.max));
    Ok(stage.blueprint.add_variable(avar).into())
}
