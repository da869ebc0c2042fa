//! The random numbers of the published generators, bit for bit.

use rand_mt::Mt;

/// MT19937, as Morán-Mirabal, González-Velarde and Resende used it.
pub(super) struct Twister(Mt);

impl Twister {
    pub fn new(seed: u32) -> Self {
        Self(Mt::new(seed))
    }

    /// A number from 0 to `most`: draws are masked to its bit length until one is small enough.
    pub fn pick(&mut self, most: usize) -> usize {
        let mask = (most + 1).next_power_of_two() - 1;
        loop {
            let drawn = self.0.next_u32() as usize & mask;
            if drawn <= most {
                return drawn;
            }
        }
    }

    /// A number strictly between 0 and 1.
    pub fn fraction(&mut self) -> f64 {
        (f64::from(self.0.next_u32()) + 0.5) / (f64::from(u32::MAX) + 1.0)
    }
}

/// The `rand()` of Microsoft's C library, as Bernardino and Paias used it.
pub(super) struct Congruential(u32);

impl Congruential {
    const MULTIPLIER: u32 = 214_013;
    const INCREMENT: u32 = 2_531_011;
    /// Draws are below this.
    const RANGE: usize = 1 << 15;

    pub fn new(seed: u32) -> Self {
        Self(seed)
    }

    fn draw(&mut self) -> usize {
        self.0 = self.0.wrapping_mul(Self::MULTIPLIER).wrapping_add(Self::INCREMENT);
        (self.0 >> 16) as usize % Self::RANGE
    }

    /// `r() mod bound`. A bound of 0 still uses up a draw, and gives 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.draw() % bound.max(1)
    }

    /// Whether a draw falls in the lower half of the range.
    pub fn coin(&mut self) -> bool {
        self.draw() < Self::RANGE / 2
    }
}
