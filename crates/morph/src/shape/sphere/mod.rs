//! The "sphere" method: map both surfaces onto a sphere, cut each by the other's edges there, and map back.
//! Every face lies within one triangle of each surface, so both ends are exact.

mod align;
mod chart;
mod embed;
pub(super) mod overlay;
mod relax;
pub(super) mod solid;
#[cfg(test)]
mod tests;
pub(super) mod widen_slivers;

use glam::{DQuat, DVec3};
use rigbake_scene::Surface;

use self::chart::Chart;
use self::overlay::Overlay;
use self::solid::Solid;
use super::correspondence::Correspondence;
use super::{Flaw, ShapeError, Side};

/// A turn too small to see, about an axis that no model lines up with. It parts the edges of maps that are alike.
const TILT: DVec3 = DVec3::new(0.005_382_71, 0.007_014_93, 0.004_670_51);

pub(super) fn correspond(source: &Surface, target: &Surface) -> Result<Correspondence, ShapeError> {
    Ok(lay_over(source, target)?.0.into())
}

pub(super) fn lay_over(source: &Surface, target: &Surface) -> Result<(Overlay, [Solid; 2]), ShapeError> {
    let solids = [Solid::new(source, Side::Source)?, Solid::new(target, Side::Target)?];
    if solids[0] == solids[1] {
        return Ok((Overlay::of_twins(&solids[0]), solids));
    }
    let folded = |side| ShapeError { side, flaw: Flaw::Folded };
    let maps = rayon::join(|| embed::embed(&solids[0]), || embed::embed(&solids[1]));
    let maps = [maps.0.ok_or(folded(Side::Source))?, maps.1.ok_or(folded(Side::Target))?];
    let turns = [0, 1].map(|end| align::best_rotation(&solids[end], &maps[end]));
    let attempt = |tilts: f64| {
        let tilted = DQuat::from_scaled_axis(TILT * tilts) * turns[1];
        let charts = [
            Chart::new(&solids[0], &maps[0], turns[0]).ok_or(folded(Side::Source))?,
            Chart::new(&solids[1], &maps[1], tilted).ok_or(folded(Side::Target))?,
        ];
        let mut overlay = Overlay::of(&charts).map_err(|flaw| ShapeError { side: Side::Target, flaw })?;
        let slivers = widen_slivers::widen_slivers(&mut overlay, &solids);
        Ok((overlay, slivers))
    };
    // Where two crowded spots meet, such as the poles of fine meshes, only a larger turn makes room.
    let mut best = attempt(1.0);
    for tilts in [6.0, -15.0, 30.0] {
        let slivers = match &best {
            Ok((_, 0)) | Err(ShapeError { flaw: Flaw::TooManyCrossings, .. }) => break,
            Ok((_, slivers)) => *slivers,
            Err(_) => usize::MAX,
        };
        if let Ok(other) = attempt(tilts)
            && other.1 < slivers
        {
            best = Ok(other);
        }
    }
    Ok((best?.0, solids))
}
