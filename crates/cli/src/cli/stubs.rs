//! Annotations for the Lua language server, made from the same declarations that check arguments.

use rigbake_host::{Form, Member, members};
use rigbake_rig::params::{Param, Presence, Type};
use rigbake_rig::{Family, Registry, ValueType};

const PREAMBLE: &str = r#"---@meta rigbake
-- Completion and hover for Rigbake scripts. `rigbake init` writes this file again.

---@alias VectorLike Vector|number[]
---@alias RotationLike Rotation|number[]
---@alias ColorLike Color|string|number[]
---@alias Axis "+x"|"-x"|"+y"|"-y"|"+z"|"-z"|VectorLike
---@alias Varying Property|Curve|Driver
---@alias NumberSignal number|Varying|(fun(t: number): number)
---@alias VectorSignal Axis|Node|Varying|(fun(t: number): VectorLike)
---@alias RotationSignal RotationLike|Varying|(fun(t: number): RotationLike)
---@alias ColorSignal ColorLike|Varying|(fun(t: number): ColorLike)
---@alias Signal NumberSignal|VectorSignal|RotationSignal|ColorSignal
---@alias EaseLike EaseKind|Ease|Curve|(fun(t: number): number)

---@class Driver

---@class rigbake
---@field args table<string, number|boolean|string> The values from `--set name=value`.
local rig = {}
"#;

fn operators(class: &str) -> &'static [&'static str] {
    match class {
        "Vector" => &[
            "add(Vector): Vector",
            "sub(Vector): Vector",
            "mul(number|Vector): Vector",
            "div(number|Vector): Vector",
            "unm: Vector",
        ],
        "Rotation" => &["mul(Rotation): Rotation", "mul(Vector): Vector", "unm: Rotation"],
        "Color" => &["add(Color): Color", "sub(Color): Color", "mul(number|Color): Color", "div(number): Color"],
        _ => &[],
    }
}

/// The whole interface, with the kinds of this registry.
pub(crate) fn stubs(registry: &Registry) -> String {
    let mut stubs = Stubs { registry, tables: String::new() };
    let mut text = PREAMBLE.to_owned();
    for &family in Family::ALL {
        text += &format!("\n---@alias {}\n", kind_alias(family));
        for kind in registry.kinds(family) {
            text += &format!("---| {} # {}\n", rigbake_host::lua_string(&kind.name), one_line(&kind.doc));
            stubs.table(&params_class(family, &kind.name), &kind.params, 0);
        }
    }
    let mut classes: Vec<_> = members().iter().map(|member| member.class).collect();
    classes.sort_unstable();
    classes.dedup();
    for class in classes {
        let of_class = || members().iter().filter(move |member| member.class == class);
        if class.starts_with("rig.") {
            text += &format!("\n{class} = {{}}\n");
        } else if class != "rig" {
            text += &format!("\n---@class {class}\n");
            text.extend(
                of_class()
                    .filter(|member| member.form == Form::Field)
                    .map(|field| format!("---@field {} {} # {}\n", field.name, field.returns, field.doc)),
            );
            text.extend(operators(class).iter().map(|operator| format!("---@operator {operator}\n")));
            text += &format!("local {class} = {{}}\n");
        }
        text.extend(of_class().filter(|member| member.form != Form::Field).map(|member| stubs.function(member)));
    }
    format!("{text}{}\nreturn rig\n", stubs.tables)
}

struct Stubs<'a> {
    registry: &'a Registry,
    /// A class for each table of named parameters.
    tables: String,
}

impl Stubs<'_> {
    fn function(&mut self, member: &Member) -> String {
        let mut text = format!("\n---{}\n", member.doc);
        for param in &member.params {
            let accepts = self.type_of(&param.accepts, &format!("{}.{}.{}", member.class, member.name, param.name));
            text += &format!("---@param {}{} {accepts}{}\n", param.name, optional_mark(param), note(param));
        }
        if !member.returns.is_empty() {
            text += &format!("---@return {}\n", member.returns);
        }
        // An overload for each kind, so that its name brings up its own parameters.
        if let Some(Type::KindName(family)) = member.params.first().map(|param| &param.accepts) {
            for kind in self.registry.kinds(*family) {
                let params = member.params.iter().map(|param| match param.accepts {
                    Type::KindName(_) => format!("kind: {}", rigbake_host::lua_string(&kind.name)),
                    Type::KindParams(_) => format!("params?: {}", params_class(*family, &kind.name)),
                    _ => format!("{}: table", param.name),
                });
                let this = (member.form == Form::Method).then(|| format!("self: {}", member.class));
                text += &format!(
                    "---@overload fun({}): {}\n",
                    this.into_iter().chain(params).collect::<Vec<_>>().join(", "),
                    member.returns
                );
            }
        }
        let names: Vec<_> = member.params.iter().map(|param| &*param.name).collect();
        let separator = if member.form == Form::Method { ':' } else { '.' };
        text + &format!("function {}{separator}{}({}) end\n", member.class, member.name, names.join(", "))
    }

    fn table(&mut self, class: &str, params: &[Param], positional: usize) {
        let fields = params.iter().enumerate().map(|(index, param)| {
            let accepts = self.type_of(&param.accepts, &format!("{class}.{}", identifier(&param.name)));
            let name = if index < positional { format!("[{}]", index + 1) } else { identifier(&param.name) };
            format!("---@field {name}{} {accepts}{}\n", optional_mark(param), note(param))
        });
        let fields: String = fields.collect();
        self.tables += &format!("\n---@class {class}\n{fields}");
    }

    /// A table among `accepts` becomes a class called `path`.
    fn type_of(&mut self, accepts: &Type, path: &str) -> String {
        let value = |value_type: &ValueType| match value_type {
            ValueType::Number => "Number",
            ValueType::Vector => "Vector",
            ValueType::Rotation => "Rotation",
            ValueType::Color => "Color",
        };
        match accepts {
            Type::Bool => "boolean".into(),
            Type::Text => "string".into(),
            Type::Choice(words) => words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join("|"),
            Type::Integer => "integer".into(),
            Type::Value(ValueType::Number) => "number".into(),
            Type::Value(value_type) => format!("{}Like", value(value_type)),
            Type::AnyValue => "number|VectorLike|RotationLike|ColorLike".into(),
            Type::Axis => "Axis".into(),
            Type::Signal(value_type) => format!("{}Signal", value(value_type)),
            Type::AnySignal => "Signal".into(),
            Type::Property => "Property".into(),
            Type::Node | Type::Member | Type::Chain => "Node".into(),
            Type::Ease => "EaseLike".into(),
            Type::Function => "function".into(),
            Type::Object(class) => (*class).into(),
            Type::KindName(family) => kind_alias(*family),
            Type::KindParams(Family::Curve) => "{ curve?: CurveKind, [string]: any }".into(),
            Type::KindParams(_) => "table".into(),
            Type::List(item) | Type::Array(item, _) => format!("({})[]", self.type_of(item, path)),
            Type::OneOf(choices) => {
                let mut seen = 0..;
                let types = choices
                    .iter()
                    .map(|choice| self.type_of(choice, &format!("{path}{}", "_".repeat(seen.next().unwrap_or(0)))));
                types.collect::<Vec<_>>().join("|")
            }
            Type::Record(params, positional) => {
                self.table(path, params, *positional);
                path.into()
            }
            _ => "any".into(),
        }
    }
}

fn kind_alias(family: Family) -> String {
    format!("{}{}Kind", family.name()[..1].to_uppercase(), &family.name()[1..])
}

fn params_class(family: Family, kind: &str) -> String {
    format!("{}.{}", family.name(), identifier(kind))
}

/// A plugin may give a name any characters.
fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn optional_mark(param: &Param) -> &'static str {
    if matches!(param.presence, Presence::Required) { "" } else { "?" }
}

fn note(param: &Param) -> String {
    let default = match &param.presence {
        Presence::Default(default) if default.to_string() != "{}" => format!(" Default: {default}."),
        _ => String::new(),
    };
    let note = one_line(&format!("{}{default}", param.doc));
    if note.is_empty() { note } else { format!(" # {}", note.trim()) }
}
