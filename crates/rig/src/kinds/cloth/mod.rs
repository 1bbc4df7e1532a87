//! Cloth, simulated on a small grid of particles and carried by a chain of joints down each column of that grid.
//!
//! `layout` lays the grid over the mesh, `binding` adds the joints and skins the mesh to them, `solver` and `contacts` take
//! one step, and `constraint` joins that to the rig. All of it is in the space of the anchor: the joint that holds the pins.

mod binding;
mod constraint;
mod contacts;
mod follow;
mod layout;
mod solver;

use std::sync::Arc;

use glam::DVec3;
use rigbake_scene::{Scene, Skinning, Surface};

use self::binding::Binding;
use self::layout::Layout;
use crate::contact::Colliders;
use crate::params::{Arg, Args, Param, Type};
use crate::traits::mask::{self, Mask, MaskedMesh};
use crate::traits::{ClipFilter, constraint::Solver};
use crate::{Configured, Fault, Kind};

/// The most joints that a skin may have in every engine, less some for the character's own.
const MOST_JOINTS: f64 = 200.0;

/// What making a mesh into cloth adds to a rig.
#[doc(hidden)]
#[non_exhaustive]
pub struct Cloth {
    /// Each with the node that it is on.
    pub constraints: Vec<(usize, Configured)>,
    /// The nodes that were added.
    pub joints: Vec<usize>,
    /// For the summary of the bake.
    pub note: Option<String>,
}

fn own_params() -> Vec<Param> {
    let fraction = |name, doc| Param::new(name, Type::NUMBER, doc).range(0.0, 1.0);
    let pin = "Where it is held: a mask, as a deformer takes, in the mesh's own space. Those vertices move as they did before.";
    let joints = "How many joints carry it, or { columns, rows }, where columns run away from the pins. By default 12, or 24 \
                  for a skirt.";
    vec![
        Param { name: "pin".into(), doc: pin.into(), ..mask::param() },
        Colliders::param(),
        fraction(
            "stiffness",
            "About the fraction of its length that it holds out against gravity. 0 is silk, and 0.5 leather.",
        )
        .or(0.3),
        Param::new("joints", Type::OneOf(vec![Type::Integer, Type::array(Type::Integer, 2)]), joints)
            .optional()
            .range(1.0, MOST_JOINTS),
        fraction("stretch", "The fraction by which its own weight lengthens it.").or(0),
        Param::new("gravity", Type::VECTOR_SIGNAL, "An acceleration in world space, in the model's unit.")
            .or(DVec3::new(0.0, -9.81, 0.0)),
        Param::new("wind", Type::VECTOR_SIGNAL, "The air's velocity in world space.").or(DVec3::ZERO),
        Param::new("drag", Type::NUMBER, "How quickly air that meets its face carries it along, in 1 / seconds.")
            .or(3)
            .range(0.0, 1000.0),
        Param::new("damping", Type::NUMBER, "How quickly its swinging dies down, in 1 / seconds.")
            .or(6)
            .range(0.0, 1000.0),
        Param::new("friction", Type::NUMBER, "The coefficient of friction on colliders.").or(0.1).range(0.0, 10.0),
        Param::new("thickness", Type::NUMBER, "How far it stays from colliders.").or(0).range(0.0, f64::INFINITY),
    ]
}

impl Cloth {
    /// The options of [`add`](Self::add).
    pub fn params() -> Vec<Param> {
        Kind::new_constraint("cloth", "", own_params(), |_, _| Err(Fault::new("", ""))).params
    }

    /// Adds joints to the scene, and skins a node's mesh to them. `args` have been checked against [`params`](Self::params).
    pub fn add(scene: &mut Scene, node: usize, mut args: Args) -> Result<Self, Fault> {
        let label = scene.node_label(node);
        let surface = scene.nodes[node].mesh.map(|mesh| Surface::weld(&scene.meshes[mesh])).unwrap_or_default();
        let skinning = Skinning::new(scene, node);
        let (pins, note) =
            pins(&args, MaskedMesh { scene, node, surface: &surface, skinning: &skinning, points: &surface.points })?;
        if !surface.triangles.is_empty() && pins.iter().all(|pin| *pin >= layout::PINNED) {
            let help = "Give a `pin` that takes in only the edge that it hangs from. mesh.bounds gives its box.";
            return Err(Fault::new(format!("all of {label:?} is pinned"), help));
        }
        let holder = binding::Holder::of(scene, node, &surface, &skinning, &pins);
        let points: Vec<_> =
            surface.points.iter().map(|point| holder.from_mesh.transform_point3(point.as_dvec3())).collect();
        let down = rigbake_math::invert(&holder.rest_world).map(|to_anchor| to_anchor.transform_vector3(DVec3::NEG_Y));
        let layout = down.and_then(|down| Layout::new(&points, &surface.triangles, &pins, down, size(&args)));
        let layout = layout.ok_or_else(|| {
            Fault::new(
                format!("{label:?} has no area to make cloth of"),
                "Give it a mesh of triangles, with a scale that is not 0.",
            )
        })?;
        let binding = Binding::new(scene, node, &holder, &layout, (&surface, &skinning, &points, &pins));

        let joints: Vec<_> = binding.new_anchor.into_iter().chain(binding.joints.iter().copied()).collect();
        let follower = binding.new_anchor.map(|anchor| (anchor, follow::configured(node)));
        args.fields.remove("pin");
        // Naming them among the arguments has them evaluated first.
        args.fields.insert("holders".into(), Arg::list(binding.holders().map(Arg::Node)));
        let (first, shared) = (binding.joints[0], Arc::new((layout, binding)));
        let kind = Kind::new_constraint("cloth", "", own_params(), move |args, site| {
            constraint::ClothConstraint::new(shared.clone(), args, site).map(Solver::dynamic)
        });
        let cloth = Configured { kind: Arc::new(kind), args, clips: ClipFilter::default(), registry: None };
        Ok(Self { constraints: follower.into_iter().chain([(first, cloth)]).collect(), joints, note })
    }
}

fn size(args: &Args) -> layout::Size {
    match (args.try_get("joints"), args.try_get::<[usize; 2]>("joints")) {
        (Some(joints), _) => layout::Size::Joints(joints),
        (_, Some([columns, rows])) => layout::Size::Grid(columns, rows.min(MOST_JOINTS as usize / columns.max(2))),
        _ => layout::Size::Default,
    }
}

/// How firmly each point is held. A region that misses the mesh in its own space is tried in the world, with a note.
fn pins(args: &Args, mesh: MaskedMesh) -> Result<(Vec<f64>, Option<String>), Fault> {
    let as_mask = Args {
        fields: args.fields.get("pin").map(|pin| ("mask".into(), pin.clone())).into_iter().collect(),
        ..Args::default()
    };
    let weights = |mesh: &MaskedMesh| {
        let mask = Mask::new(&as_mask, mesh).map_err(|fault| fault.within("`pin`"))?;
        let weight =
            |point: usize| mask.as_ref().map_or(0.0, |mask| mask.weight(mask.fixed[point], mesh.points[point]).into());
        Ok::<Vec<f64>, Fault>((0..mesh.points.len()).map(weight).collect())
    };
    let is_useful =
        |pins: &[f64]| [true, false].iter().all(|wanted| pins.iter().any(|pin| (*pin >= layout::PINNED) == *wanted));
    let own = weights(&mesh)?;
    if is_useful(&own) {
        return Ok((own, None));
    }
    let matrices = mesh.skinning.matrices(mesh.scene, |node| mesh.scene.rest_world(node));
    let placed = mesh.points.iter().zip(&mesh.surface.vertex_of);
    let points: Vec<_> = placed
        .map(|(point, &vertex)| mesh.skinning.matrix(vertex as usize, &matrices).transform_point3(*point))
        .collect();
    let in_world = weights(&MaskedMesh { points: &points, ..mesh })?;
    let note =
        format!("the `pin` of {:?} fits it only in world space, so it is read there", mesh.scene.node_label(mesh.node));
    Ok(if is_useful(&in_world) { (in_world, Some(note)) } else { (own, None) })
}
