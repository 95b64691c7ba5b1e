//! The list of faults, what each does to its gate, and its name.

use super::bench::{Bench, Part};
use crate::gates::Logic;
use crate::gates::{Cell, Kind, Net, Netlist};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fault {
    pub(super) gate: Net,
    effect: Effect,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Effect {
    Stuck(bool),
    /// On the branch of a net that leads to this pin.
    StuckPin(usize, bool),
    Transient,
    Upset,
    /// This entry of a look-up table is inverted, and stays so.
    Entry(u32),
}

/// The faults of one gate stand together.
pub fn faults(bench: &Bench) -> Vec<Fault> {
    let mut faults = Vec::new();
    let is_port =
        |net: Net| !bench.watched[net.index()].is_empty() || bench.check.is_some_and(|check| check.contains(&net));
    // A net with one reader has no branch apart from itself.
    let branches =
        |net: Net| net.as_constant().is_none() && bench.readers.of(net.index()).count() + usize::from(is_port(net)) > 1;
    for (gate, kind, operands) in bench.netlist.gates() {
        let (has_output, pins) = match bench.parts[gate.index()] {
            Part::Outside => continue,
            Part::Gate => (true, operands.len()),
            Part::Q(_) => (true, 0),
            Part::D(_) => (false, 1),
        };
        let mut effects =
            if has_output { vec![Effect::Stuck(false), Effect::Stuck(true), Effect::Transient] } else { Vec::new() };
        let branched = (0..pins).filter(|&pin| branches(operands[pin]));
        effects.extend(branched.flat_map(|pin| [false, true].map(|level| Effect::StuckPin(pin, level))));
        match (bench.parts[gate.index()], kind) {
            (Part::Q(_), _) => effects.push(Effect::Upset),
            (Part::Gate, Kind::Lut(_)) => effects.extend((0..1 << pins).map(Effect::Entry)),
            _ => {}
        }
        faults.extend(effects.into_iter().map(|effect| Fault { gate, effect }));
    }
    faults
}

impl Fault {
    /// Whether it is there for one cycle only.
    pub fn is_brief(&self) -> bool {
        matches!(self.effect, Effect::Transient | Effect::Upset)
    }

    pub fn kind(&self) -> String {
        match self.effect {
            Effect::Stuck(level) | Effect::StuckPin(_, level) => format!("stuck-at-{}", u8::from(level)),
            Effect::Transient => "transient".into(),
            Effect::Upset => "upset".into(),
            Effect::Entry(entry) => format!("lut-bit-{entry}"),
        }
    }

    /// The output of its gate, with the fault present wherever `is_present` is.
    pub(super) fn strike<L: Logic>(
        &self,
        logic: &mut L,
        kind: Kind,
        pins: &mut [L::Bit],
        is_present: L::Bit,
    ) -> L::Bit {
        let sound = logic.gate(kind, pins);
        let struck = match (self.effect, kind) {
            (Effect::Stuck(level), _) => L::constant(level),
            (Effect::Transient, _) => logic.gate(Kind::Not, &[sound]),
            (Effect::StuckPin(pin, level), _) => {
                pins[pin] = L::constant(level);
                logic.gate(kind, pins)
            }
            (Effect::Upset, _) => {
                pins[0] = logic.gate(Kind::Not, &pins[..1]);
                logic.gate(kind, pins)
            }
            (Effect::Entry(entry), Kind::Lut(table)) => logic.gate(Kind::Lut(table ^ 1 << entry), pins),
            (Effect::Entry(_), _) => unreachable!("only a table has entries"),
        };
        logic.gate(Kind::Mux, &[is_present, struck, sound])
    }
}

/// Sites are named after signals of the HDL: `vote[3]` is the gate that drives that bit, `vote[3]/and1`
/// a gate inside its expression, and `/pin0` or `/d` after either the branch into that input.
pub struct Names<'a> {
    bench: &'a Bench,
    gates: Vec<String>,
}

impl<'a> Names<'a> {
    pub(super) fn new(bench: &'a Bench) -> Self {
        let netlist = &bench.netlist;
        let mut gates: Vec<String> =
            netlist.homes().into_iter().map(|home| home.map_or(String::new(), Netlist::bit_name)).collect();
        let mut outputs = vec![String::new(); netlist.flops.len()];
        for net in netlist.nets() {
            match bench.parts[net.index()] {
                Part::Q(flop) => {
                    if gates[net.index()].is_empty() {
                        gates[net.index()] = format!("flip-flop{flop}");
                    }
                    outputs[flop] = gates[net.index()].clone();
                }
                Part::D(flop) => gates[net.index()] = outputs[flop].clone(),
                _ => {}
            }
        }
        let mut owners: Vec<Option<Net>> =
            netlist.nets().map(|net| (!gates[net.index()].is_empty()).then_some(net)).collect();
        for (net, _, operands) in netlist.gates().rev() {
            operands
                .iter()
                .for_each(|operand| owners[operand.index()] = owners[operand.index()].or(owners[net.index()]));
        }
        let mut counts = rustc_hash::FxHashMap::<String, usize>::default();
        for (net, kind, _) in netlist.gates().filter(|gate| owners[gate.0.index()] != Some(gate.0)) {
            let owner = owners[net.index()].map_or("unread".into(), |owner| gates[owner.index()].clone());
            let count = counts.entry(owner.clone()).or_default();
            *count += 1;
            gates[net.index()] = format!("{owner}/{}{count}", kind.name());
        }
        Self { bench, gates }
    }

    pub fn site(&self, fault: &Fault) -> String {
        let gate = &self.gates[fault.gate.index()];
        match (fault.effect, self.bench.parts[fault.gate.index()]) {
            (_, Part::D(_)) => format!("{gate}/d"),
            (Effect::StuckPin(pin, _), _) => format!("{gate}/pin{pin}"),
            _ => gate.clone(),
        }
    }

    pub fn fault(&self, fault: &Fault) -> String {
        format!("{}:{}", self.site(fault), fault.kind())
    }

    /// The same fault as [`Names::fault`] spells it. A net has a name in each module that it passes through.
    pub fn canonical(&self, fault: &str) -> String {
        let (net, rest) = fault.split_at(fault.find(['/', ':']).unwrap_or(fault.len()));
        let mut bits = self
            .bench
            .netlist
            .signals
            .iter()
            .flat_map(|signal| (0..signal.bus.bits.len()).map(move |bit| (signal, bit)));
        let found = bits.find(|&bit| Netlist::bit_name(bit) == net);
        format!("{}{rest}", found.map_or(net, |(signal, bit)| &self.gates[signal.bus.bits[bit].index()]))
    }

    /// The net that a faulty branch comes from.
    pub fn stem(&self, fault: &Fault) -> Option<&str> {
        match (fault.effect, self.bench.netlist.cell(fault.gate)) {
            (Effect::StuckPin(pin, _), Cell::Gate(_, operands)) => Some(&self.gates[operands[pin].index()]),
            _ => None,
        }
    }
}
