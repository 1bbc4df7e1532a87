//! Free-form deformation.

use std::sync::Arc;

use glam::{DAffine3, Vec3};
use rigbake_math::invert;
use rigbake_math::lattice::{Weights, joined_shift};

use super::{Build, BuildDeformer, Built, Deformer, Frame, Site, declare, joint_above};
use crate::lattices::Cage;
use crate::params::{Args, Param, Type};
use crate::signals::Inputs;
use crate::{Fault, Kind, Lattice, LatticeId};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("lattice", Type::Object("Lattice"), "From `scene:add_lattice`. Those joined to it act too."),
        Param::new(
            "falloff",
            Type::NUMBER,
            "The distance outside the lattice, in its own space, over which its effect fades away. Without it, a \
             vertex outside moves as the nearest part of the lattice does.",
        )
        .optional()
        .positive(),
    ];
    let parent = |args: &Args, lattices: &[Lattice]| lattices[args.get::<Arc<LatticeId>>("lattice").0].parent();
    Kind {
        build: Build::Deformer(BuildDeformer { parent, ..BuildDeformer::new(build) }),
        ..declare("lattice", "Moves a mesh with the control points of a lattice.", params, build)
    }
}

struct FreeForm {
    cage: Cage,
    falloff: Option<f64>,
    /// For the points at rest.
    weights: Option<Weights>,
}

fn build(args: &Args, site: &Site) -> Built {
    let lattice = args.get::<Arc<LatticeId>>("lattice").0;
    let cage = Cage::new(site.lattices, lattice, site.scene, invert(&site.from_world).unwrap_or_default());
    let falloff: Option<f64> = args.get("falloff");
    let weights = match &cage.blocks[..] {
        [block] if cage.parent.is_none() && falloff.is_none() => Weights::new(&block.grid, site.points),
        _ => None,
    };
    Ok(Box::new(FreeForm { cage, falloff, weights }))
}

impl FreeForm {
    /// `points` are in the lattice's space, which `from_world` leads to.
    fn deform_within(&self, frame: &Frame, from_world: DAffine3, points: &mut [Vec3]) {
        let offsets = self.cage.offsets(frame.pose, from_world);
        if offsets.iter().all(|offset| *offset == Vec3::ZERO) {
            return;
        }
        match (&self.cage.fields(&offsets)[..], self.falloff) {
            ([field], None) => field.deform(points, self.weights.as_ref().filter(|_| frame.is_at_rest)),
            (fields, falloff) => points.iter_mut().for_each(|point| *point += joined_shift(fields, *point, falloff)),
        }
    }
}

impl Deformer for FreeForm {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let Some(parent) = self.cage.parent else {
            self.deform_within(frame, frame.from_world, points);
            return Ok(());
        };
        let back = frame.from_world * frame.pose.world(parent);
        // A lattice that is scaled flat holds nothing.
        let Some(there) = invert(&back) else { return Ok(()) };
        let (from_world, there, back) = (there * frame.from_world, there.as_affine3a(), back.as_affine3a());
        let mut moved: Vec<_> = points.iter().map(|point| there.transform_point3(*point)).collect();
        self.deform_within(frame, from_world, &mut moved);
        for (point, moved) in points.iter_mut().zip(moved) {
            let shift = moved - there.transform_point3(*point);
            if shift != Vec3::ZERO {
                *point += back.transform_vector3(shift);
            }
        }
        Ok(())
    }

    fn lint(&self, site: &Site) -> Option<Fault> {
        let mut carriers = self.cage.carriers().filter(|_| self.cage.parent.is_none());
        let twice = carriers.find(|&carrier| joint_above(site.scene, site.node, carrier).is_some())?;
        let message = format!("{:?} moves it twice, by the skin and by the lattice", site.scene.node_label(twice));
        Some(Fault::new(
            message,
            "Give the lattice a joint as its `parent`. Then only motion against that joint counts.",
        ))
    }

    fn also_reads(&self, inputs: &mut Inputs) {
        self.cage.reads(inputs);
    }
}
