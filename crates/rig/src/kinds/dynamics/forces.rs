//! Gravity, wind, fields and colliders, as they act on a point mass.

use glam::DVec3;

use crate::contact::Contacts;
use crate::contact::{Colliders, Solid};
use crate::params::{Arg, Args, Param, Type};
use crate::{Fault, Pose, Signal};

/// What a point mass moves through: gravity, wind, fields and colliders.
pub(crate) struct Forces {
    pub(crate) mass: f64,
    gravity: Signal,
    wind: Signal,
    /// The centre, strength and radius of each.
    fields: Vec<(Signal, Signal, Option<f64>)>,
    colliders: Colliders,
    radius: f64,
    bounce: f64,
    friction: f64,
}

/// The forces in one pose.
pub(crate) struct PosedForces<'a> {
    forces: &'a Forces,
    uniform: DVec3,
    fields: Vec<(DVec3, f64, Option<f64>)>,
    solids: Vec<Solid>,
}

impl Forces {
    /// `gravity` is the default along y.
    pub(crate) fn params(gravity: f64) -> Vec<Param> {
        let field = vec![
            Param::new("center", Type::VECTOR_SIGNAL, "In world space."),
            Param::new("strength", Type::NUMBER_SIGNAL, "A force toward the centre; a negative one repels."),
            Param::new(
                "radius",
                Type::NUMBER,
                "Beyond this the force falls with the square of the distance. Without it, it never falls.",
            )
            .optional()
            .positive(),
        ];
        vec![
            Param::new("mass", Type::NUMBER, "").or(1).range(1e-6, 1e9),
            Param::new("gravity", Type::VECTOR_SIGNAL, "An acceleration in world space, in the model's unit.")
                .or(DVec3::new(0.0, gravity, 0.0)),
            Param::new("wind", Type::VECTOR_SIGNAL, "A force in world space.").or(DVec3::ZERO),
            Param::new("fields", Type::list(Type::record(field)), "Points that attract or repel.").or(Arg::record([])),
            Colliders::param(),
            Param::new("radius", Type::NUMBER, "How far it stays from colliders.").or(0).range(0.0, f64::INFINITY),
            Param::new("bounce", Type::NUMBER, "The fraction of its speed that it keeps when it rebounds.")
                .or(0)
                .range(0.0, 1.0),
            Param::new("friction", Type::NUMBER, "The coefficient of friction on colliders.").or(0).range(0.0, 10.0),
        ]
    }

    pub(crate) fn new(args: &Args, contacts: &Contacts) -> Result<Self, Fault> {
        let fields = args.get::<Vec<Args>>("fields");
        Ok(Self {
            mass: args.get("mass"),
            gravity: args.get("gravity"),
            wind: args.get("wind"),
            fields: fields
                .iter()
                .map(|field| (field.get("center"), field.get("strength"), field.get("radius")))
                .collect(),
            colliders: Colliders::new(args, "colliders", contacts)?,
            radius: args.get("radius"),
            bounce: args.get("bounce"),
            friction: args.get("friction"),
        })
    }

    pub(crate) fn at(&self, pose: &Pose) -> Result<PosedForces<'_>, Fault> {
        let fields = self
            .fields
            .iter()
            .map(|(center, strength, radius)| Ok((center.vector(pose)?, strength.number(pose)?, *radius)));
        Ok(PosedForces {
            forces: self,
            uniform: self.gravity.vector(pose)? + self.wind.vector(pose)? / self.mass,
            fields: fields.collect::<Result<_, Fault>>()?,
            solids: self.colliders.at(pose)?.0,
        })
    }
}

impl PosedForces<'_> {
    pub(crate) fn acceleration(&self, position: DVec3) -> DVec3 {
        let pulls = self.fields.iter().map(|&(center, strength, radius)| {
            let toward = center - position;
            // As inside a planet, it falls to nothing at the centre, so that nothing is flung from there.
            let falloff =
                radius.map_or(1.0, |radius| (toward.length() / radius).min(radius * radius / toward.length_squared()));
            toward.normalize_or_zero() * (strength * falloff)
        });
        self.uniform + pulls.sum::<DVec3>() / self.forces.mass
    }

    /// Frees a mass from the colliders and turns its velocity. Says whether it touched any.
    pub(crate) fn collide(&self, position: &mut DVec3, velocity: &mut DVec3) -> bool {
        self.push_out(position, velocity, |solid, position| solid.overlap(position, self.forces.radius))
    }

    /// The same for the mass at the end of a bone, which collides all along its length.
    pub(crate) fn collide_bone(&self, pivot: DVec3, position: &mut DVec3, velocity: &mut DVec3) -> bool {
        let at_end = self.collide(position, velocity);
        at_end | self.push_out(position, velocity, |solid, end| solid.overlap_along(pivot, end, self.forces.radius))
    }

    fn push_out(
        &self,
        position: &mut DVec3,
        velocity: &mut DVec3,
        overlap: impl Fn(&Solid, DVec3) -> Option<(DVec3, f64)>,
    ) -> bool {
        let Forces { bounce, friction, .. } = *self.forces;
        let mut has_touched = false;
        for solid in &self.solids {
            let Some((normal, depth)) = overlap(solid, *position) else { continue };
            has_touched = true;
            *position += normal * depth;
            let (inward, sliding) = (-velocity.dot(normal), velocity.reject_from_normalized(normal));
            if inward > 0.0 {
                let braked = (sliding.length() - friction * (1.0 + bounce) * inward).max(0.0);
                *velocity = sliding.normalize_or_zero() * braked + normal * (bounce * inward);
            }
        }
        has_touched
    }
}
