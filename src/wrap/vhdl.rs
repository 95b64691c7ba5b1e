//! What a VHDL wrapper needs to know of its entity.

use serde_json::{Value, json};

use crate::design::Workspace;
use crate::design::header::Declaration;
use crate::error::{Result, refuse};

pub fn view(workspace: &Workspace, outputs: &[&Declaration], bits: usize) -> Result<Value> {
    let generic = |generic: &Declaration| json!({"name": generic.name, "type": generic.data_type, "default": workspace.vhdl_generic(generic)});
    let (mut views, mut sizes) = (Vec::new(), Vec::<String>::new());
    // The first output gets the high bits, as in a concatenation.
    for port in outputs.iter().rev() {
        let mark = port.data_type.split(['(', ' ']).next().unwrap_or_default().to_lowercase();
        let is_vector = match mark.as_str() {
            "std_logic" | "std_ulogic" => false,
            "std_logic_vector" | "std_ulogic_vector" | "unsigned" | "signed" => true,
            _ => refuse!(
                "the output `{}` is of type {mark}; only std_logic and its vectors, signed and unsigned can be voted",
                port.name
            ),
        };
        let low = if sizes.is_empty() { "0".into() } else { sizes.join(" + ") };
        sizes.push(if is_vector { format!("{}'length", port.name) } else { "1".into() });
        let place = if is_vector { format!("{} - 1 downto {low}", sizes.join(" + ")) } else { low };
        views.push(json!({"name": port.name, "place": place, "conversion": (is_vector && mark != "std_logic_vector").then_some(mark)}));
    }
    views.reverse();
    let generics: Vec<Value> = workspace.top.parameters.iter().map(generic).collect();
    Ok(json!({"generics": generics, "outputs": views, "size": sizes.join(" + "), "default_size": bits}))
}
