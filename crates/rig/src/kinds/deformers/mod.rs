//! The kinds of deformer, one to a file.

mod bend;
mod blend;
mod delta_mush;
mod extent;
mod grid;
mod jiggle;
mod lattice;
mod noise;
mod path;
mod plane;
mod polyline;
mod relaxation;
mod rings;
mod shrinkwrap;
mod smooth;
mod squash;
mod taper;
mod twist;
mod warp;
mod wave;

use crate::Kind;
use crate::params::{Args, Param};
use crate::traits::Build;
use crate::traits::deformer::{BuildDeformer, Built, Deformer, Frame, Site, joint_above};

pub(crate) fn kinds() -> Vec<Kind> {
    vec![
        twist::kind(),
        taper::kind(),
        bend::kind(),
        path::kind(),
        squash::kind(),
        wave::kind(),
        rings::kind(),
        noise::kind(),
        grid::kind(),
        polyline::kind(),
        warp::kind(),
        blend::kind(),
        smooth::kind(),
        delta_mush::kind(),
        shrinkwrap::kind(),
        lattice::kind(),
        jiggle::kind(),
    ]
}

fn declare(name: &'static str, doc: &'static str, params: Vec<Param>, build: fn(&Args, &Site) -> Built) -> Kind {
    Kind::new_deformer(name, doc, params, build)
}
