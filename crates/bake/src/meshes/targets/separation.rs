//! Gives deformations that do not touch targets of their own, which are then sparse.

use rigbake_scene::Surface;

use super::motion::MeshMotion;
use super::region::Extent;
use super::search::Fit;

/// About what a target adds to a file apart from its offsets, and what one vector of a sparse one takes.
const TARGET_BYTES: usize = 500;
const VECTOR_BYTES: usize = 15;

/// Splits a motion of the whole mesh into its connected moving parts, if that makes a smaller file within `most` targets.
pub(super) fn separate(motion: &mut MeshMotion, surface: &Surface, most: usize, bound: f32) {
    let [whole] = &motion.regions[..] else { return };
    let mut moving = vec![0; surface.points.len()];
    motion
        .layout
        .point_of_each_vector(surface)
        .zip(whole.moving())
        .for_each(|(point, is_moving)| moving[point] += usize::from(is_moving));
    if moving.iter().all(|vectors| *vectors > 0) {
        return;
    }
    let parts = connected_parts(surface, &moving);
    if !(2..=most.min(2 * whole.basis.columns() + 2)).contains(&parts.len()) {
        return;
    }
    let extents = Extent::of_points(parts.iter().map(|points| (&[0][..], &points[..])), &motion.layout, surface);
    let separate = extents.into_iter().map(|extent| whole.part(extent)).collect();
    let vectors = |points: &Vec<u32>| points.iter().map(|&point| moving[point as usize]).sum::<usize>();
    let bytes =
        |fit: &Fit, vectors: usize| fit.targets() * (TARGET_BYTES + VECTOR_BYTES * vectors + 2 * fit.errors.len());

    let together = bytes(&Fit::of_each(motion, &[0], most, bound)[0], moving.iter().sum());
    let whole = std::mem::replace(&mut motion.regions, separate);
    let fits = Fit::of_each(motion, &vec![0; parts.len()], most, bound);
    let fits_limit = fits.iter().map(Fit::targets).sum::<usize>() <= most;
    if !fits_limit
        || fits.iter().zip(&parts).map(|(fit, points)| bytes(fit, vectors(points))).sum::<usize>() >= together
    {
        motion.regions = whole;
    }
}

fn connected_parts(surface: &Surface, moving: &[usize]) -> Vec<Vec<u32>> {
    let (neighbours, mut parts) = (surface.neighbours(), Vec::new());
    let mut is_left: Vec<_> = moving.iter().map(|vectors| *vectors > 0).collect();
    for start in 0..moving.len() as u32 {
        let (mut part, mut pending) = (Vec::new(), vec![start]);
        while let Some(point) = pending.pop() {
            if std::mem::take(&mut is_left[point as usize]) {
                part.push(point);
                pending.extend(&neighbours[point as usize]);
            }
        }
        parts.extend(Some(part).filter(|part| !part.is_empty()));
    }
    parts
}
