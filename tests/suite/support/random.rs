//! Random choices for generators.

/// Makes each choice from a seed, or reads it from a tape, which a property test can shrink.
pub enum Random {
    Seeded(u64),
    /// A smaller number makes a simpler choice, and after the end every choice is the simplest.
    #[allow(
        dead_code,
        reason = "the benchmark includes this file, and has only seeds"
    )]
    Tape(std::vec::IntoIter<u16>),
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self::Seeded(seed.wrapping_mul(0x2545_f491_4f6c_dd1d) ^ 0x1234_5678)
    }

    /// A number from 0 up to, but not including, `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        match self {
            Self::Tape(tape) => (usize::from(tape.next().unwrap_or(0)) * bound) >> u16::BITS,
            Self::Seeded(state) => {
                *state = state
                    .wrapping_mul(6_364_136_223_846_793_005)
                    .wrapping_add(1_442_695_040_888_963_407);
                let mixed = (*state ^ (*state >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
                (mixed >> 33) as usize % bound
            }
        }
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        // On a tape, the rare thing is the one to shrink away.
        let rare = match self {
            Self::Seeded(_) => 0,
            Self::Tape(_) => odds - 1,
        };
        self.below(odds) == rare
    }

    /// Whether every further choice is the simplest.
    #[allow(dead_code, reason = "as for `Tape`")]
    pub fn is_spent(&self) -> bool {
        matches!(self, Self::Tape(tape) if tape.len() == 0)
    }

    #[allow(dead_code, reason = "as for `Tape`")]
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}
