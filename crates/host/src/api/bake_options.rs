//! A script's own defaults for the bake.

use rigbake_bake::{Engine, Settings, ToleranceAt};
use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param, Type};

use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let options = vec![
        Param::new(
            "tolerance",
            Type::OneOf(vec![Type::Text, Type::NUMBER]),
            "A fraction of the diagonal, such as \"0.05%\", or a length.",
        ),
        Param::new(
            "tolerance_at",
            Type::Choice(ToleranceAt::NAMES),
            "Whether the tolerance holds between frames too, or only at frames, which takes fewer keys.",
        ),
        Param::new("engine", Type::Choice(Engine::NAMES), "The engine to fit and measure for."),
        Param::new("fps", Type::NUMBER, "Overrides each clip's rate.").range(1.0, 1000.0),
        Param::new("optimize", Type::Bool, "Whether to reduce the keys of channels that the rig did not change, too."),
        Param::new(
            "quantize",
            Type::Bool,
            "Whether to round keys, meshes and morph targets within the tolerance, for a smaller file.",
        ),
        Param::new("meshopt", Type::Bool, "Whether to compress vertices, indices and keys, without loss."),
    ];
    vec![
        Member::new("Scene:bake_options", "Sets defaults for the flags of the same names, which still win.")
            .takes(Param::options(options.into_iter().map(Param::optional).collect()))
            .runs(set),
    ]
}

fn set(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let options: Args = args.get("options");
    let tolerance =
        options.try_get::<String>("tolerance").or_else(|| Some(options.try_get::<f64>("tolerance")?.to_string()));
    let mut settings = Settings::default();
    settings.tolerance = tolerance.map(|text| text.parse()).transpose()?;
    settings.tolerance_at = options.get::<Option<String>>("tolerance_at").map(|name| name.parse()).transpose()?;
    settings.engine = options.get::<Option<String>>("engine").map(|name| name.parse()).transpose()?;
    (settings.fps, settings.optimize) = (options.get("fps"), options.get("optimize"));
    (settings.quantize, settings.meshopt) = (options.get("quantize"), options.get("meshopt"));
    let mut stage = call.edit()?;
    stage.settings = settings.or(stage.settings);
    Ok(Arg::Nil)
}
