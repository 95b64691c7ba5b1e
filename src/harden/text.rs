//! The files that are written, and the stand-ins for black boxes with which they are read back.

use indexmap::{IndexMap, IndexSet};
use serde_json::json;

use super::draft::{Draft, Facts};
use super::options::{Memories, Options, Ports, Voters};
use crate::dataflow::{BlackBox, Direction, Port};
use crate::design::header::Declaration;
use crate::design::ports::{DeclaredPort, Shape};
use crate::emit::dataflow::{exact, flattened};
use crate::emit::{Header, HeaderView, Template, render};
use crate::error::Result;
use crate::keywords::{VHDL, is_among};
use crate::numbers::counted;

/// Registers keep their declared range where only some bits are left, and words are voted that feed each other bit by bit.
const WAIVERS: [&str; 4] = ["DECLFILENAME", "UNDRIVEN", "UNOPTFLAT", "UNUSED"];

/// What the proofs add to the header. Each takes one line, so that the lines of the file stay those that were proved.
#[derive(Default)]
pub struct Findings {
    pub is_proved: bool,
    pub healing: String,
}

pub struct Writer<'a> {
    pub draft: &'a Draft,
    pub options: &'a Options,
    pub timescale: Option<String>,
    pub command: &'a str,
}

impl Writer<'_> {
    pub fn verilog(&self, findings: &Findings) -> Result<String> {
        let modules = &self.draft.modules;
        let mut waivers: Vec<&str> =
            modules.iter().flat_map(|module| &module.waivers).copied().chain(WAIVERS).collect();
        waivers.sort();
        waivers.dedup();
        let header = HeaderView::new(&self.header(findings));
        let voters = (self.draft.shared_votes > 0)
            .then(|| json!({"name": format!("{}_voters", self.draft.facts.name), "high": self.draft.shared_votes - 1}));
        render(
            Template::HARDENED,
            &json!({"header": header, "timescale": self.timescale, "waivers": waivers, "modules": modules, "voters": voters}),
        )
    }

    fn header(&self, findings: &Findings) -> Header {
        let Facts { name, original, flip_flops, voters, memories, crossings, .. } = &self.draft.facts;
        let summary = match findings.is_proved {
            true => "Triple modular redundancy (TMR), proved equal to its source cycle for cycle.",
            false => "NOT PROVED: triple modular redundancy (TMR), of which a proof did not finish.",
        };
        let ports = match self.options.ports {
            Ports::Single => "the same ports",
            Ports::Triple => "each port three times, as P_a, P_b and P_c",
        };
        let placed = match self.options.voters {
            Voters::Heal => "in every loop, and on the path by which a register holds its value",
            Voters::Fewest => "in every loop, but not on the path by which a register holds its value",
        };
        let mut facts = vec![
            ("Module", format!("{name} replaces {original}, with {ports}. Parameters are fixed.")),
            ("Copies", format!("Three, of {} each.", counted(*flip_flops as u64, "flip-flop"))),
            ("Voters", format!("{}, each for one bit, {placed}.", crate::numbers::grouped(*voters as u64))),
            ("Upsets", if findings.healing.is_empty() { "Not known.".into() } else { findings.healing.clone() }),
        ];
        for memory in memories {
            let scrubbing = match &memory.scrubbed_on {
                Some(clock) => format!(
                    " A scrubber rewrites every word in {} cycles of {} in which the design does not write it.",
                    memory.words,
                    flattened(clock)
                ),
                None => " A wrong word stays until it is written again.".into(),
            };
            facts.push((
                "Memory",
                format!("{} is triplicated, and its reads are voted.{scrubbing}", flattened(&memory.name)),
            ));
        }
        facts.extend(
            (self.options.memories == Memories::FlipFlops).then(|| ("Memory", "Each is made of flip-flops.".into())),
        );
        facts.extend(crossings.iter().map(|crossing| {
            let [from, from_clock, to, to_clock] =
                [&crossing.from, &crossing.from_clock, &crossing.to, &crossing.to_clock].map(|name| flattened(name));
            ("Crossing", format!("{from} on {from_clock} to {to} on {to_clock}."))
        }));
        let singles = self.draft.facts.single_points.iter().filter(|point| point.kind == super::PointKind::Instance);
        facts.extend(singles.map(|point| ("Single", format!("{} is not triplicated.", flattened(&point.name)))));
        Header { summary: summary.into(), facts, command: self.command.into() }
    }

    /// A package with the component declaration.
    pub fn vhdl(&self, declared: &[DeclaredPort], written: &[Declaration]) -> Result<String> {
        let top = &self.draft.top;
        let is_named = |port: &Port, own: &str| match self.options.ports {
            Ports::Triple => own.eq_ignore_ascii_case(port.name.rsplit_once('_').unwrap_or_default().0),
            Ports::Single => own.eq_ignore_ascii_case(&port.name),
        };
        let is_vector =
            |port: &Port| declared.iter().any(|own| is_named(port, &own.name) && matches!(own.shape, Shape::Array(_)));
        // Any other default may need a type or a constant that the package lacks.
        let default = |port: &Port| {
            let text = written.iter().find(|own| is_named(port, &own.name))?.default.as_ref()?;
            match (text.to_lowercase().replace(char::is_whitespace, "").as_str(), is_vector(port)) {
                ("'0'" | "false", false) => Some(" := '0'"),
                ("'1'" | "true", false) => Some(" := '1'"),
                ("(others=>'0')", true) => Some(" := (others => '0')"),
                ("(others=>'1')", true) => Some(" := (others => '1')"),
                _ => None,
            }
        };
        let declared = |port: &Port| {
            let mode = match port.direction {
                Direction::Input => "in   ",
                Direction::Output => "out  ",
                Direction::Inout => "inout",
            };
            let [left, right] = [port.width() - 1, 0].map(|place| port.range.index(place, port.width()));
            let data_type = match (port.width(), port.range.ascending) {
                (1, _) if !is_vector(port) => "std_logic".into(),
                (_, true) => format!("std_logic_vector({left} to {right})"),
                (_, false) => format!("std_logic_vector({left} downto {right})"),
            };
            format!("{} : {mode} {data_type}{}", vhdl_name(&port.name), default(port).unwrap_or_default())
        };
        let ports: Vec<String> = top.ports.iter().map(declared).collect();
        let header = HeaderView::new(&Header { command: self.command.into(), ..Header::default() });
        let (name, package) = (vhdl_name(&top.name), vhdl_name(&format!("{}_pkg", top.name)));
        render(
            Template::HARDENED_COMPONENT,
            &json!({"header": header, "name": name, "package": package, "ports": ports}),
        )
    }

    /// An empty module for each kind of black box, other than a vendor's `primitives`.
    pub fn stand_ins(&self, primitives: &[String]) -> String {
        let black_boxes = &self.draft.top.black_boxes;
        let mut kinds = IndexMap::<&String, Vec<&BlackBox>>::new();
        black_boxes[..self.draft.hints.black_boxes.len()]
            .iter()
            .filter(|black_box| !primitives.contains(&black_box.module))
            .for_each(|black_box| kinds.entry(&black_box.module).or_default().push(black_box));
        let stand_in = |(module, instances): (&String, Vec<&BlackBox>)| {
            let pins: IndexMap<&String, &Port> =
                instances.iter().flat_map(|instance| &instance.pins).map(|pin| (&pin.name, pin)).collect();
            let declared = |pin: &&Port| {
                format!(
                    "{} [{}:0] {}",
                    format!("{:?}", pin.direction).to_lowercase(),
                    pin.width() - 1,
                    exact(&pin.name)
                )
            };
            let parameters: IndexSet<&String> =
                instances.iter().flat_map(|instance| &instance.parameters).map(|(name, _)| name).collect();
            let parameters: String =
                parameters.into_iter().map(|name| format!("parameter {} = 0; ", exact(name))).collect();
            format!(
                "(* blackbox *) module {} ({}); {parameters}endmodule\n",
                exact(module),
                pins.values().map(declared).collect::<Vec<_>>().join(", ")
            )
        };
        kinds.into_iter().map(stand_in).collect()
    }
}

fn vhdl_name(name: &str) -> String {
    let is_basic = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.split('_').all(|part| !part.is_empty() && part.chars().all(|letter| letter.is_ascii_alphanumeric()));
    let printable = name.replace(|letter: char| !letter.is_ascii_graphic() || letter == '\\', "_");
    if is_basic && !is_among(&name.to_lowercase(), VHDL) { name.into() } else { format!("\\{printable}\\") }
}
