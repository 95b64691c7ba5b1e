//! Gives the logic a form that maps to fewer LUTs once it has voters. The proofs cover this like any other step.

mod choices;
mod comparisons;
mod tree;
mod twins;

pub use self::twins::merge_twins;
use super::singles::Singles;
use crate::dataflow::Dataflow;

pub fn reshape(design: &mut Dataflow, singles: &Singles) {
    choices::gather(design, singles);
    comparisons::as_carries(design);
}
