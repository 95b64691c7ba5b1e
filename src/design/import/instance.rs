//! An instance in a design that was flattened.

use crate::dataflow::Attributes;
use crate::gates::Origin;

#[derive(Debug, Clone)]
pub struct Instance {
    pub origin: Origin,
    pub module: String,
    /// Its contents are not known. Its pins are ports of the circuit, named `instance.pin`.
    pub is_black_box: bool,
    /// Those of a black box.
    pub parameters: Attributes,
}
