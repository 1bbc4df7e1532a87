//! What an engine makes of morph targets when it stores them. Each loss is stated as other offsets, which played by
//! glTF's rules give what the engine shows.

use glam::Vec3;
use rayon::prelude::*;
use rigbake_scene::{Attribute, Mesh, Primitive};

use crate::engines::Profile;

/// The attributes that are directions.
pub(super) const DIRECTIONS: [&str; 2] = ["NORMAL", "TANGENT"];

/// A way of storing targets that loses something.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// A target's normal is `normalize(base + offset)`, and its tangent likewise.
    UnitDirections,
    HalfFloats,
}

impl Storage {
    pub(super) fn of(profile: Profile) -> Option<Self> {
        let half_floats = profile.half_float_morphs.then_some(Self::HalfFloats);
        profile.unit_morph_normals.then_some(Self::UnitDirections).or(half_floats)
    }

    /// The mesh as the engine holds it.
    pub(super) fn stored(self, mesh: &Mesh) -> Mesh {
        let mut stored = mesh.clone();
        for (primitive, stored) in mesh.primitives.iter().zip(&mut stored.primitives) {
            stored.targets.par_iter_mut().flat_map_iter(|target| target.iter_mut()).for_each(|(name, offsets)| {
                if let Some(changed) = offsets.vectors().and_then(|it| self.stored_offsets(primitive, name, it)) {
                    *offsets = Attribute::from_vectors(&changed);
                }
            });
        }
        stored
    }

    /// The most that storing changes any offset of a target: a direction's, or with half floats a position's.
    pub(super) fn loss(self, mesh: &Mesh, target: usize) -> f32 {
        let names = if self == Self::HalfFloats { &["POSITION"][..] } else { &DIRECTIONS };
        let parts = mesh.primitives.iter().flat_map(|primitive| names.iter().map(move |name| (primitive, name)));
        let losses = parts.filter_map(|(primitive, name)| {
            let offsets = primitive.targets[target].get(*name)?.vectors()?;
            let stored = self.stored_offsets(primitive, name, offsets)?;
            Some(offsets.iter().zip(stored).map(|(exact, stored)| exact.distance(stored)).fold(0.0, f32::max))
        });
        losses.fold(0.0, f32::max)
    }

    /// `None` when they are kept as they are.
    fn stored_offsets(self, primitive: &Primitive, name: &str, offsets: &[Vec3]) -> Option<Vec<Vec3>> {
        match self {
            Self::HalfFloats => Some(offsets.iter().map(|offset| offset.map(to_half_float)).collect()),
            Self::UnitDirections => {
                let bases = base_directions(primitive, name).filter(|_| DIRECTIONS.contains(&name))?;
                Some(bases.zip(offsets).map(|(base, offset)| (base + offset).normalize_or_zero() - base).collect())
            }
        }
    }
}

/// A primitive's normals, or its tangents without their signs.
pub(super) fn base_directions<'a>(
    primitive: &'a Primitive,
    name: &str,
) -> Option<impl Iterator<Item = Vec3> + use<'a>> {
    let attribute = primitive.attributes.get(name).filter(|attribute| attribute.width >= 3)?;
    Some(attribute.values.chunks(attribute.width).map(Vec3::from_slice))
}

/// The nearest IEEE half float, with ties away from zero as PlayCanvas has them. It stays finite past their range.
pub(super) fn to_half_float(value: f32) -> f32 {
    const LARGEST: f32 = 65_504.0;
    const SMALLEST_NORMAL: f32 = 1.0 / 16_384.0;
    const SUBNORMAL_STEP: f32 = SMALLEST_NORMAL / 1024.0;
    /// A half float has 13 bits of mantissa fewer.
    const DROPPED_BITS: u32 = (1 << 13) - 1;
    if value.abs() < SMALLEST_NORMAL {
        return (value / SUBNORMAL_STEP).round() * SUBNORMAL_STEP;
    }
    f32::from_bits((value.clamp(-LARGEST, LARGEST).to_bits() + DROPPED_BITS.div_ceil(2)) & !DROPPED_BITS)
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn a_half_float_is_the_nearest_multiple_of_its_step(mantissa in -2.0_f32..2.0, exponent in -26..15) {
        let value = mantissa * 2.0_f32.powi(exponent);
        let step = 2.0_f64.powf(f64::from(value.abs()).log2().floor().max(-14.0) - 10.0);
        proptest::prop_assert_eq!(f64::from(to_half_float(value)), (f64::from(value) / step).round() * step);
    }
}
