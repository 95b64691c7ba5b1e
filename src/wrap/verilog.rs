//! What a Verilog wrapper needs to know of its module.

use serde_json::{Value, json};

use super::macros::Written;
use super::shared::Shared;
use crate::design::Workspace;
use crate::design::header::{Declaration, dimensions, is_identifier};
use crate::design::ports::{DataType, verilog_types};
use crate::error::{Result, refuse};
use crate::spec::Spec;

pub fn view(workspace: &Workspace, written: &Written, spec: &Spec, shared: &Shared, stem: &str) -> Result<Value> {
    let top = &written.top;
    let given = workspace.verilog_parameters()?;
    let mut parameters = Vec::new();
    for Declaration { name, keyword, data_type, unpacked, default } in &top.parameters {
        let Some(value) = given.iter().find(|given| given.0 == *name).map(|given| &given.1).or(default.as_ref()) else {
            refuse!("the parameter `{name}` has no default; give it one with --param")
        };
        parameters.push(format!("{} = {value}", spaced(&[keyword, data_type, name, unpacked])));
    }
    let mut declarations: Vec<String> = parameters.iter().map(|parameter| format!("{parameter};")).collect();
    top.definitions.iter().rev().for_each(|(place, text)| declarations.insert(*place, text.clone()));
    let open = top.parameters.iter().filter(|parameter| parameter.keyword == "parameter");

    let outputs: Vec<&Declaration> = top.ports.iter().filter(|port| port.is_output()).collect();
    let has_named_types = outputs.iter().any(|port| port.packed_range().is_none() && port.data_type != "integer");
    let types = if has_named_types { verilog_types(workspace)? } else { Default::default() };
    let outputs: Vec<Output> = outputs.iter().map(|port| Output::new(port, types.get(&port.name), stem)).collect();
    let word = |of: &str| outputs.iter().map(|output| output.bits(of, stem)).collect::<Vec<_>>().join(", ");
    let copies: Vec<String> = (0..spec.channels()).map(|channel| format!("{stem}{channel}_")).collect();
    let arrays = outputs.iter().filter(|output| !output.dimensions.is_empty());

    let reset = shared
        .reset
        .as_ref()
        .map(|reset| format!("{}{}", if shared.inverts_reset(spec) { "~" } else { "" }, reset.port));
    let conditions =
        written.conditions.iter().map(|(name, is_defined)| json!({"name": name, "is_defined": is_defined}));
    Ok(json!({
        "context": top.context,
        "timescale": written.timescale,
        "conditions": conditions.collect::<Vec<_>>(),
        // Only a list of declarations can give an input a default.
        "declares_in_list": top.ports.iter().any(|port| !port.is_output() && port.default.is_some()),
        "parameters": parameters,
        "definitions": top.definitions.iter().map(|definition| &definition.1).collect::<Vec<_>>(),
        "declarations": declarations,
        "open": open.map(|parameter| &parameter.name).collect::<Vec<_>>(),
        "ports": top.ports.iter().map(port_view).collect::<Vec<_>>(),
        "size": outputs.iter().map(Output::size).collect::<Vec<_>>().join(" + "),
        "arrays": arrays.map(|output| output.array_view(&copies, stem)).collect::<Vec<_>>(),
        "words": copies.iter().map(|copy| word(copy)).collect::<Vec<_>>(),
        "vote": word(""),
        "is_prompt": !spec.registered && spec.sync.is_none(),
        "clock": shared.clock,
        "reset": reset,
    }))
}

fn spaced(words: &[&str]) -> String {
    words.iter().copied().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn port_view(port: &Declaration) -> Value {
    // An instance cannot drive a variable in Verilog-2005.
    let data_type = match port.data_type.as_str() {
        "integer" => "wire signed [31:0]".into(),
        plain if plain.starts_with('[') || plain.is_empty() || port.packed_range().is_some() => {
            spaced(&["wire", plain])
        }
        signed if signed.starts_with("signed [") => spaced(&["wire", signed]),
        named => named.into(),
    };
    json!({
        "name": port.name,
        "keyword": port.keyword,
        "type": data_type,
        "unpacked": port.unpacked,
        "is_output": port.is_output(),
        "default": port.default.as_ref().filter(|_| !port.is_output()),
    })
}

/// How an output becomes bits of the voter's word.
struct Output<'a> {
    port: &'a Declaration,
    /// The lowest index and the size of each dimension that is declared after the name.
    dimensions: Vec<(String, String)>,
    /// What selects each packed part of one element. Only a named type that is unpacked has several.
    parts: Vec<String>,
    /// The name of the generate blocks and wires that lay out an array.
    prefix: String,
}

impl<'a> Output<'a> {
    fn new(port: &'a Declaration, data_type: Option<&DataType>, stem: &str) -> Self {
        let low_and_size = |(left, right): (String, Option<String>)| match right {
            None => ("0".into(), operand(&left)),
            Some(right) if left == "0" || right == "0" => ("0".into(), length(&left, &right)),
            Some(right) => {
                let (a, b) = (operand(&left), operand(&right));
                (format!("({a} < {b} ? {a} : {b})"), length(&left, &right))
            }
        };
        let dimensions: Vec<_> = dimensions(&port.unpacked).into_iter().map(low_and_size).collect();
        let parts = data_type.map_or_else(|| vec![String::new()], |own| own.packed_parts(dimensions.len()));
        Self { port, dimensions, parts, prefix: format!("{stem}_bits_{}", port.name) }
    }

    /// An expression for the width of one element, which follows the parameters.
    fn element_size(&self) -> String {
        let data_type = &self.port.data_type;
        if data_type == "integer" {
            return "32".into();
        }
        let (ranges, base) = (dimensions(data_type), data_type.split('[').next().unwrap_or_default().trim());
        if !["", "signed", "unsigned"].contains(&base) {
            return format!(
                "$bits({}{})",
                self.port.name,
                self.dimensions.iter().map(|own| format!("[{}]", own.0)).collect::<String>()
            );
        }
        let sizes: Vec<String> =
            ranges.iter().map(|(left, right)| length(left, right.as_deref().unwrap_or(left))).collect();
        if sizes.is_empty() { "1".into() } else { sizes.join("*") }
    }

    fn size(&self) -> String {
        self.dimensions.iter().fold(self.element_size(), |size, dimension| format!("{}*{size}", dimension.1))
    }

    fn element(&self, name: &str) -> String {
        self.parts.iter().map(|part| format!("{name}{part}")).collect::<Vec<_>>().join(", ")
    }

    /// Its share of a concatenation. `of` is a copy's prefix, or empty for the wrapper's own port.
    fn bits(&self, of: &str, stem: &str) -> String {
        match (self.dimensions.is_empty(), of) {
            (true, _) => self.element(&format!("{of}{}", self.port.name)),
            (false, "") => self.prefix.clone(),
            (false, _) => format!("{stem}_bits{}{}", &of[stem.len()..], self.port.name),
        }
    }

    /// One loop over all elements, whatever the number of dimensions.
    fn array_view(&self, copies: &[String], stem: &str) -> Value {
        let (mut indices, mut count) = (String::new(), Vec::<&str>::new());
        for (low, size) in self.dimensions.iter().rev() {
            let mut index = count.iter().fold(format!("{stem}_index"), |index, inner| format!("{index} / {inner}"));
            if count.len() + 1 < self.dimensions.len() {
                index += &format!(" % {size}");
            }
            indices = if low == "0" { format!("[{index}]{indices}") } else { format!("[{low} + {index}]{indices}") };
            count.push(size);
        }
        let side = |of: &str| json!({"bits": self.bits(of, stem), "element": self.element(&format!("{of}{}{indices}", self.port.name))});
        json!({
            "name": self.port.name,
            "size": self.size(),
            "element_size": self.element_size(),
            "count": count.join("*"),
            "copies": copies.iter().map(|copy| side(copy)).collect::<Vec<_>>(),
            "vote": side(""),
        })
    }
}

fn operand(text: &str) -> String {
    if is_identifier(text) || text.parse::<u32>().is_ok() { text.into() } else { format!("({text})") }
}

/// An expression for the number of indices from one bound to the other.
fn length(left: &str, right: &str) -> String {
    if let (Ok(left), Ok(right)) = (left.parse::<i32>(), right.parse::<i32>()) {
        return (u64::from(left.abs_diff(right)) + 1).to_string();
    }
    // `[W-1:0]` has two bits where W is 0, so this is no plain W.
    format!("(({left}) >= ({right}) ? ({left}) - ({right}) + 1 : ({right}) - ({left}) + 1)")
}
