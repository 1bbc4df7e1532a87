//! When feet are planted, and holding them there.

use rigbake_motion::{ContactLimits, Leg};
use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_scene::Scene;

use super::clips::this_clip;
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let joints =
        Param::new("joints", Type::list(Type::Member), "The toes or the ankle of each leg. By default, a humanoid's.");
    vec![
        Member::new(
            "Clip:contacts",
            "The spans in which a joint is planted, under the rig as it has been described so far. It works in clips that \
             walk on the spot too. In a loop, the last may run past the end into the next round.",
        )
        .takes(Param::new("joint", Type::Member, ""))
        .takes(Param::options(limit_params().collect()))
        .gives("{ from: number, to: number }[]")
        .runs(contacts),
        Member::new("Clip:lock_feet", "Holds each foot through its contacts, by bending the leg. Constraints come after it.")
            .takes(Param::options([joints.optional()].into_iter().chain(limit_params()).collect()))
            .gives("Clip")
            .runs(lock_feet),
    ]
}

fn limit_params() -> impl Iterator<Item = Param> {
    let limits = [
        ("height", "How far above its lowest a planted joint may be. By default, 4% of the character's height."),
        ("speed", "How fast it may move against the ground. By default, 12% of that height in a second."),
        ("duration", "The shortest contact. By default, 0.08 s."),
    ];
    limits.into_iter().map(|(name, doc)| Param::new(name, Type::NUMBER, doc).optional().range(0.0, f64::INFINITY))
}

fn limits(scene: &Scene, options: &Args) -> ContactLimits {
    let mut limits = ContactLimits::for_scene(scene);
    for (name, limit) in
        [("height", &mut limits.height), ("speed", &mut limits.speed), ("duration", &mut limits.seconds)]
    {
        *limit = options.try_get(name).unwrap_or(*limit);
    }
    limits
}

fn contacts(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let found = call.sample(this_clip(call), |rig, clip| {
        rig.contacts(clip, &[args.get("joint")], limits(rig.scene(), &args.get("options")))
    })?;
    Ok(Arg::list(found.concat().into_iter().map(|[from, to]| Arg::record([("from", from.into()), ("to", to.into())]))))
}

fn lock_feet(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (stage, options): (_, Args) = (&mut *call.edit()?, args.get("options"));
    let scene = &stage.blueprint.scene;
    let leg = |joint| {
        let message = || format!("{:?} does not have a knee and a hip above it", scene.node_label(joint));
        Leg::ending_in(scene, joint).ok_or_else(|| Fault::new(message(), "Give the toes or the ankle of each leg."))
    };
    let legs: Vec<_> = match options.try_get::<Vec<usize>>("joints") {
        Some(joints) => joints.into_iter().map(leg).collect::<Result<_, _>>()?,
        None => stage.legs(),
    };
    if legs.is_empty() {
        return Err(Fault::new("no feet were found", "Name them, as in { joints = { left_paw, right_paw } }."));
    }
    stage.blueprint.clips[this_clip(call)].edits.lock_feet = Some((legs, limits(scene, &options)));
    Ok(call.this.clone())
}
