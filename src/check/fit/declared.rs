//! What the declarations of a user's ports add to their gates.

use crate::design::Design;
use crate::design::ports::Shape;

pub fn declaration<'a>(design: &'a Design, port: &str) -> Option<&'a crate::design::header::Declaration> {
    let workspace = design.workspace.as_ref()?;
    workspace.top.ports.iter().find(|declared| workspace.language.same_name(&declared.name, port))
}

/// Whether a port is an array whose first element stands on the left, in the high bits.
pub fn is_ascending_array(design: &Design, port: &str) -> bool {
    let shape = design.ports.iter().find(|declared| declared.name == port).map(|declared| &declared.shape);
    matches!(shape, Some(Shape::Array(elements)) if elements.is_sorted_by_key(|element| element.0))
}
