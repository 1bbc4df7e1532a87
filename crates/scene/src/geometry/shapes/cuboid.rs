//! The box mesh.

use glam::DVec3;

use super::sheet::Sheets;
use crate::Primitive;

/// A box centred on the origin, with hard edges, cut into `cells` along each axis.
pub fn cuboid(size: DVec3, cells: [usize; 3]) -> Primitive {
    let mut sheets = Sheets::default();
    for axis in 0..3 {
        for side in [1.0, -1.0] {
            let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
            let (right, up) = if side > 0.0 { (next, last) } else { (last, next) };
            let normal = DVec3::AXES[axis] * side;
            sheets.add([cells[right], cells[up]], |u, v| {
                ((normal * 0.5 + DVec3::AXES[right] * (u - 0.5) + DVec3::AXES[up] * (v - 0.5)) * size, normal)
            });
        }
    }
    sheets.finish()
}
