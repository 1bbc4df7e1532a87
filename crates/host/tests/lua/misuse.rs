//! Calls every function and kind with arguments that are made from its declaration, and are often wrong or extreme.
//! The result must be a file that reads back, or an error with a way out. `MISUSE_ROUNDS` makes the search longer.

use rigbake_host::{Form, Member, members};
use rigbake_rig::params::{Param, Presence, Type};
use rigbake_rig::{Family, Registry, ValueType};

use crate::support::{self, try_run};

const SETUP: &str = "local a = scene:add_joint('a') local b = scene:add_joint('b', { parent = a, position = { 0, 1, 0 } }) \
    local c = scene:add_joint('c', { parent = b, position = { 0, 1, 0.1 } }) local spot = scene:add_locator('spot', { position = { 1, 1, 0 } }) \
    local shape = rig.shapes.sphere({ around = 5, along = 3 }) local material = scene:add_material('m') \
    local mesh, ground = scene:add_mesh('mesh', shape, { material = material }), scene:add_mesh('ground', rig.shapes.grid({ cells = 2, size = 9 })) \
    local avar, camera, light = scene:add_avar('v'), scene:add_camera('camera'), scene:add_light('light') \
    local other = scene:add_clip('other', { duration = 0.1 }) local clip = scene:add_clip('clip'):key(avar, { { 0, 0 }, { 0.1, 1 } }) \
    local path, curve = rig.path('catmull_rom', { { 0, 0, 0 }, { 0, 1, 1 }, { 2, 1, 0 } }), rig.curve('linear', { { 0, 0 }, { 1, 1 } }) \
    local lattice = scene:add_lattice('cage', { size = { 2, 2, 2 }, min = { -1, -1, -1 }, max = { 1, 1, 1 } }) \
    local image = rig.image.new(2, 2, function() return '#804020' end)\n";

const STRAYS: &[&str] = &[
    "nil",
    "true",
    "0/0",
    "1/0",
    "-1",
    "0",
    "0.5",
    "1e15",
    "1e-300",
    "''",
    "'a'",
    "'\\0\\255'",
    "{}",
    "{ {} }",
    "{ 0, 0, 0 }",
    "{ x = 1 }",
    "a",
    "mesh",
    "avar",
    "clip",
    "scene",
    "shape",
    "path",
    "curve",
    "print",
    "function() end",
    "function() return 0/0 end",
    "vec3(1/0, 0, 0)",
    "rig.quat()",
];

/// Repeatable random choices.
struct Dice(rigbake_math::SplitMix64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() >> 33) as usize % count
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].into()
    }

    fn list(&mut self, item: &Type, length: usize) -> String {
        format!("{{ {} }}", (0..length).map(|_| self.value(item)).collect::<Vec<_>>().join(", "))
    }

    fn table(&mut self, params: &[Param], positional: usize) -> String {
        let fields = params.iter().enumerate().filter_map(|(place, param)| {
            let is_given =
                matches!(param.presence, Presence::Required) || place < positional || self.below(params.len() + 2) < 3;
            is_given.then(|| {
                if place < positional {
                    self.value(&param.accepts)
                } else {
                    format!("[{:?}] = {}", param.name, self.value(&param.accepts))
                }
            })
        });
        format!("{{ {} }}", fields.collect::<Vec<_>>().join(", "))
    }

    fn value(&mut self, accepts: &Type) -> String {
        if self.below(25) == 0 {
            return self.pick(STRAYS);
        }
        match accepts {
            Type::Bool => self.pick(&["true", "false"]),
            Type::Text => self.pick(&["'a'", "'mesh'", "'clip'", "'new'", "'xz'", "'xyz'"]),
            Type::Choice(words) => format!("{:?}", self.pick(words)),
            Type::Integer => self.pick(&["0", "1", "2", "3", "4"]),
            Type::Signal(ValueType::Number) if self.below(3) == 0 => {
                self.pick(&["avar", "function(t) return 90 * t - 3 end"])
            }
            Type::Signal(ValueType::Vector) if self.below(2) == 0 => self.pick(&["spot", "spot", "a", "ground"]),
            Type::Value(value_type) | Type::Signal(value_type) => self.pick(match value_type {
                ValueType::Number => &["0", "1", "0.25", "0.5", "2", "-1", "1e-9", "1e9"],
                ValueType::Vector => {
                    &["{ 0, 0, 0 }", "{ 0, 1, 0 }", "{ 1, 2, 3 }", "{ -1, -1, -1 }", "{ 0, 2, 0.1 }", "{ 1e12, 0, 0 }"]
                }
                ValueType::Rotation => &["rig.quat()", "rig.euler(180, 0, 0)", "rig.euler(10, 90, 30)"],
                ValueType::Color => &["'#102030'", "{ 0, 0, 0, 0 }", "{ 5, 1, -1 }"],
            }),
            Type::Axis => self.pick(&["'+x'", "'+y'", "'-y'", "'+z'", "{ 1, 1, 0 }"]),
            Type::Property => self.pick(&[
                "avar",
                "a.position",
                "b.scale.x",
                "c.euler",
                "a.rotation",
                "camera.fov",
                "material.base_color",
            ]),
            Type::Node | Type::Member => self.pick(&["a", "a", "b", "spot", "ground", "ground", "mesh"]),
            Type::Ease => self.pick(&["'sine'", "'back'", "curve", "math.sqrt"]),
            Type::Function => self.pick(&["function(x) return x end", "function() return 1 end"]),
            Type::Object("Clip") => self.pick(&["clip", "other"]),
            Type::Object(class) => class.to_lowercase(),
            Type::List(item) => {
                let length = self.below(5);
                self.list(item, length)
            }
            Type::Array(item, length) => self.list(item, *length),
            Type::Record(params, positional) => self.table(params, *positional),
            Type::OneOf(choices) => {
                let choice = self.below(choices.len());
                self.value(&choices[choice])
            }
            Type::KindParams(_) => "{}".into(),
            _ => self.pick(&["0", "1", "{ 1, 2, 3 }", "avar", "{ { 0, 0 }, { 1, 2 } }"]),
        }
    }

    fn call(&mut self, member: &Member) -> String {
        let owner = match member.class {
            "Node" => self.pick(&["a", "c", "mesh", "mesh", "ground", "camera", "light"]),
            "Property" => self.value(&Type::Property),
            "Vector" => "vec3(0, 0, 0)".into(),
            "Rotation" => "rig.euler(0, 180, 0)".into(),
            "Color" => "rig.color(1, 0, 0)".into(),
            "Ease" => "rig.ease('sine')".into(),
            class => class.to_lowercase(),
        };
        let arguments: Vec<_> = member.params.iter().map(|param| self.value(&param.accepts)).collect();
        match member.form {
            Form::Field => format!("local _ = ({owner}).{}", member.name),
            Form::Method => format!("local _ = ({owner}):{}({})", member.name, arguments.join(", ")),
            Form::Function => format!("local _ = {owner}.{}({})", member.name, arguments.join(", ")),
        }
    }

    fn use_of(&mut self, family: Family, name: &str, params: &[Param]) -> String {
        let table = self.table(params, 0);
        match family {
            Family::Constraint => format!("{}:constrain('{name}', {table})", self.pick(&["c", "c", "b"])),
            Family::Deformer => format!("{}:deform('{name}', {table})", self.pick(&["mesh", "mesh", "ground"])),
            Family::Curve => format!(
                "clip:drive(b.position.x, rig.curve('{name}', {{ {{ 0.02, 0 }}, {{ 0.03, 1 }}, {{ 0.08, 1 }} }}, {table}))"
            ),
            _ => format!("clip:key(b.position.x, {{ {{ 0, 0, ease = rig.ease('{name}', {table}) }}, {{ 0.1, 1 }} }})"),
        }
    }
}

#[test]
fn any_call_gives_a_sound_file_or_a_clear_error() {
    let rounds = std::env::var("MISUSE_ROUNDS").map_or(2, |rounds| rounds.parse().unwrap());
    let (mut dice, registry, folder) =
        (Dice(rigbake_math::SplitMix64::new(1)), Registry::default(), tempfile::tempdir().unwrap());
    let mut lines = vec![String::new()];
    for _ in 0..rounds {
        lines.extend(members().iter().map(|member| dice.call(member)));
        for &family in Family::ALL {
            lines.extend(registry.kinds(family).map(|kind| dice.use_of(family, &kind.name, &kind.params)));
        }
    }
    let output = folder.path().join("out.glb");
    let job = rigbake_host::Job::new("main.lua".into(), output.clone(), support::options());
    let attempt = |line: &String| match try_run(&format!("{SETUP}{line}"), &[], &job.options)
        .and_then(|script| job.export(&script.0))
    {
        Ok(outcome) => {
            assert!(outcome.report.error <= outcome.report.tolerance);
            // The reader refuses NaN, and any index or count that is out of range.
            rigbake_gltf::read(&output, &Default::default(), &mut Vec::new()).unwrap();
            true
        }
        Err(fault) => {
            assert!(!fault.help.is_empty() && !line.is_empty(), "{fault:?}");
            false
        }
    };
    let outcomes: Vec<_> = lines
        .iter()
        .map(|line| (line, std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| attempt(line))).ok()))
        .collect();
    let broken: Vec<_> = outcomes.iter().filter(|(_, outcome)| outcome.is_none()).map(|(line, _)| line).collect();
    assert!(broken.is_empty(), "{broken:#?}");
    assert!(
        outcomes.iter().filter(|(_, outcome)| *outcome == Some(true)).count() > lines.len() / 3,
        "too few calls got through"
    );
}
