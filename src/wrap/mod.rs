//! Kept copies of a user's module behind one voter, in a wrapper with the module's own ports.
//!
//! The outputs of a copy are joined into one word, so a channel is judged over all of them together.
//! Only outputs are voted. The state inside the copies is not.

mod clock;
mod entity;
mod macros;
mod reset;
mod shared;
mod verilog;
mod vhdl;
mod vhdl_bits;

use serde_json::{Value, json};

pub use shared::Sharing;

use self::shared::Shared;
use crate::design::header::{Declaration, Hdl, Interface, is_identifier};
use crate::design::ports::Shape;
use crate::design::{Design, Sources, Workspace};
use crate::emit::{Header, HeaderView, Template, render};
use crate::error::{Result, refuse};
use crate::spec::{Options, Port, Protect, Role, Span, Spec, Vote};
use crate::voter_circuit::{Circuit, Language};

/// At this width an entity with unconstrained ports is read. Its wrapper leaves them unconstrained.
const OPEN_WIDTH: usize = 8;

pub struct Wrapper {
    pub name: String,
    pub text: String,
    pub spec: Spec,
    pub added_ports: Vec<AddedPort>,
    /// The module's inputs that the voter uses too.
    pub clock: Option<String>,
    pub reset: Option<String>,
    /// Whole sentences on what was shared, and on what the user has to look after.
    pub notes: Vec<String>,
}

/// A port that the module does not have.
pub struct AddedPort {
    pub name: String,
    pub is_output: bool,
    pub width: usize,
    pub purpose: String,
}

/// `command` goes in the header.
pub fn wrap(sources: &Sources, options: &Options, sharing: &Sharing, command: String) -> Result<Wrapper> {
    let design = &Design::read(&Sources { open_width: Some(OPEN_WIDTH), ..sources.clone() })?;
    let Some(workspace) = &design.workspace else {
        refuse!("wrap writes HDL around a module or an entity, and cannot take a netlist; give it the sources")
    };
    let top = &workspace.top;
    refuse_ports(top)?;
    let name = wrapper_name(workspace, options)?;
    let spec = voter_spec(design, top, options, &name)?;
    let shared = Shared::new(design, top, &spec, sharing)?;
    let spec =
        Spec { reset: options.reset.or(shared.reset.as_ref().map(|reset| reset.kind)).unwrap_or(spec.reset), ..spec };

    let declared = || top.ports.iter().chain(&top.parameters).map(|declared| declared.name.to_lowercase());
    let free = |name: &str| {
        let mut names = (0..).map(|count| format!("{}{name}", "voter_".repeat(count)));
        names.find(|name| !declared().any(|own| own.eq_ignore_ascii_case(name))).unwrap_or_default()
    };
    // A stem that starts none of the module's names can clash with none.
    let stem = (0..)
        .map(|count| format!("copy{}", "x".repeat(count)))
        .find(|stem| !declared().any(|own| own.starts_with(stem)))
        .unwrap_or_default();

    let (language, template, mut values, mut notes) = match workspace.language {
        Hdl::Verilog => {
            let header = macros::Written::of(workspace);
            let values = verilog::view(workspace, &header, &spec, &shared, &stem)?;
            (Language::Verilog, Template::VERILOG_WRAPPER, values, header.notes)
        }
        Hdl::Vhdl => {
            (Language::Vhdl, Template::VHDL_WRAPPER, vhdl::view(workspace, &spec, &shared, &stem)?, Vec::new())
        }
    };
    notes.splice(0..0, shared.notes(top, &spec));

    let (mut added_ports, mut added, mut connections) = (Vec::new(), Vec::new(), Vec::new());
    for port in spec.ports().into_iter().filter(|port| !port.role.is_data() && port.role != Role::Vote) {
        let outside = match port.role {
            Role::Clock if shared.clock.is_some() => values["clock"].clone(),
            Role::Reset if shared.reset.is_some() => values["reset"].clone(),
            _ => {
                let (name, is_output, purpose) = (free(&port.name), port.name.ends_with("_o"), spec.purpose(port.role));
                // A converted clock comes one delta cycle late, and what it samples must be as late.
                let late = (!is_output && values["clock_value"].is_string()).then(|| format!("{stem}_late_{name}"));
                added.push(json!({"name": name, "is_output": is_output, "span": span(&port), "purpose": purpose, "late": late}));
                added_ports.push(AddedPort { name: name.clone(), is_output, width: port.width, purpose });
                late.unwrap_or(name).into()
            }
        };
        connections.push(json!({"inside": port.name, "outside": outside}));
    }
    let common = [
        ("header", json!(HeaderView::new(&header(&name, top, &spec, &notes, command)))),
        ("voter", json!(Circuit::new(spec.clone())?.emit(language)?)),
        ("name", json!(name)),
        ("top", json!(top.name)),
        ("added", json!(added)),
        ("connections", json!(connections)),
        ("channels", json!(spec.channels())),
        ("stem", json!(stem)),
        ("width", json!(free("VOTED_BITS"))),
    ];
    common.into_iter().for_each(|(key, value)| values[key] = value);
    let (text, reset) = (render(template, &values)?, shared.reset.map(|reset| reset.port));
    Ok(Wrapper { name, text, spec, added_ports, clock: shared.clock, reset, notes })
}

fn span(port: &Port) -> Value {
    match port.span {
        Span::Scalar => Value::Null,
        Span::Bits(bits) => json!({"bits": bits}),
        Span::Words(words) => json!({"words": words}),
    }
}

fn header(name: &str, top: &Interface, spec: &Spec, notes: &[String], command: String) -> Header {
    let summary = format!(
        "{name}: {} kept copies of {} behind a voter. Its ports are those of {1}, and the voter's flags and controls. Compile it after {1}.",
        spec.channels(),
        top.name
    );
    let limit = "only the outputs are voted. The copies' state is not voted, so a copy that is upset stays wrong until \
        it is reloaded or reset. `votersmith harden` votes the state too.";
    let facts = std::iter::once(("Limit", limit.to_owned())).chain(notes.iter().map(|note| ("Note", note.clone())));
    Header { summary, facts: facts.collect(), command }
}

fn wrapper_name(workspace: &Workspace, options: &Options) -> Result<String> {
    let name = options.name.clone().unwrap_or_else(|| format!("{}_voted", workspace.top.name.trim_matches('_')));
    let name = Options { name: Some(name), ..Options::default() }.validate()?.name;
    let is_ours =
        |own: &str| ["", "_copy", "_voter"].iter().any(|end| own.eq_ignore_ascii_case(&format!("{name}{end}")));
    let mut modules = workspace.texts().flat_map(|text| workspace.language.interfaces(text));
    if let Some(taken) = modules.find(|module| is_ours(&module.name)) {
        refuse!("the design already has a module `{}`; choose another --name", taken.name);
    }
    Ok(name)
}

fn refuse_ports(top: &Interface) -> Result<()> {
    for port in &top.ports {
        let problem = match port.keyword.as_str() {
            "inout" | "linkage" => {
                "is inout, and a bus that is driven from both sides cannot be voted; split it into an input, an output and an enable"
            }
            "" => "has no direction; interfaces cannot be wrapped",
            _ if !is_identifier(&port.name) => "has an escaped name; rename it",
            _ => continue,
        };
        refuse!("the port `{}` of {} {problem}", port.name, top.name);
    }
    if !top.ports.iter().any(Declaration::is_output) {
        refuse!("{} has no output to vote on", top.name);
    }
    Ok(())
}

fn voter_spec(design: &Design, top: &Interface, options: &Options, name: &str) -> Result<Spec> {
    // A design with a defect has no circuit, and so no widths.
    if design.ports.is_empty()
        && let Some(defect) = design.single_clock()?.defects.first()
    {
        refuse!("{} cannot be wrapped: {defect}; mend that first", top.name);
    }
    // The pins of a black box are outputs of the circuit too, named `instance.pin`.
    let outputs = design.ports.iter().filter(|port| port.is_output && !port.name.contains('.'));
    let shapes: Vec<&Shape> = outputs.map(|port| &port.shape).collect();
    let bits = shapes.iter().map(|shape| shape.bits().len()).sum::<usize>().max(1);
    let is_one_number = match shapes[..] {
        [Shape::Array(elements)] => elements.iter().all(|element| matches!(element.1, Shape::Bit(..))),
        [shape] => !matches!(shape, Shape::Record(_)),
        _ => false,
    };
    let is_numeric = options.vote == Some(Vote::Median) || options.ignore_lsbs.is_some();
    let problems = [
        (options.width.is_some(), "--width", "the module's outputs set the width"),
        (
            options.stream.is_some(),
            "--stream",
            "the copies have no handshake that the wrapper knows of; put a stream voter behind them yourself",
        ),
        (options.packed, "--packed", "the channels stay inside the wrapper"),
        (
            options.protect == Some(Protect::Triple),
            "--protect triple",
            "a wrapper has one set of outputs; use dual or standby",
        ),
        (
            is_numeric && !is_one_number,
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
