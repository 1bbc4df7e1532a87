//! The "split" method, after Parent (1992): cut both surfaces into a front and a back, then cut each pair of matching
//! pieces in two until both are flat. Every face lies within one triangle of each surface, so both ends are exact.

mod choose;
mod equator;
mod fill;
mod piece;
mod routes;
mod seams;
mod sheet;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use rigbake_scene::Surface;

use self::choose::{EFFORTS, Effort, Step};
use self::piece::Piece;
use self::seams::Seams;
use super::correspondence::Correspondence;
use super::sphere::overlay::Overlay;
use super::sphere::solid::Solid;
use super::sphere::widen_slivers::widen_slivers;
use super::{Flaw, ShapeError, Side};

/// Pieces for each triangle given, beyond which they are taken never to become flat.
const MOST_GROWTH: usize = 50;

pub(super) fn correspond(source: &Surface, target: &Surface) -> Result<Correspondence, ShapeError> {
    let solids = [Solid::new(source, Side::Source)?, Solid::new(target, Side::Target)?];
    if solids[0] == solids[1] {
        return Ok(Overlay::of_twins(&solids[0]).into());
    }
    let most_pieces = MOST_GROWTH * (source.triangles.len() + target.triangles.len());
    for effort in EFFORTS {
        let mut seams = Seams::default();
        let halves = equator::front_and_back(&solids, &mut seams)?;
        let Some(flat) = split_until_flat(halves.into(), &mut seams, effort, most_pieces) else { break };
        let mut overlay = fill::triangulate(&flat, seams, &solids);
        if widen_slivers(&mut overlay, &solids) == 0 {
            return Ok(overlay.into());
        }
    }
    Err(ShapeError { side: Side::Target, flaw: Flaw::TooUnlike })
}

/// Cuts are chosen in parallel and made in order, so that points are numbered the same on any number of threads.
fn split_until_flat(
    mut pieces: Vec<Piece>,
    seams: &mut Seams,
    effort: Effort,
    most_pieces: usize,
) -> Option<Vec<Piece>> {
    let mut flat = Vec::new();
    while !pieces.is_empty() {
        flat.extend(pieces.extract_if(.., |piece| piece.is_flat()));
        if flat.len() + pieces.len() > most_pieces {
            return None;
        }
        let steps: Vec<_> = pieces.par_iter().map(|piece| choose::next_step(piece, effort)).collect::<Option<_>>()?;
        for (piece, step) in std::mem::take(&mut pieces).into_iter().zip(steps) {
            match step {
                Step::Cut(cut) => pieces.extend(piece.divide(&cut, seams)?),
                Step::Refine => pieces.push(piece.refined(seams)),
            }
        }
    }
    Some(flat)
}
