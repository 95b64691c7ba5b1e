//! A design's ports as a testbench sees them, and testbenches for any run.

use rustc_hash::FxHashMap;

use super::inputs::{Step, places};
use crate::design::header::{Hdl, tokens};
use crate::design::import::{DRIVEN_VALUE, ENABLE};
use crate::design::ports::{DeclaredPort, Shape};
use crate::design::{Design, Workspace};
use crate::emit::{Bench, Moment, Parts, ReplayPort};
use crate::error::Result;
use crate::sim::Level;

pub(super) struct Wiring {
    pub bench: Bench,
    /// For each bit of each port of the bench, its place among the circuit's inputs or outputs.
    pub places: Vec<Vec<usize>>,
}

pub(super) fn letter(level: Level) -> char {
    level.map_or('x', |bit| if bit { '1' } else { '0' })
}

impl Design {
    /// A testbench in the design's own language; Verilog for a netlist. `expected` gives the bits of the
    /// circuit's outputs after a step, port after port, with None or nothing where any value will do.
    /// `label` names a step in comments and messages, as in `cycle 3`.
    pub fn testbench(
        &self,
        steps: &[Step],
        expected: impl Fn(usize) -> Vec<Level>,
        label: impl Fn(usize) -> String,
    ) -> Result<String> {
        self.testbench_with(steps, expected, label, |_| Vec::new())
    }

    /// The same, with `statements` of HDL at the start of each step.
    pub fn testbench_with(
        &self,
        steps: &[Step],
        expected: impl Fn(usize) -> Vec<Level>,
        label: impl Fn(usize) -> String,
        statements: impl Fn(usize) -> Vec<String>,
    ) -> Result<String> {
        let Wiring { bench, places } = self.wiring()?;
        let moment = |(number, step): (usize, &Step)| {
            let expected = expected(number);
            let value = |(port, places): (usize, &Vec<usize>)| {
                if bench.ports[port].is_output {
                    let levels: Vec<Level> = places.iter().map(|&place| *expected.get(place)?).collect();
                    return levels.iter().any(Option::is_some).then_some((port, levels));
                }
                let has_changed = number == 0 || places.iter().any(|&place| steps[number - 1][place] != step[place]);
                has_changed.then(|| (port, places.iter().map(|&place| Some(step[place])).collect()))
            };
            Moment {
                label: label(number),
                statements: statements(number),
                values: places.iter().enumerate().filter_map(value).collect(),
            }
        };
        bench.checker(&steps.iter().enumerate().map(moment).collect::<Vec<_>>())
    }

    pub(super) fn wiring(&self) -> Result<Wiring> {
        let logic = &self.schematic.logic;
        let mut wiring = Wiring { bench: Bench { top: logic.name.clone(), ..Bench::default() }, places: Vec::new() };
        let sides: [FxHashMap<_, _>; 2] = [places(&logic.inputs).collect(), places(&logic.outputs).collect()];
        for port in self.ports.iter().filter(|port| !port.name.ends_with(ENABLE)) {
            let place = |(name, bit): &(String, usize)| Some(sides[usize::from(port.is_output)].get(name)?.start + bit);
            let places: Option<Vec<usize>> = port.shape.bits().iter().map(place).collect();
            if let Some(places) = places.filter(|places| !places.is_empty()) {
                wiring.bench.ports.push(bench_port(self.workspace.as_ref(), port, places.len()));
                wiring.places.push(places);
            }
        }
        let Bench { ports, pads, .. } = &mut wiring.bench;
        for output in 0..ports.len() {
            let Some(name) = ports[output].name.strip_suffix(DRIVEN_VALUE).map(String::from) else { continue };
            pads.extend(ports.iter().position(|port| port.name == name).map(|input| [input, output]));
            ports[output].name = name;
        }
        let (Some(workspace), bench) = (&self.workspace, &mut wiring.bench) else { return Ok(wiring) };
        bench.top = workspace.top.name.clone();
        bench.is_vhdl = workspace.language == Hdl::Vhdl;
        bench.has_delays = workspace.texts().any(|text| {
            let tokens = tokens(workspace.language, text);
            let is_number = |text: &str| text.starts_with(|first: char| first.is_ascii_digit() || first == '`');
            tokens.windows(2).any(|pair| pair[0].is("after") || (pair[0].is("#") && is_number(pair[1].text)))
        });
        if bench.is_vhdl {
            bench.context = workspace.top.context.clone();
            for generic in &workspace.top.parameters {
                let value = workspace.vhdl_generic(generic);
                bench.constants.extend(value.map(|value| [generic.name.clone(), generic.data_type.clone(), value]));
            }
        } else {
            bench.parameters = workspace.verilog_parameters()?;
        }
        Ok(wiring)
    }
}

fn bench_port(workspace: Option<&Workspace>, declared: &DeclaredPort, width: usize) -> ReplayPort {
    let DeclaredPort { name, is_output, shape } = declared;
    let mut port = ReplayPort {
        name: name.clone(),
        is_output: *is_output,
        width,
        vhdl_type: String::new(),
        vhdl_parts: parts(shape),
        unpacked: Vec::new(),
    };
    let Some(workspace) = workspace else { return port };
    let Some(written) = workspace.top.ports.iter().find(|written| workspace.language.same_name(&written.name, name))
    else {
        return port;
    };
    let mut nesting = 0;
    let closes_dimension = |mark: &char| {
        nesting += i32::from(*mark == '[') - i32::from(*mark == ']');
        *mark == ']' && nesting == 0
    };
    port.unpacked = bounds(shape).take(written.unpacked.chars().filter(closes_dimension).count()).collect();
    port.vhdl_type = written.data_type.clone();
    if workspace.language == Hdl::Vhdl && is_unconstrained(workspace, &written.data_type) {
        let range =
            |[left, right]: [i64; 2]| format!("({left} {} {right})", if left < right { "to" } else { "downto" });
        port.vhdl_type.extend(bounds(shape).next().map(range));
    }
    port
}

/// The left and right bound of an array, then of its elements, and so on.
fn bounds(mut shape: &Shape) -> impl Iterator<Item = [i64; 2]> {
    std::iter::from_fn(move || {
        let Shape::Array(elements) = shape else { return None };
        let (left, right) = (elements.first()?, elements.last()?);
        shape = &left.1;
        Some([left.0, right.0])
    })
}

fn is_unconstrained(workspace: &Workspace, data_type: &str) -> bool {
    const STANDARD: &str = "std_logic_vector std_ulogic_vector bit_vector boolean_vector integer_vector signed unsigned \
        u_signed u_unsigned unresolved_signed unresolved_unsigned";
    let mark = data_type.rsplit('.').next().unwrap_or_default().trim();
    STANDARD.split_whitespace().any(|name| name.eq_ignore_ascii_case(mark))
        || (!data_type.contains('(') && workspace.vhdl_array(mark).is_some_and(|array| array.is_open))
}

fn parts(shape: &Shape) -> Parts {
    match shape {
        Shape::Bit(..) => Parts::Bit,
        Shape::Array(elements) => Parts::Array(elements.first().map_or(Parts::Bit, |first| parts(&first.1)).into()),
        Shape::Record(fields) => {
            Parts::Record(fields.iter().map(|(name, field)| (name.clone(), parts(field))).collect())
        }
        Shape::Integer { bits, low, .. } => Parts::Integer { width: bits.len(), is_signed: *low < 0 },
        Shape::Enumeration { bits, literals } => Parts::Enumeration { width: bits.len(), literals: literals.clone() },
    }
}
