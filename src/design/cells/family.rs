//! An FPGA family, as far as its cells are concerned.

use super::model::Model;

#[derive(Clone, Copy)]
pub struct Family {
    pub name: &'static str,
    /// None if it has no such cell.
    pub(super) model: fn(&mut Model) -> Option<()>,
    /// The files in which Yosys declares its cells.
    pub(super) libraries: &'static [&'static str],
}
