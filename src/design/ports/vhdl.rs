//! The shapes of an entity's ports. GHDL numbers every vector from 0, and splits a record into a port for each field.

use rustc_hash::FxHashMap;

use super::data_type::{Bounds, DataType};
use super::rti;
use super::shape::Shape;
use crate::design::Workspace;
use crate::design::header::{Declaration, Hdl, tokens};
use crate::error::Result;
use crate::gates::{Bus, Netlist};
use crate::tools::Tool;

const PROBE: &str = "votersmith_port_types";
const VECTORS: [&str; 5] = ["std_logic_vector", "std_ulogic_vector", "unsigned", "signed", "bit_vector"];

pub fn shapes(workspace: &Workspace, netlist: &Netlist) -> Result<Vec<(String, Shape)>> {
    let ports = &workspace.top.ports;
    let plain = |port: &Declaration| plain_type(&port.data_type, bus(netlist, &port.name)?.bits.len());
    let others: Vec<&Declaration> = ports.iter().filter(|port| plain(port).is_none()).collect();
    let elaborated = elaborated_types(workspace, &others)?;
    let shape = |port: &Declaration| {
        let data_type = plain(port).or_else(|| elaborated.get(&port.name).cloned())?;
        let shape = placed(&data_type, &port.name, netlist, ports)?;
        Some((port.name.clone(), shape))
    };
    Ok(ports.iter().filter_map(shape).collect())
}

/// An array type that the user's own files declare.
pub struct OwnArray {
    pub is_open: bool,
}

impl Workspace {
    /// `data_type` is a port's, as it was written.
    pub fn vhdl_array(&self, data_type: &str) -> Option<OwnArray> {
        let mark = data_type.split(['(', ' ']).next()?.rsplit('.').next()?;
        self.copies_in(Hdl::Vhdl).find_map(|copy| {
            let tokens = copy.tokens();
            let start =
                tokens.windows(4).position(|four| four[0].is("type") && four[1].is(mark) && four[3].is("array"))?;
            let mut bounds = tokens[start..].iter().take_while(|token| !token.is("of"));
            Some(OwnArray { is_open: bounds.any(|token| token.text.starts_with('<')) })
        })
    }
}

fn bus<'a>(netlist: &'a Netlist, name: &str) -> Option<&'a Bus> {
    let mut buses = netlist.inputs.iter().chain(&netlist.outputs);
    buses.find(|bus| bus.name.trim_start_matches('\\').eq_ignore_ascii_case(name))
}

/// GHDL 2.0 calls the field of a record `port_field`, and later ones call it `port[field]`.
fn placed(data_type: &DataType, name: &str, netlist: &Netlist, ports: &[Declaration]) -> Option<Shape> {
    let DataType::Record(fields) = data_type else { return data_type.on(bus(netlist, name)?, Hdl::Vhdl) };
    if let Some(whole) = bus(netlist, name) {
        return data_type.on(whole, Hdl::Vhdl);
    }
    let field = |(field, data_type): &(String, DataType)| {
        let is_own = |name: &String| !ports.iter().any(|port| port.name.eq_ignore_ascii_case(name));
        let mut names = [format!("{name}[{field}]"), format!("{name}_{field}")].into_iter().filter(is_own);
        let shape = match data_type.width()? {
            0 => Shape::Array(Vec::new()),
            _ => data_type.on(names.find_map(|name| bus(netlist, &name))?, Hdl::Vhdl)?,
        };
        Some((field.clone(), shape))
    };
    fields.iter().map(field).collect::<Option<_>>().map(Shape::Record)
}

/// A bit, or a vector of which the width and the text tell both bounds.
fn plain_type(text: &str, width: usize) -> Option<DataType> {
    let text = text.to_lowercase();
    let words: Vec<&str> = tokens(Hdl::Vhdl, &text).iter().map(|token| token.text).collect();
    let span = width as i64 - 1;
    let number = |word: &str| word.parse::<i32>().ok().map(i64::from);
    let (left, right, ascending) = match words[..] {
        ["std_logic" | "std_ulogic" | "bit"] => return Some(DataType::Logic),
        [mark, ..] if !VECTORS.contains(&mark) => return None,
        [_] => (span, 0, false),
        [_, "(", left, direction, right, ")"] if number(left).and(number(right)).is_some() => {
            (number(left)?, number(right)?, direction == "to")
        }
        // GHDL gives an empty vector one bit too.
        _ if width == 1 => return None,
        [_, "(", .., "downto", right, ")"] => (number(right)? + span, number(right)?, false),
        [_, "(", left, "to", ..] => (number(left)?, number(left)? + span, true),
        _ => return None,
    };
    Some(DataType::vector(Bounds { left, right, ascending }))
}

/// The types of some of the top's ports, by name. One that GHDL or we cannot work out is left out.
pub fn elaborated_types(workspace: &Workspace, ports: &[&Declaration]) -> Result<FxHashMap<String, DataType>> {
    if ports.is_empty() {
        return Ok(FxHashMap::default());
    }
    if let Some(types) = probed(workspace, ports)? {
        return Ok(types);
    }
    // One port without bounds must not cost the others their types.
    let mut types = FxHashMap::default();
    if ports.len() > 1 {
        for port in ports {
            types.extend(probed(workspace, &[port])?.unwrap_or_default());
        }
    }
    Ok(types)
}

/// Elaborates an empty entity with the top's generics and these ports.
fn probed(workspace: &Workspace, ports: &[&Declaration]) -> Result<Option<FxHashMap<String, DataType>>> {
    let top = &workspace.top;
    let mut text: String = top.context.iter().map(|clause| format!("{clause};\n")).collect();
    text += &format!("entity {PROBE} is\n");
    let generic = |generic: &Declaration| {
        Some(format!("{} : {} := {}", generic.name, generic.data_type, workspace.vhdl_generic(generic)?))
    };
    let generics: Vec<String> = top.parameters.iter().filter_map(generic).collect();
    if !generics.is_empty() {
        text += &format!("generic ({});\n", generics.join(";\n"));
    }
    let declarations: Vec<String> = ports.iter().map(|port| format!("{} : {}", port.name, port.data_type)).collect();
    text += &format!("port ({});\nend;\narchitecture empty of {PROBE} is begin end;\n", declarations.join(";\n"));
    workspace.write("port_types.vhd", &text)?;

    let ghdl = &Tool::Ghdl.find()?[0];
    let library = format!("--work={}", workspace.vhdl_library());
    for standard in ["--std=08", "--std=93c"] {
        let mut arguments = vec!["-c", standard, "-fsynopsys", "-frelaxed", &library];
        arguments.extend(workspace.files_in(crate::design::header::Hdl::Vhdl));
        arguments.extend(["port_types.vhd", "-r", PROBE, "--dump-rti", "--disp-tree=inst", "--stop-time=0ns"]);
        let finished = workspace.run(ghdl, &arguments)?;
        if finished.succeeded {
            let mut types = rti::port_types(&finished.output);
            let typed = |port: &&Declaration| Some((port.name.clone(), types.remove(&port.name.to_lowercase())?));
            return Ok(Some(ports.iter().filter_map(typed).collect()));
        }
    }
    Ok(None)
}
