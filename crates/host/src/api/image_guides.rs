//! The `from` and `to` of a warp or morph, any part of which may vary with time.

use glam::DVec2;
use rigbake_morph::image::{Guides, Method};
use rigbake_rig::params::{Arg, Args, FromArg};
use rigbake_rig::{Fault, Value};

/// Past this, a coordinate was surely meant as pixels.
const MAX_COORDINATE: f64 = 4.0;

/// The guides as they stand at a time in seconds.
pub(super) fn guides_at(method: Method, options: &Args, time: f64) -> Result<Guides, Fault> {
    let read = |side| options.try_get(side).map(|given| rows(&at(&given, time)?, side)).transpose();
    let missing = |side| {
        let help = "Give `from` and `to` as lists of lines, or `to` as a grid with method = \"mesh\" or \"lattice\".";
        Fault::new(format!("`{side}` is missing"), help)
    };
    let (from, to) = match method {
        Method::Dissolve => Default::default(),
        _ => match (read("from")?, read("to")?.ok_or_else(|| missing("to"))?) {
            (Some(from), to) => (from, to),
            (None, _) if method == Method::Lines => return Err(missing("from")),
            (None, to) => (even_grid(&to), to),
        },
    };
    Guides::new(method, &from, &to).map_err(|error| {
        let when = if time > 0.0 { format!(" at {time:.3} s") } else { String::new() };
        Fault::new(format!("{error}{when}"), error.help())
    })
}

/// Whether it holds a curve or a function.
pub(super) fn is_keyed(arg: &Arg) -> bool {
    match arg {
        Arg::Table(table) => table.items.iter().any(is_keyed),
        _ => matches!(arg, Arg::Function(_) | Arg::Signal(_)),
    }
}

/// A copy in which each curve and function is replaced by its value at this time.
fn at(arg: &Arg, time: f64) -> Result<Arg, Fault> {
    Ok(match arg {
        Arg::Function(function) => function.call(&[time.into()])?,
        Arg::Signal(signal) if let Some(curve) = signal.as_curve() => curve.at(time)?.into(),
        Arg::Table(table) if table.fields.is_empty() => {
            Arg::list(table.items.iter().map(|item| at(item, time)).collect::<Result<Vec<_>, _>>()?)
        }
        _ => arg.clone(),
    })
}

/// An evenly spaced grid over the image, with the same rows and columns as `like`.
fn even_grid(like: &[Vec<DVec2>]) -> Vec<Vec<DVec2>> {
    let fraction = |index: usize, count: usize| index as f64 / (count - 1).max(1) as f64;
    let point = |row: usize, column| DVec2::new(fraction(column, like[row].len()), fraction(row, like.len()));
    (0..like.len()).map(|row| (0..like[row].len()).map(|column| point(row, column)).collect()).collect()
}

fn rows(arg: &Arg, side: &str) -> Result<Vec<Vec<DVec2>>, Fault> {
    each(arg, side, |row, path| each(row, path, point))
}

fn each<T>(arg: &Arg, path: &str, read: impl Fn(&Arg, &str) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
    let Some(table) = Args::from_arg(arg).filter(|table| table.fields.is_empty()) else {
        return Err(misshapen(path, "a list", arg));
    };
    table.items.iter().enumerate().map(|(index, item)| read(item, &format!("{path}[{}]", index + 1))).collect()
}

fn point(arg: &Arg, path: &str) -> Result<DVec2, Fault> {
    let point = match arg {
        Arg::Value(Value::Vector(vector)) => Some(vector.truncate()),
        _ => <[f64; 2]>::from_arg(arg).map(DVec2::from),
    };
    let point = point.ok_or_else(|| misshapen(path, "a point", arg))?;
    if !point.abs().cmple(DVec2::splat(MAX_COORDINATE)).all() {
        return Err(Fault::new(
            format!("`{path}` must be on or near the image, but it is {arg}"),
            "Points run from 0 to 1 across and down. Divide pixels by the image's width and height.",
        ));
    }
    Ok(point)
}

fn misshapen(path: &str, wanted: &str, found: &Arg) -> Fault {
    Fault::new(
        format!("`{path}` must be {wanted}, but it is {found}"),
        "Give a list of lines or of rows, each a list of points { x, y }. A curve or a function of time may stand \
         for any part.",
    )
}
