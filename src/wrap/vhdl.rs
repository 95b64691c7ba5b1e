//! What a VHDL wrapper needs to know of its entity.

use serde_json::{Value, json};

use super::entity::as_written;
use super::shared::Shared;
use super::vhdl_bits::Conversion;
use crate::design::Workspace;
use crate::design::header::{Declaration, Interface};
use crate::design::ports::vhdl_types;
use crate::error::{Result, refuse};
use crate::spec::Spec;

const VECTORS: [&str; 4] = ["std_logic_vector", "std_ulogic_vector", "unsigned", "signed"];

pub fn view(workspace: &Workspace, spec: &Spec, shared: &Shared, stem: &str) -> Result<Value> {
    let top = &as_written(workspace);
    let outputs: Vec<&Declaration> = top.ports.iter().filter(|port| port.is_output()).collect();
    let is_plain =
        |port: &Declaration| ["std_logic", "std_ulogic"].iter().chain(&VECTORS).any(|own| *own == mark(port));
    let others: Vec<&Declaration> =
        workspace.top.ports.iter().filter(|port| port.is_output() && !is_plain(port)).collect();
    let types = vhdl_types(workspace, &others)?;

    let (mut views, mut conversions, mut sizes) = (Vec::new(), Vec::new(), Vec::<String>::new());
    // The first output gets the high bits, as in a concatenation.
    for port in outputs.iter().rev() {
        let (name, mark) = (&port.name, mark(port));
        let (size, to_bits, from_bits) = match (mark.as_str(), types.get(name)) {
            ("std_logic" | "std_ulogic", _) => ("1".into(), None, None),
            ("std_logic_vector", _) => (format!("{name}'length"), None, None),
            _ if is_plain(port) => (format!("{name}'length"), Some("std_logic_vector".into()), Some(mark)),
            (_, Some(data_type)) => {
                conversions.push(Conversion::new(port, data_type, &top.context, stem));
                (
                    format!("{stem}_size_{name}"),
                    Some(format!("{stem}_bits_{name}")),
                    Some(format!("{stem}_value_{name}")),
                )
            }
            (_, None) => refuse!(
                "the output `{name}` is of type {mark}, which could not be laid out in bits; bits, booleans, integers, \
                 enumerations, and bounded arrays and records of them can be voted"
            ),
        };
        let low = if sizes.is_empty() { "0".into() } else { sizes.join(" + ") };
        let is_bit = size == "1";
        sizes.push(size);
        let place = if is_bit { low } else { format!("{} - 1 downto {low}", sizes.join(" + ")) };
        views.push(json!({"name": name, "place": place, "to_bits": to_bits, "from_bits": from_bits}));
    }
    views.reverse();
    conversions.reverse();

    let generic = |generic: &Declaration| json!({"name": generic.name, "type": generic.data_type, "default": workspace.vhdl_generic(generic)});
    let (clock, clock_value) = connection(top, shared.clock.as_ref(), "", format!("{stem}_clock"), false);
    let not = if shared.inverts_reset(spec) { "not " } else { "" };
    let reset = shared.reset.as_ref().map(|reset| &reset.port);
    let (reset, reset_value) = connection(top, reset, not, format!("{stem}_reset"), clock_value.is_some());
    Ok(json!({
        "context": context(top),
        "generics": top.parameters.iter().map(generic).collect::<Vec<_>>(),
        "ports": top.ports.iter().map(port_view).collect::<Vec<_>>(),
        "outputs": views,
        "has_numbers": conversions.iter().any(|conversion| conversion.has_numbers),
        "conversions": conversions,
        "size": sizes.join(" + "),
        "default_size": spec.width,
        "clock": clock,
        "clock_value": clock_value,
        "reset": reset,
        "reset_value": reset_value,
    }))
}

/// The name of a port's type, without its package and its constraint.
fn mark(port: &Declaration) -> String {
    let name = port.data_type.split(['(', ' ']).next().unwrap_or_default();
    name.rsplit('.').next().unwrap_or_default().to_lowercase()
}

fn mark_of(top: &Interface, name: &str) -> String {
    top.ports.iter().find(|port| port.name == name).map(mark).unwrap_or_default()
}

/// The voter's ports are `std_logic`, whatever the entity uses.
fn context(top: &Interface) -> Vec<String> {
    let has_logic = top.context.iter().any(|clause| clause.to_lowercase().contains("std_logic_1164.all"));
    let ours = ["library ieee", "use ieee.std_logic_1164.all"].into_iter().filter(|_| !has_logic).map(String::from);
    ours.chain(top.context.iter().cloned()).collect()
}

fn port_view(port: &Declaration) -> Value {
    // A signal needs bounds where a port does not.
    let is_open = VECTORS.contains(&port.data_type.to_lowercase().as_str());
    let bounds = if is_open { format!("({}'range)", port.name) } else { String::new() };
    json!({
        "name": port.name,
        "keyword": port.keyword,
        "type": port.data_type,
        "signal_type": format!("{}{bounds}", port.data_type),
        "is_output": port.is_output(),
        "default": port.default,
    })
}

/// What the voter's clock or reset is connected to, and the value of that signal if it is `ours`.
fn connection(
    top: &Interface,
    port: Option<&String>,
    not: &str,
    ours: String,
    is_delayed: bool,
) -> (Option<String>, Option<String>) {
    let Some(port) = port else { return (None, None) };
    let value = match mark_of(top, port).as_str() {
        "boolean" => format!("'1' when {not}{port} else '0'"),
        "bit" => format!("'1' when ({not}{port}) = '1' else '0'"),
        _ if not.is_empty() && !is_delayed => return (Some(port.clone()), None),
        _ => format!("{not}{port}"),
    };
    (Some(ours), Some(value))
}
