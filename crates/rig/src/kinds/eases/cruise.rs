//! What the eases with a stretch of constant speed share.

use super::Ease;
use crate::Fault;
use crate::params::{Args, Param, Type};

pub(super) fn params() -> Vec<Param> {
    vec![
        Param::new("k1", Type::NUMBER, "The fraction of the time at which it reaches full speed.")
            .or(0.25)
            .range(0.0, 1.0),
        Param::new("k2", Type::NUMBER, "The fraction at which it starts to slow; at least `k1`.")
            .or(0.75)
            .range(0.0, 1.0),
    ]
}

pub(super) fn build(shape: fn(f64, f64, f64) -> f64, args: &Args) -> Result<Ease, Fault> {
    let (k1, k2): (f64, f64) = (args.get("k1"), args.get("k2"));
    if k1 > k2 {
        return Err(Fault::new(
            format!("`k1` is {k1}, which is above `k2` at {k2}"),
            "The ease speeds up until `k1` and slows from `k2`, so give both, with `k1` at most `k2`.",
        ));
    }
    Ok(Ease::new(move |t| shape(k1, k2, t)))
}
