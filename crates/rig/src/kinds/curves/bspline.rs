//! B-splines, plain and rational, which differ only in name.

use rigbake_math::curve::Nurbs;

use super::{Built, Keys, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind};

pub(super) fn kind() -> Kind {
    declare(
        "bspline",
        "A very smooth curve that the keys pull on. It passes through the first and the last alone.",
        params(),
        build,
    )
}

pub(super) fn rational_kind() -> Kind {
    declare("nurbs", "A B-spline with `weights`, which can be an exact circle.", params(), build)
}

fn params() -> Vec<Param> {
    let knots =
        "As many as the keys and the degree and one more, never falling. By default they follow the keys' times.";
    vec![
        Param::new("degree", Type::Integer, "By default 3, or less when there are too few keys.")
            .optional()
            .range(1.0, 15.0),
        Param::new("knots", Type::list(Type::NUMBER), knots).optional(),
        Param::new("weights", Type::list(Type::NUMBER), "How hard each key pulls.").optional().positive(),
    ]
}

fn build(keys: &Keys, args: &Args) -> Built {
    let count = keys.times.len();
    let knots: Option<Vec<f64>> = args.get("knots");
    let is_periodic = keys.closed && knots.is_none();
    let degree = args.try_get("degree").unwrap_or(if is_periodic { 3 } else { 3.min(count - 1) });
    if degree >= count && !is_periodic {
        return Err(Fault::new(
            format!("degree {degree} needs more than {degree} control points, and there are {count}"),
            "Add some, or lower `degree`.",
        ));
    }
    let mut weights: Vec<f64> = args.try_get("weights").unwrap_or_else(|| vec![1.0; count]);
    if keys.closed && weights.len() + 1 == count {
        weights.push(weights[0]);
    }
    if weights.len() != count {
        return Err(Fault::new(
            format!("there are {} weights for {count} control points", weights.len()),
            "Give one for each.",
        ));
    }
    let Some(knots) = knots else {
        let spline = if is_periodic { Nurbs::periodic } else { Nurbs::clamped };
        return Ok(Box::new(spline(&keys.times, &keys.values, &weights, degree)));
    };
    if knots.len() != count + degree + 1 {
        let message = format!(
            "{count} control points of degree {degree} need {} knots, but there are {}",
            count + degree + 1,
            knots.len()
        );
        return Err(Fault::new(message, "Give that many, or leave out `knots`."));
    }
    if !knots.is_sorted() || knots[degree] == knots[count] {
        return Err(Fault::new(
            "`knots` must never fall, and must rise somewhere in the middle",
            "Sort them, or leave out `knots`.",
        ));
    }
    Ok(Box::new(Nurbs::with_knots(&keys.times, &keys.values, &weights, degree, knots)))
}
