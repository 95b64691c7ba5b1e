//! Kept copies of a user's module behind one voter, in a wrapper with the module's own ports.
//!
//! The outputs of a copy are joined into one word, so a channel is judged over all of them together.

mod verilog;
mod vhdl;

use serde_json::{Value, json};

use crate::circuit::{Circuit, Language};
use crate::design::Workspace;
use crate::design::header::{Declaration, Hdl, is_identifier};
use crate::emit::{Header, HeaderView, Template, render};
use crate::error::{Result, refuse};
use crate::spec::{Options, Port, Protect, Role, Span, Spec, Vote};

pub struct Wrapper {
    pub name: String,
    pub text: String,
    pub spec: Spec,
    /// The ports that the module does not have.
    pub added_ports: Vec<String>,
}

/// `command` goes in the header.
pub fn wrap(workspace: &Workspace, options: &Options, command: String) -> Result<Wrapper> {
    let top = &workspace.top;
    let (outputs, bits) = outputs(workspace)?;
    let name = Options {
        name: Some(options.name.clone().unwrap_or_else(|| format!("{}_voted", top.name.trim_matches('_')))),
        ..Options::default()
    }
    .validate()?
    .name;
    let modules = workspace.texts().flat_map(|text| workspace.language.interfaces(text));
    if let Some(taken) = modules
        .map(|module| module.name)
        .find(|own| ["", "_copy", "_voter"].iter().any(|end| own.eq_ignore_ascii_case(&format!("{name}{end}"))))
    {
        refuse!("the design already has a module `{taken}`; choose another --name");
    }
    let spec = voter_spec(options, &name, outputs.len(), bits)?;

    let declared = || top.ports.iter().chain(&top.parameters).map(|declared| declared.name.as_str());
    let free = |name: &str| {
        (0..)
            .map(|count| format!("{}{name}", "voter_".repeat(count)))
            .find(|name| !declared().any(|own| own.eq_ignore_ascii_case(name)))
            .unwrap_or_default()
    };
    let shared = shared_inputs(workspace, &spec);
    let outside = |port: &Port| {
        shared.iter().find(|shared| shared.0 == port.role).map_or_else(|| free(&port.name), |shared| shared.1.clone())
    };
    let others: Vec<Port> =
        spec.ports().into_iter().filter(|port| !port.role.is_data() && port.role != Role::Vote).collect();
    let added: Vec<&Port> = others.iter().filter(|port| !shared.iter().any(|shared| shared.0 == port.role)).collect();

    // A stem that starts none of the module's names can clash with none.
    let stem = (0..)
        .map(|count| format!("copy{}", "x".repeat(count)))
        .find(|stem| !declared().any(|own| own.to_lowercase().starts_with(stem)))
        .unwrap_or_default();
    let summary = format!(
        "{name}: {} kept copies of {} behind a voter. Its ports are those of {1}, and the voter's flags and controls. Compile it after {1}.",
        spec.channels(),
        top.name
    );
    let added_view = |port: &&Port| {
        let span = match port.span {
            Span::Scalar => Value::Null,
            Span::Bits(bits) => json!({"bits": bits}),
            Span::Words(words) => json!({"words": words}),
        };
        json!({"name": outside(port), "is_output": port.name.ends_with("_o"), "span": span, "purpose": spec.purpose(port.role)})
    };
    let (language, template, own) = match workspace.language {
        Hdl::Verilog => (Language::Verilog, Template::VERILOG_WRAPPER, verilog::view(workspace, &outputs)?),
        Hdl::Vhdl => (Language::Vhdl, Template::VHDL_WRAPPER, vhdl::view(workspace, &outputs, bits)?),
    };
    let mut values = json!({
        "header": HeaderView::new(&Header { summary, facts: Vec::new(), command }),
        "voter": Circuit::new(spec.clone())?.emit(language)?,
        "name": name,
        "top": top.name,
        "context": top.context,
        "ports": top.ports.iter().map(|port| json!({"name": port.name, "keyword": port.keyword, "type": port.data_type, "unpacked": port.unpacked, "is_output": is_output(port)})).collect::<Vec<_>>(),
        "added": added.iter().map(added_view).collect::<Vec<_>>(),
        "connections": others.iter().map(|port| json!({"inside": port.name, "outside": outside(port)})).collect::<Vec<_>>(),
        "channels": spec.channels(),
        "stem": stem,
        "width": free("VOTED_BITS"),
    });
    own.as_object().into_iter().flatten().for_each(|(key, value)| values[key] = value.clone());
    let text = render(template, &values)?;
    Ok(Wrapper { name, text, added_ports: added.into_iter().map(outside).collect(), spec })
}

fn is_output(port: &Declaration) -> bool {
    ["output", "out", "buffer"].contains(&port.keyword.as_str())
}

/// The module's outputs, and their bits in all.
fn outputs(workspace: &Workspace) -> Result<(Vec<&Declaration>, usize)> {
    let top = &workspace.top;
    if top.is_conditional {
        refuse!(
            "the ports or parameters of {} depend on `ifdef; put it inside a module with a plain header, and wrap that",
            top.name
        );
    }
    for port in &top.ports {
        let problem = match port.keyword.as_str() {
            "inout" | "linkage" => {
                "is inout, and a bus that is driven from both sides cannot be voted; split it into an input, an output and an enable"
            }
            "" => "has no direction; interfaces cannot be wrapped",
            _ if !is_identifier(&port.name) => "has an escaped name; rename it",
            _ if is_output(port) && !port.unpacked.is_empty() => "is an unpacked array; make it a packed one",
            _ => continue,
        };
        refuse!("the port `{}` of {} {problem}", port.name, top.name);
    }
    workspace.yosys("proc -noopt; write_json ports.json")?;
    let library = workspace.library("ports.json")?;
    let real = library.top(Some(&top.name))?.1.ports.values().filter(|port| port.direction == "output");
    let outputs: Vec<&Declaration> = top.ports.iter().filter(|port| is_output(port)).collect();
    if outputs.is_empty() {
        refuse!("{} has no output to vote on", top.name);
    }
    Ok((outputs, real.map(|port| port.bits.len()).sum()))
}

fn voter_spec(options: &Options, name: &str, outputs: usize, bits: usize) -> Result<Spec> {
    let is_numeric = options.vote == Some(Vote::Median) || options.ignore_lsbs.is_some();
    let problems = [
        (options.width.is_some(), "--width", "the module's outputs set the width"),
        (options.packed, "--packed", "the channels stay inside the wrapper"),
        (
            options.protect == Some(Protect::Triple),
            "--protect triple",
            "a wrapper has one set of outputs; use dual or standby",
        ),
        (
            is_numeric && outputs > 1,
            "--vote median or --ignore-lsbs",
            "they read one number, and the module has several outputs",
        ),
    ];
    if let Some((_, option, why)) = problems.into_iter().find(|problem| problem.0) {
        refuse!("wrap cannot be combined with {option}: {why}");
    }
    if bits > Spec::MOST_WIDTH {
        refuse!("the module has {bits} output bits, and a voter takes at most {}; wrap its parts", Spec::MOST_WIDTH);
    }
    Ok(Options { name: Some(format!("{name}_voter")), width: Some(bits as i64), ..options.clone() }.validate()?)
}

/// The module's own clock, and a reset that has the voter's name for it.
fn shared_inputs(workspace: &Workspace, spec: &Spec) -> Vec<(Role, String)> {
    let named = |name: &str| {
        workspace
            .top
            .ports
            .iter()
            .find(|port| !is_output(port) && port.name.eq_ignore_ascii_case(name))
            .map(|port| port.name.clone())
    };
    let clock = || {
        let netlist = workspace.import().ok()?.netlist;
        named(&netlist.inputs[netlist.clock_port()?].name)
    };
    let shared = |port: Port| match port.role {
        Role::Clock => Some((port.role, named(&port.name).or_else(clock)?)),
        Role::Reset => Some((port.role, named(&port.name)?)),
        _ => None,
    };
    spec.input_ports().into_iter().filter_map(shared).collect()
}
