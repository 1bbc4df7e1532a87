//! Finds the colliders in a rig, to draw them.

use glam::DVec3;

use crate::params::{Arg, Args};
use crate::{Fault, Pose, Rig, Signal};

/// A collider that is no mesh, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ColliderShape {
    /// A point, and the unit normal of its free side.
    Plane(DVec3, DVec3),
    /// Its ends and radius. A sphere has both ends at its centre.
    Capsule([DVec3; 2], f64),
}

impl Rig {
    /// The planes, spheres and capsules that its constraints and deformers were given, each once.
    #[doc(hidden)]
    pub fn collider_shapes(&self, pose: &Pose) -> Result<Vec<ColliderShape>, Fault> {
        fn tables(args: &Args) -> impl Iterator<Item = &Args> {
            let all = args.items.iter().chain(args.fields.values());
            all.filter_map(|arg| if let Arg::Table(table) = arg { Some(table) } else { None })
        }
        let mut shapes = Vec::new();
        for entry in self.blueprint().constraints.iter().chain(&self.blueprint().deformers) {
            for table in tables(&entry.configured.args).flat_map(tables) {
                let new = shape(table, pose)?.filter(|shape| !shapes.contains(shape));
                shapes.extend(new);
            }
        }
        Ok(shapes)
    }
}

fn shape(table: &Args, pose: &Pose) -> Result<Option<ColliderShape>, Fault> {
    let vector = |name| table.try_get::<Signal>(name).map(|signal| signal.vector(pose)).transpose();
    if let Some(point) = vector("plane")? {
        return Ok(Some(ColliderShape::Plane(point, vector("normal")?.unwrap_or_default().normalize_or(DVec3::Y))));
    }
    let ends =
        table.try_get("capsule").or_else(|| Some([table.try_get::<Signal>("sphere")?, table.try_get("sphere")?]));
    let Some(([a, b], radius)) = ends.zip(table.try_get::<Signal>("radius")) else { return Ok(None) };
    Ok(Some(ColliderShape::Capsule([a.vector(pose)?, b.vector(pose)?], radius.number(pose)?)))
}
