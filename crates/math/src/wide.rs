/// Runs `work` compiled for the widest vector instructions that this processor has. Only what is inlined into it
/// gains, so mark the closure `#[inline(always)]`. Multiplies and adds are not fused, so the bits are the same.
#[inline(always)]
pub fn wide<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
