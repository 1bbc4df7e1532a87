//! Reading values out of a clip.

use glam::DQuat;
use rigbake_math::orientation::EulerOrder;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Property, Slot, ValueType};

use super::clips::this_clip;
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new("Clip:sample", "A property's value at a time, under the rig as it has been described so far.")
            .takes(Param::new("property", Type::Property, "Such as hand.world_position."))
            .takes(Param::new(
                "time",
                Type::NUMBER,
                "Seconds. Outside the clip, a loop repeats and any other holds its end.",
            ))
            .gives("any")
            .runs(sample),
    ]
}

fn sample(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (property, time): (Property, f64) = (args.get("property"), args.get("time"));
    call.sample(this_clip(call), |rig, clip| {
        let held = time.clamp(0.0, clip.duration);
        let repeats = clip.spec.looping && clip.duration > 0.0 && (time - held).abs() > 1e-6;
        let mut pose = rig.pose();
        rig.evaluate(clip, if repeats { time.rem_euclid(clip.duration) } else { held }, &mut pose)?;
        if let Slot::Euler(node) = property.slot
            && !clip.counts_turns(node)
        {
            // A pose holds angles only where the rig gives or reads them.
            let rotation = pose.property(&Property::whole(Slot::Rotation(node), ValueType::Rotation));
            let angles = EulerOrder::DEFAULT.to_degrees(DQuat::from_vec4(rotation.lanes()));
            return Ok(property.component.map_or(angles.into(), |axis| angles[axis].into()));
        }
        Ok(Arg::Value(pose.property(&property)))
    })
}
