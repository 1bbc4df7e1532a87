//! The angle at a joint, as a signal.

use std::sync::Arc;

use glam::DVec3;
use rigbake_rig::params::{Arg, Callback, FromArg, Param, Type};
use rigbake_rig::{Fault, Origin, Signal, ValueType};

use super::Member;

pub(super) fn members() -> Vec<Member> {
    let point = |name, doc| Param::new(name, Type::Signal(ValueType::Vector), doc);
    vec![
        Member::new("rig.angle", "A signal: the degrees at `b` between `a` and `c`. A straight limb has 180.")
            .takes(point("a", "A node, or a point in world space."))
            .takes(point("b", "The corner."))
            .takes(point("c", ""))
            .gives("Driver")
            .runs(|call, args| {
                let inputs = ["a", "b", "c"].map(|name| args.get(name));
                Ok(Signal::driver(inputs.into(), Arc::new(Angle(call.origin.clone())))?.into())
            }),
    ]
}

struct Angle(Option<Origin>);

impl Callback for Angle {
    fn call(&self, points: &[Arg]) -> Result<Arg, Fault> {
        let [a, b, c] = [0, 1, 2].map(|index| DVec3::from_arg(&points[index]).unwrap_or_default());
        // Unlike an arc cosine, this is exact near a straight limb, and 0 where two points meet.
        Ok((a - b).cross(c - b).length().atan2((a - b).dot(c - b) + 0.0).to_degrees().into())
    }

    fn origin(&self) -> Option<Origin> {
        self.0.clone()
    }
}
