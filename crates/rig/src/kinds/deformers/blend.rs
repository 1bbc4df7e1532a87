//! Blend shapes, mixed by weights or passed through by keys.

use std::sync::Arc;

use glam::Vec3;
use rigbake_scene::Mesh;

use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Arg, Args, Param, Shape, Type, check};
use crate::signals::Inputs;
use crate::{Curve, Family, Fault, Kind, Registry, Signal, ValueType};

/// Every shape in a sequence has a curve over all the keys, so the cost is their square.
const MOST_KEYS: usize = 1000;

pub(super) fn kind() -> Kind {
    let shape = || {
        let doc = "A shape, or a node's mesh as modelled, with the same vertices in the same order as this mesh.";
        Param::new("shape", Type::OneOf(vec![Type::Object("Shape"), Type::Member]), doc)
    };
    let weighted = vec![shape(), Param::new("weight", Type::NUMBER_SIGNAL, "1 gives the whole shape.").or(1)];
    let key = vec![
        Param::new("time", Type::NUMBER, "Seconds."),
        shape(),
        Param::new("ease", Type::Ease, "Shapes the segment that starts here.").optional(),
    ];
    let params = vec![
        Param::new("shapes", Type::list(Type::Record(weighted, 2)), "Shapes to mix in, each by its weight.").optional(),
        Param::new("keys", Type::list(Type::Record(key, 2)), "Shapes to pass through, in order of time.").optional(),
        Param::new("curve", Type::KindName(Family::Curve), "How each vertex moves through `keys`.").or("linear"),
        Param::new("curve_params", Type::KindParams(Family::Curve), "The parameters of that kind.").optional(),
        Param::new("loop", Type::Bool, "Whether the curve runs smoothly from the last key into the first.").or(false),
        Param::new("time", Type::NUMBER_SIGNAL, "Where it is among `keys`; by default the clip's time.").optional(),
    ];
    declare("blend", "Adds the differences between other shapes and the mesh at rest.", params, build)
}

/// The points that a shape moves, and how far in the deformer's space.
type Offsets = Vec<(u32, Vec3)>;

struct Blend {
    weighted: Vec<(Offsets, Signal)>,
    keyed: Vec<(Offsets, Curve)>,
    time: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let [shapes, keys] = ["shapes", "keys"].map(|name| args.get::<Option<Vec<Args>>>(name).unwrap_or_default());
    if shapes.is_empty() && keys.is_empty() {
        let help = "Give shapes = { { shape, weight } }, or keys = { { 0, shape }, { 1, other } }.";
        return Err(Fault::new("there are no shapes to blend", help));
    }
    if keys.len() > MOST_KEYS {
        return Err(Fault::limit(format!("there are {} keys, and the limit is {MOST_KEYS}", keys.len()), "Use fewer."));
    }
    let weighted = shapes
        .iter()
        .enumerate()
        .map(|(index, entry)| Ok((offsets(entry, site, &format!("shapes[{}]", index + 1))?, entry.get("weight"))));
    let registry = site.registry.cloned().unwrap_or_default();
    let keyed = keys.iter().enumerate().map(|(index, key)| {
        Ok((offsets(key, site, &format!("keys[{}]", index + 1))?, weight_of_key(index, &keys, args, &registry)?))
    });
    Ok(Box::new(Blend {
        weighted: weighted.collect::<Result<_, Fault>>()?,
        keyed: keyed.collect::<Result<_, Fault>>()?,
        time: args.get::<Option<Signal>>("time").unwrap_or(Signal::TIME),
    }))
}

fn offsets(entry: &Args, site: &Site, path: &str) -> Result<Offsets, Fault> {
    let shape = entry.try_get::<Arc<Shape>>("shape");
    let mesh: &Mesh = match &shape {
        Some(shape) => &shape.0,
        None => {
            let node: usize = entry.get("shape");
            &site.scene.meshes[site.scene.nodes[node].mesh.ok_or_else(|| {
                let message = format!("{:?} in `{path}` has no mesh", site.scene.node_label(node));
                Fault::new(message, "Give a shape, or a node with a mesh.")
            })?]
        }
    };
    let (found, wanted) = (mesh.vertex_count(), site.surface.point_of.len());
    if found != wanted {
        let message = format!("the shape in `{path}` has {found} vertices, but the mesh has {wanted}");
        return Err(Fault::new(message, "Make each shape by moving the vertices of a copy of the mesh."));
    }
    let positions: Vec<_> = mesh.primitives.iter().flat_map(|primitive| primitive.positions()).collect();
    let offsets = site.surface.vertex_of.iter().zip(&site.surface.points).map(|(&vertex, rest)| {
        site.from_mesh.transform_vector3((positions[vertex as usize] - rest).as_dvec3()).as_vec3()
    });
    Ok((0..).zip(offsets).filter(|(_, offset)| *offset != Vec3::ZERO).collect())
}

/// The curve that is 1 at one key and 0 at the others.
fn weight_of_key(chosen: usize, keys: &[Args], args: &Args, registry: &Registry) -> Result<Curve, Fault> {
    let keys = keys.iter().enumerate().map(|(index, key)| {
        let mut key = key.clone();
        key.fields.remove("shape");
        key.fields.insert("value".into(), i32::from(index == chosen).into());
        Arg::Table(key)
    });
    let given = Args { items: vec![Arg::list(keys)], ..Args::default() };
    let keys: Vec<Args> = check(given, &[Param::new("keys", Curve::keys_type(), "")], 1, registry)?.get("keys");
    let (kind, params) = (args.get::<String>("curve"), args.get::<Option<Args>>("curve_params").unwrap_or_default());
    Curve::build(registry, &kind, params, &keys, Some(ValueType::Number), args.get("loop"))
}

impl Deformer for Blend {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let mut add = |offsets: &Offsets, weight: f64| {
            if weight != 0.0 {
                offsets.iter().for_each(|&(point, offset)| points[point as usize] += offset * weight as f32);
            }
        };
        for (offsets, weight) in &self.weighted {
            add(offsets, weight.number(frame.pose)?);
        }
        let time = self.time.number(frame.pose)?;
        for (offsets, weight) in &self.keyed {
            add(offsets, weight.at(time)?.lanes().x);
        }
        Ok(())
    }

    fn also_reads(&self, inputs: &mut Inputs) {
        inputs.is_timed |= !self.keyed.is_empty() && self.time.is_timed();
    }

    fn is_field(&self) -> bool {
        false
    }
}
