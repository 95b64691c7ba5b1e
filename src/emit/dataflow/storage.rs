//! Registers and memories.

use indexmap::IndexMap;

use super::module::{Writer, attributes, origin};
use super::spelling::{Word, literal};
use crate::dataflow::{Bit, Clock, Flop, Gate, Memory, Node, Write};

const PRESERVE: &str = "(* preserve, dont_merge, syn_preserve = 1 *) ";

impl<'a> Writer<'a> {
    /// Returns the flip-flops of each, lowest first.
    pub fn declare_registers(&mut self) -> Vec<Vec<&'a Flop>> {
        let (design, mut by_variable) = (self.design, IndexMap::<usize, Vec<usize>>::new());
        for (index, flop) in design.flops.iter().enumerate() {
            if self.live_bits[flop.q.index()] && *design.node(flop.q) == Node::Stored(index) {
                by_variable.entry(flop.variable).or_default().push(index);
            }
        }
        by_variable.sort_by_cached_key(|&variable, _| &design.variables[variable].name);
        let mut registers = Vec::new();
        for (variable, mut indices) in by_variable {
            indices.sort_by_key(|&index| design.flops[index].place);
            let (variable, flops): (_, Vec<&Flop>) =
                (&design.variables[variable], indices.iter().map(|&index| &design.flops[index]).collect());
            let word = Word {
                name: self.words.fresh(&variable.name),
                width: variable.width,
                range: variable.range,
                is_signed: false,
            };
            let word = self.words.add(word, flops.iter().map(|flop| (flop.place, flop.q)));
            let mut initial = vec![false; variable.width];
            for (&index, flop) in indices.iter().zip(&flops) {
                self.module.flops[index] = Some(word.slice(flop.place, flop.place));
                initial[flop.place] = flop.initial == Some(true);
            }
            let mut declaration = format!("reg  {}", word.declared());
            match flops.iter().any(|flop| flop.initial.is_some()) {
                true => declaration += &format!(" = {}", literal(&initial)),
                false => self.module.zeros.push(format!("{} = {};", word.name, literal(&initial))),
            }
            let preserve = if self.module.is_kept { PRESERVE } else { "" };
            self.module.declarations.push(format!("{}{preserve}{declaration};", attributes(&variable.attributes)));
            self.waive("LITENDIAN", variable.range.ascending);
            registers.push(flops);
        }
        registers
    }

    pub fn write_register(&mut self, flops: &[&Flop]) {
        let (design, mut processes) = (self.design, IndexMap::<_, Vec<&Flop>>::new());
        for &flop in flops {
            let clock = flop.clock().map(|clock| Clock { bit: design.plain(clock.bit), ..clock });
            let load = flop.load.map(|load| load.map(|bit| design.plain(bit)));
            let variable_value = load.map(|[_, value]| value).filter(|value| value.as_constant().is_none());
            processes.entry((clock, load.map(|[when, _]| when), variable_value)).or_default().push(flop);
        }
        self.waive("MULTIDRIVEN", processes.len() > 1);
        let mut lines: Vec<String> = origin(&design.variables[flops[0].variable].source).into_iter().collect();
        for ((clock, when, variable_value), flops) in processes {
            let row = |pin: fn(&Flop) -> Option<Bit>| {
                self.words.row(&flops.iter().map(|flop| pin(flop).unwrap_or(Bit::ZERO)).collect::<Vec<Bit>>())
            };
            let (q, d, value) =
                (row(|flop| Some(flop.q)), row(|flop| Some(flop.clocked?.1)), row(|flop| Some(flop.load?[1])));
            let Some(clock) = clock else {
                self.waive("LATCH", true);
                lines.push(format!("always @* if ({}) {q} = {value};", self.words.bit(when.unwrap_or(Bit::ZERO))));
                continue;
            };
            let edge = self.edge(clock, &mut lines);
            match (when, variable_value) {
                (None, _) => lines.push(format!("always @({edge}) {q} <= {d};")),
                (Some(when), None) => {
                    let (event, test) = self.reset(when);
                    lines.push(format!("always @({edge} or {event})"));
                    lines.extend([format!("  if ({test}) {q} <= {value};"), format!("  else {q} <= {d};")]);
                }
                // Written as a load, a simulator would miss a change of the value while the load lasts.
                (Some(when), Some(value)) => {
                    let (when, value) = (self.words.bit(when), self.words.bit(value));
                    let [clear, set] = [("clear", "~"), ("set", "")]
                        .map(|(name, sign)| self.wire(name, format!("{when} & {sign}{value}"), &mut lines));
                    let [zeros, ones] = [false, true].map(|level| literal(&vec![level; flops.len()]));
                    lines.push(format!("always @({edge} or posedge {clear} or posedge {set})"));
                    lines.extend([
                        format!("  if ({clear}) {q} <= {zeros};"),
                        format!("  else if ({set}) {q} <= {ones};"),
                    ]);
                    lines.push(format!("  else {q} <= {d};"));
                }
            }
            self.waive("SYNCASYNCNET", when.is_some());
        }
        self.paragraph(lines);
    }

    fn wire(&mut self, wanted: &str, value: String, lines: &mut Vec<String>) -> String {
        let name = self.words.fresh(wanted);
        self.module.declarations.push(format!("wire {name};"));
        lines.push(format!("assign {name} = {value};"));
        name
    }

    fn edge(&mut self, clock: Clock, lines: &mut Vec<String>) -> String {
        let mut signal = self.words.bit(clock.bit);
        if self.design.plain(clock.bit).as_constant().is_some() {
            signal = self.wire("stopped_clock", signal, lines);
        }
        format!("{} {signal}", if clock.rising { "posedge" } else { "negedge" })
    }

    /// The event and the test.
    fn reset(&self, when: Bit) -> (String, String) {
        match self.design.node(when) {
            Node::Gate(Gate::Not, pins, _) => {
                let signal = self.words.bit(pins[0]);
                (format!("negedge {signal}"), format!("!{signal}"))
            }
            _ => (format!("posedge {}", self.words.bit(when)), self.words.bit(when)),
        }
    }

    pub fn declare_memories(&mut self) {
        for (index, memory) in self.design.memories.iter().enumerate().filter(|(index, _)| self.live_memories[*index]) {
            let variable = &self.design.variables[memory.variable];
            // Yosys would make registers of a memory whose writes all have constant addresses.
            let is_fixed =
                |port: &Write| port.address.iter().all(|&bit| self.design.plain(bit).as_constant().is_some());
            let kept = if memory.writes.iter().all(is_fixed) { "(* nomem2reg *) " } else { "" };
            let (name, guides, high) =
                (self.words.fresh(&variable.name), attributes(&variable.attributes) + kept, variable.width - 1);
            self.module.declarations.push(format!(
                "{guides}reg  [{high}:0] {name} [{}:{}];",
                memory.first,
                memory.last()
            ));
            self.module.waivers.extend((memory.first > 0).then_some("WIDTH"));
            self.module.memories[index] = Some(name);
        }
    }

    pub fn write_memories(&mut self) {
        for (memory, name) in self.design.memories.iter().zip(self.module.memories.clone()) {
            let Some(name) = name else { continue };
            let mut lines: Vec<String> = origin(&self.design.variables[memory.variable].source).into_iter().collect();
            self.initialise(memory, &name, &mut lines);
            let mut by_clock = IndexMap::<Clock, Vec<&Write>>::new();
            for port in &memory.writes {
                by_clock.entry(Clock { bit: self.design.plain(port.clock.bit), ..port.clock }).or_default().push(port);
            }
            self.waive("MULTIDRIVEN", by_clock.len() > 1);
            for (clock, ports) in by_clock {
                let edge = self.edge(clock, &mut lines);
                lines.push(format!("always @({edge}) begin"));
                ports.iter().for_each(|port| self.write_port(&name, port, &mut lines));
                lines.push("end".into());
            }
            self.paragraph(lines);
        }
    }

    fn initialise(&mut self, memory: &Memory, name: &str, lines: &mut Vec<String>) {
        let width = self.design.variables[memory.variable].width;
        if memory.initial.contains(&Some(true)) {
            let word = |(address, bits): (u64, &[Option<bool>])| {
                format!(
                    "  {name}[{address}] = {};",
                    literal(&bits.iter().map(|&bit| bit == Some(true)).collect::<Vec<_>>())
                )
            };
            lines.push("initial begin".into());
            lines.extend((memory.first..).zip(memory.initial.chunks(width)).map(word));
            return lines.push("end".into());
        }
        let (index, first, last) = (self.words.fresh(&format!("{name}_word")), memory.first, memory.last());
        self.module.declarations.push(format!("integer {index};"));
        let clear =
            format!("for ({index} = {first}; {index} <= {last}; {index} = {index} + 1) {name}[{index}] = {width}'h0;");
        match memory.initial.contains(&Some(false)) {
            true => lines.push(format!("initial {clear}")),
            false => self.module.zeros.push(clear),
        }
    }

    fn write_port(&self, name: &str, port: &Write, lines: &mut Vec<String>) {
        let (address, mut low) = (self.words.row(&port.address), 0);
        for run in port.enables.chunk_by(|a, b| self.design.plain(*a) == self.design.plain(*b)) {
            let part =
                if run.len() == port.data.len() { String::new() } else { format!("[{}:{low}]", low + run.len() - 1) };
            let assignment = format!("{name}[{address}]{part} <= {};", self.words.row(&port.data[low..][..run.len()]));
            lines.extend(match self.design.plain(run[0]) {
                Bit::ZERO => None,
                Bit::ONE => Some(format!("  {assignment}")),
                enable => Some(format!("  if ({}) {assignment}", self.words.bit(enable))),
            });
            low += run.len();
        }
    }
}
