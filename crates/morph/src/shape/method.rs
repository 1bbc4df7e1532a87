//! The entry point of shape morphing, which chooses and runs a method.

use glam::DVec3;
use rigbake_scene::{Mesh, Surface};

use super::{Flaw, ShapeError, Side, assembly, axial, matching, radial, sheets, sphere, split, topology};

/// How points of one surface are paired with points of the other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Vertex to vertex, for meshes with one topology.
    Match,
    /// By rays from a centre in the source and one in the target. Those not given are found.
    Radial([Option<DVec3>; 2]),
    /// By slices across a unit axis. By default that is the longest of x, y and z that works.
    Axial(Option<DVec3>),
    /// By mapping both onto a sphere.
    Sphere,
    /// As `Sphere`, with most of the new points merged away.
    Sheets,
    /// By cutting both into a front and a back, and splitting matching pieces down to triangles.
    Split,
}

/// The source with one more morph target, which makes it the target. Each is taken at rest, in its own space.
/// With no method, the first of `Match`, `Radial` and `Sphere` that suits both is used.
pub fn morph(source: &Mesh, target: &Mesh, method: Option<Method>, name: &str) -> Result<Mesh, ShapeError> {
    let meshes = [source, target];
    let welded = meshes.map(Surface::weld);
    let surfaces = welded.each_ref();
    if let Some(empty) = surfaces.iter().position(|surface| surface.triangles.is_empty()) {
        return Err(ShapeError { side: Side::BOTH[empty], flaw: Flaw::Empty });
    }
    let apply = |method| {
        if method != Method::Match {
            surfaces.into_iter().zip(Side::BOTH).try_for_each(|(surface, side)| topology::check(surface, side))?;
        }
        let correspondence = match method {
            Method::Match => return matching::morph(meshes, surfaces),
            Method::Radial(centers) => radial::correspond(surfaces, centers)?,
            Method::Axial(axis) => axial::correspond(surfaces, axis)?,
            Method::Sphere => sphere::correspond(surfaces[0], surfaces[1])?,
            Method::Sheets => sheets::correspond(surfaces[0], surfaces[1])?,
            Method::Split => split::correspond(surfaces[0], surfaces[1])?,
        };
        Ok(assembly::assemble(meshes, surfaces, &correspondence))
    };
    let mut mesh = match method {
        Some(method) => apply(method),
        None => apply(Method::Match).or_else(|_| apply(Method::Radial([None; 2]))).or_else(|_| apply(Method::Sphere)),
    }?;
    mesh.push_target(name);
    Ok(mesh)
}
