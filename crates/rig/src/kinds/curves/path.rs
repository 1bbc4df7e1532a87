//! Paths in world space, whose points may be signals.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use rigbake_math::curve::{Linear, catmull_rom};
use rigbake_math::path::Path as Shape;

use super::Keys;
use crate::cache::Cache;
use crate::params::{Arg, Args, FromArg, Object, Param, Type};
use crate::signals::Segments;
use crate::{Configured, Family, Fault, Pose, Registry, Signal, ValueType};

/// How many points are taken from a script's curve between each two of a path's own.
const SAMPLES_PER_SPAN: u32 = 32;

/// From the values of a path's signals to its shape.
type Shaper = dyn Fn(&[DVec3]) -> Result<Shape, Fault> + Send + Sync;

/// A curve in world space, which may move.
pub struct Path {
    inputs: Vec<Signal>,
    shaper: Box<Shaper>,
    /// By the values of its inputs. A still path has only one.
    shapes: Cache<Vec<DVec3>, Shape>,
}

impl Object for Path {
    fn class(&self) -> &'static str {
        "Path"
    }

    fn signals(&self) -> &[Signal] {
        &self.inputs
    }
}

impl Path {
    /// The type of a list of points.
    pub fn points_type() -> Type {
        let point =
            Param::new("point", Type::VECTOR_SIGNAL, "In world space. A node or any other signal makes the path move.");
        Type::list(Type::OneOf(vec![
            Type::VECTOR_SIGNAL,
            Type::Record([vec![point], Keys::shaping_fields()].concat(), 1),
        ]))
    }

    /// Makes a path of a kind from points that were checked as [`points_type`](Self::points_type).
    pub fn build(registry: &Registry, name: &str, params: Args, points: &[Arg]) -> Result<Self, Fault> {
        let configured = registry.configure(Family::Curve, name, params)?;
        let mut fields: Vec<_> = points.iter().map(|point| Args::from_arg(point).unwrap_or_default()).collect();
        let inputs = points
            .iter()
            .zip(&mut fields)
            .filter_map(|(point, fields)| Signal::from_arg(&fields.fields.remove("point").unwrap_or(point.clone())));
        let inputs: Vec<_> = inputs.collect();
        if inputs.is_empty() {
            return Err(Fault::new("a path has no points", "Give some, as in { { 0, 0, 0 }, { 1, 0, 0 } }."));
        }
        Self::new(inputs, Box::new(move |points| through(points, &fields, &configured)))
    }

    /// A path that `shaper` makes from the values of some signals. A number arrives as a vector's x.
    pub fn new(inputs: Vec<Signal>, shaper: Box<Shaper>) -> Result<Self, Fault> {
        let path = Self { inputs, shaper, shapes: Cache::default() };
        // Whatever is wrong with it shows now, on the line that made it.
        let trial = path.inputs.iter().zip(0..).map(|(input, index)| {
            input.as_constant().map_or(DVec3::Y * f64::from(index), |value| value.lanes().truncate())
        });
        path.shaped(trial.collect())?;
        Ok(path)
    }

    /// A blend of two paths by arc length. Each pair is a progress on `a` and the one on `b` that it goes to.
    pub fn between(a: Arc<Self>, b: Arc<Self>, weight: Signal, pairs: Vec<DVec2>) -> Result<Self, Fault> {
        let inputs = [&[weight], &a.inputs[..], &b.inputs[..]].concat();
        let shaper = move |values: &[DVec3]| {
            let (weight, (of_a, of_b)) = (values[0].x, values[1..].split_at(a.inputs.len()));
            if !(-1e3..=1e3).contains(&weight) {
                return Err(Fault::new("the `weight` between two paths is beyond 1000", "Keep it near 0 to 1."));
            }
            a.shaped(of_a.into())?.between(&*b.shaped(of_b.into())?, weight, &pairs).ok_or_else(|| {
                Fault::new("the `pairs` cross", "Give points that come in the same order along both paths.")
            })
        };
        Self::new(inputs, Box::new(shaper))
    }

    /// Straight lines through at least one point.
    pub fn polyline(points: &[DVec3], closed: bool) -> Self {
        let lanes =
            points.iter().chain(points.first().filter(|_| closed || points.len() == 1)).map(|point| point.extend(0.0));
        let lanes: Vec<_> = lanes.collect();
        let times: Vec<_> = (0..lanes.len()).map(|point| point as f64).collect();
        Self::still(Shape::new(Arc::new(Linear(lanes)), &times, closed))
    }

    /// A path that never moves.
    pub fn still(shape: Shape) -> Self {
        Self { inputs: Vec::new(), shaper: Box::new(move |_| Ok(shape.clone())), shapes: Cache::default() }
    }

    /// A path that stays as another is in one frame.
    pub(crate) fn frozen(shape: Arc<Shape>) -> Self {
        let shapes = Cache::holding(Vec::new(), shape.clone());
        Self { inputs: Vec::new(), shaper: Box::new(move |_| Ok((*shape).clone())), shapes }
    }

    /// Its shape in a pose.
    pub fn at(&self, pose: &Pose) -> Result<Arc<Shape>, Fault> {
        self.shaped(self.inputs.iter().map(|input| input.vector(pose)).collect::<Result<_, _>>()?)
    }

    /// Its shape, or a fault if it moves.
    pub fn fixed(&self) -> Result<Arc<Shape>, Fault> {
        let constants =
            self.inputs.iter().map(|input| Some(input.as_constant()?.lanes().truncate())).collect::<Option<_>>();
        self.shaped(constants.ok_or_else(|| {
            Fault::new(
                "this path moves, so it has no one shape",
                "Make it from plain points, or give it to a constraint such as \"follow_path\".",
            )
        })?)
    }

    fn shaped(&self, values: Vec<DVec3>) -> Result<Arc<Shape>, Fault> {
        self.shapes.get_or_make(values, |values| (self.shaper)(values))
    }
}

fn through(points: &[DVec3], fields: &[Args], configured: &Configured) -> Result<Shape, Fault> {
    let closed = configured.args.try_get("closed").unwrap_or(false);
    let mut keys = Keys {
        times: vec![0.0],
        values: Vec::new(),
        eases: Vec::new(),
        fields: fields.into(),
        value_type: ValueType::Vector,
        closed,
    };
    keys.values.extend(points.iter().map(|point| point.extend(0.0)));
    if points.len() == 1 || (closed && points.first() != points.last()) {
        keys.values.push(keys.values[0]);
        keys.fields.push(fields[0].clone());
    }
    let is_centripetal = configured.args.try_get("centripetal").unwrap_or(false);
    let spans: Vec<_> = keys
        .values
        .windows(2)
        .map(|pair| if is_centripetal { pair[0].distance(pair[1]).sqrt() } else { 1.0 })
        .collect();
    // Repeated points still need some time between them.
    let longest = spans.iter().copied().fold(1e-12, f64::max);
    spans.iter().for_each(|span| keys.times.push(keys.times[keys.times.len() - 1] + (span / longest).max(1e-4)));
    let segments = match keys.segments(configured)? {
        Segments::Spline(spline) => return Ok(Shape::new(spline.into(), &keys.times, closed)),
        scripted => scripted,
    };
    // A shape is read at thousands of places and cannot fail, so a script's curve is sampled once.
    let samples = (0..spans.len()).flat_map(|span| {
        (0..SAMPLES_PER_SPAN).map(move |sample| (span, f64::from(sample) / f64::from(SAMPLES_PER_SPAN)))
    });
    let values =
        samples.chain([(spans.len() - 1, 1.0)]).map(|(span, t)| segments.at(span, t)).collect::<Result<Vec<_>, _>>()?;
    let times: Vec<_> = (0..values.len()).map(|sample| sample as f64).collect();
    Ok(Shape::new(Arc::new(catmull_rom(&times, &values, closed)), &times, closed))
}
