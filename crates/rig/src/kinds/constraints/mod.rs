//! The kinds of constraint, one to a file.

mod aim;
mod bounds;
mod chain_ik;
mod clamp_to_path;
mod collide;
mod copy_position;
mod copy_rotation;
mod copy_scale;
mod follow_path;
mod in_plane;
mod limb;
mod limit_distance;
mod limit_position;
mod limit_rotation;
mod limit_scale;
mod on_surface;
mod on_top;
mod parent;
mod particle;
mod spline_ik;
mod spring;
mod spring_chain;
mod stretch_to;
mod targets;
mod twist;
mod two_bone_ik;

use crate::Kind;
use crate::params::{Args, Param};
use crate::traits::constraint::{Built, Constraint, Dynamic, Limb, Site, Solver};

pub(crate) fn kinds() -> Vec<Kind> {
    vec![
        aim::kind(),
        copy_position::kind(),
        copy_rotation::kind(),
        copy_scale::kind(),
        parent::kind(),
        limit_position::kind(),
        limit_rotation::kind(),
        limit_scale::kind(),
        limit_distance::kind(),
        in_plane::kind(),
        twist::kind(),
        stretch_to::kind(),
        two_bone_ik::kind(),
        chain_ik::kind(),
        spline_ik::kind(),
        follow_path::kind(),
        clamp_to_path::kind(),
        on_top::kind(),
        on_surface::kind(),
        collide::kind(),
        spring::kind(),
        spring_chain::kind(),
        particle::kind(),
    ]
}

fn declare(name: &'static str, doc: &'static str, params: Vec<Param>, build: fn(&Args, &Site) -> Built) -> Kind {
    Kind::new_constraint(name, doc, params, build)
}
