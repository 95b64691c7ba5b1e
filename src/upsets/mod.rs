//! What one flipped bit can do to any design, in any cycle and under any inputs.

pub mod analysis;
