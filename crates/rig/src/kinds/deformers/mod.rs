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
mod scripted;
mod shrinkwrap;
mod smooth;
mod squash;
mod taper;
mod twist;
mod warp;
mod wave;

pub use scripted::PointFunction;

use crate::Kind;
use crate::params::{Args, Param, Type};
use crate::traits::deformer::{BuildDeformer, Built, Deformer, Frame, Site, joint_above};
use crate::traits::{Build, mask};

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
    Kind {
        name: name.into(),
        doc: doc.into(),
        params: with_shared(params),
        build: Build::Deformer(BuildDeformer::new(build)),
    }
}

fn with_shared(mut params: Vec<Param>) -> Vec<Param> {
    let space = "The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints \
                 stands where it was bound.";
    params.extend([
        Param::new("weight", Type::NUMBER_SIGNAL, "How much of the result to take.").or(1),
        mask::param(),
        Param::new("space", Type::Node, space).optional(),
        Param::new(
            "stage",
            Type::Choice(&["before_skin", "after_skin"]),
            "Whether it is given the mesh as modelled or as posed.",
        )
        .or("before_skin"),
    ]);
    params
}
