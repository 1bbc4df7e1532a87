use rigbake_math::curve::spherical::Way;
use rigbake_math::curve::{Bezier, Hermite};

use super::{Built, Keys, declare_with_key_fields};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind};

const HANDLES: [&str; 2] = ["handle_in", "handle_out"];

pub(super) fn kind() -> Kind {
    let doc = "One curve whose control points are the keys, of which there may be 64. If keys have `handle_in` or `handle_out`, \
               it is cubics through the keys. Rotations pass through every key, by Shoemake's construction.";
    let degree = Param::new(
        "degree",
        Type::Integer,
        "Cuts the control points into pieces of this degree that share their ends.",
    );
    declare_with_key_fields(
        "bezier",
        doc,
        vec![degree.optional().range(1.0, Bezier::MOST_DEGREE as f64)],
        &HANDLES,
        build,
    )
}

fn build(keys: &Keys, args: &Args) -> Built {
    if keys.fields.iter().any(|key| HANDLES.iter().any(|name| key.fields.contains_key(*name))) {
        return with_handles(keys);
    }
    if keys.are_rotations() {
        return keys.spherical(Way::Bezier);
    }
    let (count, degree) = (keys.times.len(), args.get::<Option<usize>>("degree"));
    let spline = Bezier::new(&keys.times, &keys.values, degree.unwrap_or(count - 1)).ok_or_else(|| match degree {
        Some(degree) => Fault::new(
            format!("{count} control points do not make whole pieces of degree {degree}"),
            format!("Give a multiple of {degree}, and one more."),
        ),
        None => Fault::new(
            format!("one Bézier curve takes at most {} control points, and there are {count}", Bezier::MOST_DEGREE + 1),
            "Give it a `degree`, or use \"bspline\".",
        ),
    })?;
    Ok(Box::new(spline))
}

/// A handle stands a third of the way through its segment's time. One that is left out is on its key.
fn with_handles(keys: &Keys) -> Built {
    let last = keys.times.len() - 1;
    let slopes = |name, neighbour: fn(usize, usize) -> usize| {
        let slopes = (0..=last).map(|key| {
            let span = keys.times[neighbour(key, last)] - keys.times[key];
            let reach =
                keys.lanes(key, name)?.filter(|_| span != 0.0).map(|handle| (handle - keys.values[key]) * (3.0 / span));
            Ok(reach.unwrap_or_default())
        });
        slopes.collect::<Result<Vec<_>, Fault>>()
    };
    let (arriving, leaving) =
        (slopes(HANDLES[0], |key, _| key.saturating_sub(1))?, slopes(HANDLES[1], |key, last| (key + 1).min(last))?);
    Ok(Box::new(Hermite::new(&keys.times, &keys.values, &arriving, &leaving)))
}
