//! The kinds of curve, one to a file. The same kinds serve keys and paths.

mod axis_angle;
mod bezier;
mod bspline;
mod catmull_rom;
mod four_point;
mod hermite;
mod lagrange;
mod linear;
mod monotone;
mod natural;
mod nlerp;
mod path;
pub(crate) mod riding;
mod speed;
mod squad;
mod step;
mod tcb;

pub use path::Path;

use crate::Kind;
use crate::params::{Args, Param, Type};
use crate::signals::{BuiltSpline as Built, Keys};
use crate::traits::{Build, BuildCurve};

pub(crate) fn kinds() -> Vec<Kind> {
    vec![
        step::kind(),
        linear::kind(),
        hermite::kind(),
        catmull_rom::kind(),
        tcb::kind(),
        monotone::kind(),
        natural::kind(),
        bezier::kind(),
        bspline::kind(),
        bspline::rational_kind(),
        lagrange::kind(),
        four_point::kind(),
        nlerp::kind(),
        axis_angle::kind(),
        squad::kind(),
    ]
}

fn declare(name: &'static str, doc: &'static str, params: Vec<Param>, build: fn(&Keys, &Args) -> Built) -> Kind {
    declare_with_key_fields(name, doc, params, &[], build)
}

fn declare_with_key_fields(
    name: &'static str,
    doc: &'static str,
    params: Vec<Param>,
    key_fields: &'static [&'static str],
    build: fn(&Keys, &Args) -> Built,
) -> Kind {
    Kind {
        name: name.into(),
        doc: doc.into(),
        params: with_shared(params),
        build: Build::Curve(BuildCurve { build, key_fields }),
    }
}

/// Adds the parameters that every kind of curve has.
pub(super) fn with_shared(mut params: Vec<Param>) -> Vec<Param> {
    let beyond = || Type::Choice(&["hold", "linear", "cycle", "ping_pong"]);
    let closed = "Whether the end runs smoothly into the start. A path is joined up; keys that span a looping clip are closed by default.";
    params.extend([
        Param::new("closed", Type::Bool, closed).optional(),
        Param::new("before", beyond(), "What keys do before the first.").or("hold"),
        Param::new("after", beyond(), "What keys do after the last.").or("hold"),
        Param::new("color_space", Type::Choice(&["linear_rgb", "hsv", "oklab"]), "Where colours are mixed.")
            .or("linear_rgb"),
    ]);
    params
}
