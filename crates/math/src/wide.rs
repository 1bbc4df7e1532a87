//! Chooses SIMD instructions at run time.

/// Runs `work` compiled for the widest vector instructions that this processor has. Only what is inlined into it
/// gains, so mark the closure `#[inline(always)]`. Multiplies and adds are not fused, so the bits are the same.
#[inline(always)]
pub fn wide<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// The direction of a vector, or zero. Unlike glam's, it has no branch, so that a loop over it vectorises.
#[inline(always)]
pub fn unit_or_zero(vector: glam::Vec3) -> glam::Vec3 {
    let squared = vector.length_squared();
    vector * (f32::from(squared >= f32::MIN_POSITIVE) / squared.max(f32::MIN_POSITIVE).sqrt())
}
