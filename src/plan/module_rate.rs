//! One module's failure rate.

/// Failures an hour, with where the figure comes from.
#[derive(Debug, Clone)]
pub struct Rate {
    pub per_hour: f64,
    pub origin: Origin,
}

#[derive(Debug, Clone)]
pub enum Origin {
    Given,
    Bits { bits: u64, bit_rate: f64 },
    Handbook { factors: String },
}

impl From<f64> for Rate {
    fn from(per_hour: f64) -> Self {
        Self { per_hour, origin: Origin::Given }
    }
}
