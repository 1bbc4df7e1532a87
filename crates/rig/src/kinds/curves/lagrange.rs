use rigbake_math::curve::Lagrange;

use super::declare;
use crate::{Fault, Kind};

pub(super) fn kind() -> Kind {
    declare("lagrange", "One polynomial through all the keys, of which there may be 32.", vec![], |keys, _| {
        if keys.times.len() > Lagrange::MOST_POINTS {
            let message = format!(
                "one polynomial takes at most {} keys, and there are {}",
                Lagrange::MOST_POINTS,
                keys.times.len()
            );
            return Err(Fault::new(message, "Use \"natural\" or \"four_point\", which take any number."));
        }
        Ok(Box::new(Lagrange::new(&keys.times, &keys.values, Lagrange::MOST_POINTS, false)))
    })
}
