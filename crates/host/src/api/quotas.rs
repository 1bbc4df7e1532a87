//! How much one script may add, so that a loop without end stops with its cause and not for want of time or memory.

use std::sync::Arc;

use rigbake_rig::params::{Arg, FromArg, Shape};
use rigbake_rig::{Fault, FaultKind};

use super::{Form, Member};
use crate::session::Session;
use crate::sync::locked;

/// For things that take a kilobyte or so each.
const MANY: usize = 500_000;
/// For things that are compared with all the others when they are added, or that can each be large.
const FEW: usize = 10_000;
/// Each new kind copies the registry, and is compared with every other by spelling.
const KINDS: usize = 1000;
/// About 2 GiB of positions, normals and indices.
const SHAPE_VERTICES: usize = 50_000_000;

/// What a call adds one of, and how many of those there may be. Nodes have a limit of their own, for each scene.
fn quota(member: &Member) -> Option<(&'static str, usize)> {
    Some(match (member.class, member.name) {
        ("rig", "scene" | "load") | ("Scene", "import" | "import_clips") => ("scenes and imports", FEW),
        ("rig", "define_constraint" | "define_deformer" | "define_ease" | "define_curve") => ("kinds", KINDS),
        ("Scene", "add_clip") => ("clips", FEW),
        ("Scene", "add_avar") => ("avars", MANY),
        ("Scene", "add_material") => ("materials", MANY),
        ("Scene", "solve_together") => ("groups to solve together", MANY),
        ("Scene" | "Clip", "drive") | ("Clip", "key") => ("keyed or driven properties", MANY),
        ("Clip", "add_event") => ("events", MANY),
        ("Clip", "layer") => ("layers", MANY),
        ("Node", "constrain") => ("constraints", MANY),
        ("Node", "deform") => ("deformers", MANY),
        _ => return None,
    })
}

/// Counts what a call has added, and fails if that is now too much.
pub(crate) fn count_addition(session: &Session, member: &Member, result: &Arg) -> Result<(), Fault> {
    // A field gives a shape that exists already.
    let shape = Arc::<Shape>::from_arg(result).filter(|_| member.form != Form::Field);
    let (things, limit, amount) = match (quota(member), shape) {
        (Some((things, limit)), _) => (things, limit, 1),
        (None, Some(shape)) if !session.is_finished() => ("vertices in shapes", SHAPE_VERTICES, shape.0.vertex_count()),
        _ => return Ok(()),
    };
    let mut added = locked(&session.added);
    let count = added.entry(things).or_default();
    *count += amount;
    if *count > limit { Err(too_many(things, limit)) } else { Ok(()) }
}

pub(crate) fn too_many(things: &str, limit: usize) -> Fault {
    Fault::new(format!("a script may make {limit} {things}"), "Look for a loop that adds them without end.")
        .of_kind(FaultKind::Limit)
}
