//! The `mask` of a deformer: a weight for each vertex, by region, joint, attribute or function.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use rigbake_scene::{Scene, Skinning, Surface};

use crate::params::{Args, Callback, Param, Type, to_value};
use crate::{Fault, ValueType, did_you_mean};

pub(crate) fn param() -> Param {
    let fields = vec![
        Param::new("center", Type::VECTOR, "Of a sphere; by default the origin."),
        Param::new("radius", Type::NUMBER, "Of a sphere.").range(0.0, f64::INFINITY),
        Param::new("min", Type::VECTOR, "The low corner of a box."),
        Param::new("max", Type::VECTOR, "The high corner of a box."),
        Param::new("falloff", Type::NUMBER, "The distance outside the sphere or box over which it fades to nothing.")
            .range(0.0, f64::INFINITY),
        Param::new(
            "joint",
            Type::OneOf(vec![Type::Member, Type::list(Type::Member)]),
            "The skin weights of one joint or several.",
        ),
        Param::new("descendants", Type::Bool, "Whether the joints below `joint` count too."),
        Param::new("attribute", Type::Text, "A vertex attribute, such as \"COLOR_0\" or \"_MASK\"."),
        Param::new("component", Type::Integer, "Of the attribute, from 1.").range(1.0, 4.0),
        Param::new("invert", Type::Bool, "Whether to take the opposite."),
    ];
    let doc = "How much each vertex takes, 0 to 1, by its rest position in the deformer's space: \
               a function(position, normal), or a table whose parts are multiplied. \
               A sphere or box moves with `space`, and takes each vertex where it is in that frame.";
    Param::new(
        "mask",
        Type::OneOf(vec![Type::Function, Type::record(fields.into_iter().map(Param::optional).collect())]),
        doc,
    )
    .optional()
}

/// The mesh that a mask selects from.
pub(crate) struct MaskedMesh<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) node: usize,
    pub(crate) surface: &'a Surface,
    pub(crate) skinning: &'a Skinning,
    /// The surface's points at rest, in the space of the mask.
    pub(crate) points: &'a [Vec3],
}

/// How much of a deformer each point takes.
pub(crate) struct Mask {
    /// For each point, the product of the parts that never change.
    pub(crate) fixed: Vec<f32>,
    /// One that moves with a `space`.
    region: Option<Region>,
    invert: bool,
}

/// A box widened by a radius. A sphere is a box of no size.
#[derive(Clone, Copy)]
struct Region {
    min: DVec3,
    max: DVec3,
    radius: f64,
    falloff: f64,
}

impl Mask {
    pub(crate) fn new(args: &Args, site: &MaskedMesh) -> Result<Option<Self>, Fault> {
        if let Some(function) = args.try_get("mask") {
            return Ok(Some(Self { fixed: by_function(&function, site)?, region: None, invert: false }));
        }
        let Some(mask) = args.try_get::<Args>("mask") else { return Ok(None) };
        let mut region = Region::new(&mask)?;
        let still = region.take_if(|_| !args.fields.contains_key("space"));
        let by_region = still.map(|region| site.points.iter().map(|point| region.weight(*point)).collect());
        let parts = [by_region, by_joints(&mask, site)?, by_attribute(&mask, site)?];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        if parts.is_empty() && region.is_none() {
            let help = "Give it a `radius`, a `min` and `max`, a `joint` or an `attribute`.";
            return Err(Fault::new("`mask` selects nothing", help));
        }
        let fixed = (0..site.points.len()).map(|point| parts.iter().map(|part| part[point].clamp(0.0, 1.0)).product());
        Ok(Some(Self { fixed: fixed.collect(), region, invert: mask.try_get("invert").unwrap_or(false) }))
    }

    /// For a point in the deformer's space, given its `fixed` weight.
    pub(crate) fn weight(&self, fixed: f32, point: Vec3) -> f32 {
        let weight = self.region.map_or(fixed, |region| fixed * region.weight(point));
        if self.invert { 1.0 - weight } else { weight }
    }

    /// Whether no point can ever take any.
    pub(crate) fn is_empty(&self) -> bool {
        self.region.is_none() && self.fixed.iter().all(|fixed| self.weight(*fixed, Vec3::ZERO) == 0.0)
    }
}

fn by_function(function: &Arc<dyn Callback>, site: &MaskedMesh) -> Result<Vec<f32>, Fault> {
    let mut normals = Vec::new();
    site.surface.normals_at(site.points, &mut normals);
    let weights = site.points.iter().zip(normals).map(|(point, normal)| {
        let result = match function.call(&[point.as_dvec3().into(), normal.as_dvec3().into()])? {
            crate::params::Arg::Bool(flag) => i32::from(flag).into(),
            other => other,
        };
        let weight = to_value(&result, Some(ValueType::Number), "the mask's result")
            .map_err(|fault| fault.at(&function.origin()))?;
        Ok(weight.lanes().x.clamp(0.0, 1.0) as f32)
    });
    weights.collect()
}

impl Region {
    fn new(mask: &Args) -> Result<Option<Self>, Fault> {
        let center = mask.try_get::<DVec3>("center");
        let (min, max, radius) = match (mask.try_get::<DVec3>("min"), mask.try_get("max"), mask.try_get("radius")) {
            (None, None, None) if center.is_none() => return Ok(None),
            (None, None, Some(radius)) => (center.unwrap_or_default(), center.unwrap_or_default(), radius),
            (Some(min), Some(max), None) if center.is_none() && min.cmple(max).all() => (min, max, 0.0),
            _ => {
                let help = "Give `center` and `radius`, or a `min` that is below a `max`.";
                return Err(Fault::new("the region of `mask` is incomplete", help));
            }
        };
        Ok(Some(Self { min, max, radius, falloff: mask.try_get("falloff").unwrap_or(0.0) }))
    }

    fn weight(self, point: Vec3) -> f32 {
        let outside = point.as_dvec3().distance(point.as_dvec3().clamp(self.min, self.max)) - self.radius;
        let inward = if outside <= 0.0 { 1.0 } else { (1.0 - outside / self.falloff).max(0.0) };
        (inward * inward * (3.0 - 2.0 * inward)) as f32
    }
}

fn by_joints(mask: &Args, site: &MaskedMesh) -> Result<Option<Vec<f32>>, Fault> {
    let Some(wanted) = mask.try_get::<Vec<usize>>("joint").or_else(|| Some(vec![mask.try_get("joint")?])) else {
        return Ok(None);
    };
    let scene = site.scene;
    let joints = scene.nodes[site.node].skin.map_or(&[][..], |skin| &scene.skins[skin].joints);
    let depth = if mask.try_get("descendants").unwrap_or(false) { usize::MAX } else { 1 };
    let counts: Vec<_> =
        joints.iter().map(|&joint| scene.lineage(joint).take(depth).any(|above| wanted.contains(&above))).collect();
    if !counts.contains(&true) {
        let help = if joints.is_empty() {
            "The mesh has no skin; mesh:bind makes one."
        } else {
            "`rigbake inspect` marks the joints."
        };
        return Err(Fault::new("the `joint` of `mask` is not in the mesh's skin", help));
    }
    let influences = site.surface.vertex_of.iter().map(|&vertex| site.skinning.influences(vertex as usize));
    Ok(Some(
        influences
            .map(|pairs| pairs.iter().filter(|(joint, _)| counts[*joint as usize]).map(|(_, weight)| weight).sum())
            .collect(),
    ))
}

fn by_attribute(mask: &Args, site: &MaskedMesh) -> Result<Option<Vec<f32>>, Fault> {
    let Some(name) = mask.try_get::<String>("attribute") else { return Ok(None) };
    let component = mask.try_get::<usize>("component").unwrap_or(1) - 1;
    let primitives = || site.scene.nodes[site.node].mesh.iter().flat_map(|&mesh| &site.scene.meshes[mesh].primitives);
    if !primitives()
        .any(|primitive| primitive.attributes.get(&name).is_some_and(|attribute| component < attribute.width))
    {
        let known = primitives().take(1).flat_map(|primitive| primitive.attributes.keys());
        return Err(Fault::new(
            format!("the mesh has no attribute {name:?} with a component {}", component + 1),
            did_you_mean(&name, known),
        ));
    }
    let values = primitives().flat_map(|primitive| {
        let attribute = primitive.attributes.get(&name);
        (0..primitive.positions().len())
            .map(move |vertex| attribute.and_then(|found| found.row(vertex).get(component).copied()))
    });
    // The vertices of one point may disagree, and must still move together.
    let mut weights = vec![0.0_f32; site.points.len()];
    for (&point, value) in site.surface.point_of.iter().zip(values) {
        weights[point as usize] = weights[point as usize].max(value.unwrap_or(0.0));
    }
    Ok(Some(weights))
}
