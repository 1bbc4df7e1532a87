//! Checks that a surface is a topological sphere: closed, manifold, connected, and of genus 0 by Euler's formula.

use std::collections::HashMap;

use rigbake_scene::Surface;

use super::{Flaw, ShapeError, Side};

/// Passes one closed piece without handles. Points in no triangle are ignored.
pub(crate) fn check(surface: &Surface, side: Side) -> Result<(), ShapeError> {
    find_flaw(&surface.triangles, surface.points.len()).map_err(|flaw| ShapeError { side, flaw })
}

fn find_flaw(triangles: &[[u32; 3]], point_count: usize) -> Result<(), Flaw> {
    if triangles.is_empty() {
        return Err(Flaw::Empty);
    }
    let mut apex_of = HashMap::with_capacity(3 * triangles.len());
    let mut a_neighbour = vec![None; point_count];
    for [from, to, apex] in triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
        if apex_of.insert((from, to), apex).is_some() {
            return Err(Flaw::NotManifold);
        }
        a_neighbour[from as usize] = Some(to);
    }
    let edges = apex_of.keys().filter(|&&(from, to)| !apex_of.contains_key(&(to, from))).count();
    if edges > 0 {
        return Err(Flaw::Open { edges });
    }

    // Going once round each point meets every corner, unless two fans of triangles touch at a point.
    let (mut count, mut points, mut corners) = (0, 0, 0);
    for start in 0..point_count {
        count += usize::from(a_neighbour[start].is_some());
        let mut waiting = vec![start as u32];
        while let Some(point) = waiting.pop() {
            let Some(first) = a_neighbour[point as usize].take() else { continue };
            points += 1;
            let mut neighbour = first;
            loop {
                corners += 1;
                waiting.push(neighbour);
                neighbour = apex_of[&(point, neighbour)];
                if neighbour == first {
                    break;
                }
            }
        }
    }
    if corners != apex_of.len() {
        return Err(Flaw::NotManifold);
    }
    if count > 1 {
        return Err(Flaw::Pieces { count });
    }
    // Euler's formula, with three edges to every two triangles.
    match (2 + triangles.len() / 2).saturating_sub(points) / 2 {
        0 if points < 4 => Err(Flaw::NotManifold),
        0 => Ok(()),
        count => Err(Flaw::Handles { count }),
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use rigbake_scene::shapes::{cuboid, cylinder, torus};
    use rigbake_scene::{Mesh, Primitive};

    use super::*;

    const TETRAHEDRON: [[u32; 3]; 4] = [[0, 1, 2], [0, 2, 3], [0, 3, 1], [1, 3, 2]];

    fn flaw_of(shape: Primitive) -> Option<Flaw> {
        let surface = Surface::weld(&Mesh { primitives: vec![shape], ..Mesh::default() });
        check(&surface, Side::Target).err().map(|error| error.flaw)
    }

    #[test]
    fn made_shapes_have_their_flaws() {
        assert_eq!(flaw_of(cuboid(DVec3::ONE, [1, 2, 3])), None);
        assert_eq!(flaw_of(cylinder(1.0, 1.0, 7, 2, false)), Some(Flaw::Open { edges: 14 }));
        assert_eq!(flaw_of(torus(2.0, 1.0, 5, 7)), Some(Flaw::Handles { count: 1 }));
    }

    #[test]
    fn bad_connections_are_told_apart() {
        let two = |offset| [TETRAHEDRON, TETRAHEDRON.map(|corners| corners.map(|point| point + offset))].concat();
        assert_eq!(find_flaw(&TETRAHEDRON, 9), Ok(()));
        assert_eq!(find_flaw(&[], 9), Err(Flaw::Empty));
        assert_eq!(find_flaw(&two(4), 9), Err(Flaw::Pieces { count: 2 }));
        assert_eq!(find_flaw(&two(3), 9), Err(Flaw::NotManifold), "a shared point");
        assert_eq!(find_flaw(&two(2), 9), Err(Flaw::NotManifold), "a shared edge");
        assert_eq!(find_flaw(&[[0, 2, 1], [0, 2, 3], [0, 3, 1], [1, 3, 2]], 4), Err(Flaw::NotManifold));
        assert_eq!(find_flaw(&[[0, 1, 2], [2, 1, 0]], 3), Err(Flaw::NotManifold));
    }
}
