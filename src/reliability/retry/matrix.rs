//! Small square matrices of probabilities.

#[derive(Clone)]
pub struct Matrix<const N: usize>(pub [[f64; N]; N]);

impl<const N: usize> Matrix<N> {
    pub const ZERO: Self = Self([[0.0; N]; N]);

    pub fn identity() -> Self {
        Self(std::array::from_fn(unit))
    }

    /// A row vector times this matrix.
    pub fn applied(&self, row: &[f64; N]) -> [f64; N] {
        std::array::from_fn(|to| (0..N).map(|from| row[from] * self.0[from][to]).sum())
    }

    pub fn then(&self, next: &Self) -> Self {
        Self(self.0.map(|row| next.applied(&row)))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|from| std::array::from_fn(|to| self.0[from][to] + other.0[from][to])))
    }

    /// Taking this as the rates between states: where each is after `time`.
    pub fn after(&self, time: f64) -> Self {
        let leaving = self.0.map(|row| row.iter().sum::<f64>() * time);
        let pace = leaving.into_iter().fold(0.0, f64::max);
        let halvings = pace.max(1.0).log2().ceil();
        // Lifting the diagonal keeps every term positive, and only scales the result.
        let lifted = |from: usize, to: usize| if from == to { pace - leaving[from] } else { self.0[from][to] * time };
        let brief = Self(std::array::from_fn(|from| std::array::from_fn(|to| lifted(from, to) / halvings.exp2())));
        let (mut sum, mut term) = (Self::identity(), Self::identity());
        for order in 1..24 {
            term = Self(term.then(&brief).0.map(|row| row.map(|entry| entry / f64::from(order))));
            sum = sum.plus(&term);
        }
        (0..halvings as u32).fold(Self(sum.0.map(normalised)), |half, _| Self(half.then(&half).0.map(normalised)))
    }
}

pub fn unit<const N: usize>(place: usize) -> [f64; N] {
    std::array::from_fn(|other| f64::from(other == place))
}

pub fn normalised<const N: usize>(row: [f64; N]) -> [f64; N] {
    let total: f64 = row.iter().sum();
    row.map(|entry| entry / total)
}

pub fn dot<const N: usize>(row: &[f64; N], column: &[f64; N]) -> f64 {
    row.iter().zip(column).map(|(a, b)| a * b).sum()
}
