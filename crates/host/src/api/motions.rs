//! Clips from other files, and the joints of a humanoid.

use std::collections::BTreeMap;

use rigbake_motion::Role;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, did_you_mean};

use super::{Call, Member};
use crate::item::Item;
use crate::motions::{Importer, MapTarget, MotionImport};

pub(super) fn members() -> Vec<Member> {
    let paths = "An FBX, BVH, glTF or VRM file, relative to the script; a pattern such as \"mocap/*.fbx\"; or a list.";
    vec![
        Member::new(
            "Scene:import_clips",
            "Brings in clips and nothing else. On the same skeleton their keys are copied, and on another they are retargeted. \
             A take with a stock name, such as \"mixamo.com\", is named after its file.",
        )
        .takes(Param::new("paths", Type::OneOf(vec![Type::Text, Type::list(Type::Text)]), paths))
        .takes(Param::options(vec![
            Param::new("clips", Type::Text, "A Lua pattern of the takes to bring. By default, all.").optional(),
            Param::new("name", Type::Text, "For a single take. It replaces an imported clip of that name.").optional(),
            Param::new("map", Type::Any, "By the name of a source joint: the joint that it moves, or false. It goes over the pairs that are found.").optional(),
            Param::new("lock_feet", Type::Bool, "Whether feet are planted. By default they are, unless keys are copied.").optional(),
            Param::new("fps", Type::NUMBER, "By default, the source's rate.").optional().range(1.0, 1000.0),
        ]))
        .gives("Clip[]")
        .runs(import_clips),
        Member::new("Scene:humanoid", "Its joints by role, with VRM 1.0's names in snake case: `hips`, `left_upper_leg`, `left_toes` and so on.")
            .takes(Param::new("overrides", Type::Any, "By role: a joint, its name, or false for none. Later calls and imports keep them.").optional())
            .gives("table<string, Node>")
            .runs(humanoid),
    ]
}

/// The entries of a table of joints by name.
fn joint_table(given: Option<&Arg>, name: &str, example: &str) -> Result<Vec<(String, MapTarget)>, Fault> {
    let wrong = || Fault::new(format!("`{name}` must be a table of joints by name"), format!("Write {example}."));
    let fields = match given {
        None => &BTreeMap::new(),
        Some(Arg::Table(table)) if table.items.is_empty() => &table.fields,
        Some(_) => return Err(wrong()),
    };
    let entries = fields.iter().map(|(key, value)| match value {
        Arg::Bool(false) => Ok((key.clone(), MapTarget::Dropped)),
        Arg::Text(name) => Ok((key.clone(), MapTarget::Named(name.clone()))),
        Arg::Node(node) | Arg::Member(node) => Ok((key.clone(), MapTarget::Node(*node))),
        _ => Err(wrong()),
    });
    entries.collect()
}

fn import_clips(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let options: Args = args.get("options");
    let paths: Vec<String> = args.try_get("paths").map_or_else(|| args.get("paths"), |path: String| vec![path]);
    let request = MotionImport {
        paths: paths.iter().map(|path| call.session.resolve(path)).collect(),
        takes: options.get("clips"),
        name: options.get("name"),
        map: joint_table(options.fields.get("map"), "map", "{ LeftToeBase = \"ball_l\", Tail = false }")?,
        lock_feet: options.get("lock_feet"),
        fps: options.get("fps"),
    };
    let importer =
        Importer { session: call.session, request: &request, matches: call.matches, origin: call.origin.clone() };
    let clips = importer.run(&mut *call.edit()?)?;
    Ok(Arg::list(clips.into_iter().map(|clip| Item::arg("Clip", clip))))
}

fn humanoid(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    for (name, joint) in joint_table(args.fields.get("overrides"), "overrides", "{ hips = \"pelvis\", neck = false }")?
    {
        let unknown =
            || Fault::new(format!("there is no role {name:?}"), did_you_mean(&name, Role::all().map(Role::name)));
        let (role, mut stage) = (Role::named(&name).ok_or_else(unknown)?, call.edit()?);
        let joint = match joint {
            MapTarget::Dropped => None,
            MapTarget::Node(node) => Some(node),
            MapTarget::Named(name) => Some(super::lookup::find_joint(&stage, &name)?),
        };
        stage.roles.push((role, joint));
    }
    let Some(humanoid) = call.stage()?.humanoid() else {
        let help = "Name its joints, as in scene:humanoid({ hips = \"pelvis\", left_upper_leg = \"thigh_l\" }). It needs at least the hips.";
        return Err(Fault::new("no humanoid was found in the scene", help));
    };
    let fields = humanoid.joints().map(|(role, joint)| (role.name(), Arg::Node(joint))).collect();
    Ok(Arg::Table(Args { fields, ..Args::default() }))
}
