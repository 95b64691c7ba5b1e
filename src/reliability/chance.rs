//! A probability whose complement is as exact as itself.

/// Held as −ln p, which is small and exact where p is near 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Chance(f64);

impl Chance {
    pub const CERTAIN: Self = Self(0.0);

    /// e^−`hazard`: the chance of no failure, where `hazard` is the rate times the time.
    pub fn surviving(hazard: f64) -> Self {
        Self(hazard.max(0.0) + 0.0)
    }

    /// From a probability and its complement, each worked out on its own. The smaller is trusted.
    pub fn split(good: f64, bad: f64) -> Self {
        Self::surviving(if bad < good { -(-bad).ln_1p() } else { -good.ln() })
    }

    pub fn good(self) -> f64 {
        (-self.0).exp()
    }

    pub fn bad(self) -> f64 {
        -(-self.0).exp_m1()
    }

    pub fn hazard(self) -> f64 {
        self.0
    }

    /// Of two independent events both.
    pub fn and(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self::split(self.good() + self.bad() * other.good(), self.bad() * other.bad())
    }

    /// Of `count` such events all.
    pub fn times(self, count: usize) -> Self {
        Self(self.0 * count as f64)
    }

    /// Of independent events at least `need`.
    pub fn at_least(need: usize, events: &[Self]) -> Self {
        let mut by_count = vec![1.0];
        for event in events {
            let (good, bad) = (event.good(), event.bad());
            by_count.push(0.0);
            for count in (0..by_count.len()).rev() {
                by_count[count] =
                    by_count[count] * bad + count.checked_sub(1).map_or(0.0, |fewer| by_count[fewer] * good);
            }
        }
        Self::split(by_count[need..].iter().sum(), by_count[..need].iter().sum())
    }
}
