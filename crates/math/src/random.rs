//! SplitMix64: a small pseudorandom generator. Released rigs depend on its exact values.

/// What each draw adds to the state: 2⁶⁴ divided by the golden ratio, which is odd, so every state is visited.
const INCREMENT: u64 = 0x9e37_79b9_7f4a_7c15;

/// A repeatable sequence of random numbers.
#[derive(Debug, Clone, Copy)]
pub struct SplitMix64 {
    state: u64,
}

impl SplitMix64 {
    /// Equal seeds give equal sequences.
    pub const fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    /// The generator's finaliser, which also serves as a hash of 64 bits.
    pub const fn mix(bits: u64) -> u64 {
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// The next 64 random bits.
    pub fn next_u64(&mut self) -> u64 {
        self.state = self.state.wrapping_add(INCREMENT);
        Self::mix(self.state)
    }

    /// At least 0, and below 1. Takes the top 53 bits, which is all that an `f64` holds exactly.
    pub fn next_f64(&mut self) -> f64 {
        (self.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }
}
