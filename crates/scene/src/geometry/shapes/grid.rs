//! The flat grid mesh.

use glam::{DVec2, DVec3};

use super::sheet::Sheets;
use crate::Primitive;

/// A flat sheet centred on the origin and facing +y. `size` and `cells` are along x, then z.
pub fn grid(size: DVec2, cells: [usize; 2]) -> Primitive {
    let mut sheets = Sheets::default();
    sheets.add(cells, |u, v| (DVec3::new((u - 0.5) * size.x, 0.0, (0.5 - v) * size.y), DVec3::Y));
    sheets.finish()
}
