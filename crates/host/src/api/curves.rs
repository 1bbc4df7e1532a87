//! Curves and eases as things that a script holds.

use std::sync::Arc;

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Curve, Ease, Family, Signal};

use super::Member;
use super::stacks::{kind_name, kind_params};

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new("rig.curve", "A signal that moves through keys over time.")
            .takes(kind_name(Family::Curve))
            .takes(Param::new("keys", Curve::keys_type(), "In order of time. The first sets the curve's type."))
            .takes(kind_params(Family::Curve))
            .gives("Curve")
            .runs(|call, args| {
                let (kind, keys): (String, Vec<Args>) = (args.get("kind"), args.get("keys"));
                let curve = Curve::build(&call.session.registry(), &kind, args.get("params"), &keys, None, false)?;
                Ok(Signal::from(Arc::new(curve)).into())
            }),
        Member::new("Curve:at", "Its value at a time.")
            .takes(Param::new("time", Type::NUMBER, "Seconds."))
            .gives("any")
            .runs(|call, args| {
                Ok(call.this::<Signal>().as_curve().map(|curve| curve.at(args.get("time"))).transpose()?.into())
            }),
        Member::new("rig.ease", "An ease with parameters. One without can be given by its name alone.")
            .takes(kind_name(Family::Ease))
            .takes(kind_params(Family::Ease))
            .gives("Ease")
            .runs(|call, args| {
                Ok(Arg::object(Ease::build(&call.session.registry(), &args.get::<String>("kind"), args.get("params"))?))
            }),
        Member::new("Ease:at", "Its value. Calling the ease itself does the same.")
            .takes(Param::new("t", Type::NUMBER, "Held to 0..1."))
            .gives("number")
            .runs(|call, args| Ok(call.this::<Arc<Ease>>().at(args.get("t"))?.into())),
    ]
}
