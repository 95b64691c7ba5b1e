//! A design as a voter has to be: flip-flops on the rising edge of one clock, and nothing else that stores.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborated::{Defect, DefectKind, Elaborated, UNKNOWNS};
use super::pads::{DRIVEN_VALUE, ENABLE};
use super::wiring::check_size;
use crate::error::{Result, refuse, shown};
use crate::gates::{Bus, Cell, Flop, FlopReset, Kind, Load, Net, Netlist, Register, Schematic};

#[derive(Debug, Clone)]
pub struct Imported {
    /// It has a meaning only if there are no defects.
    pub netlist: Netlist,
    pub defects: Vec<Defect>,
}

impl Elaborated {
    /// Memories become flip-flops. A latch is a defect, and so is an output that is at times not driven.
    pub fn single_clock(&self) -> Result<Imported> {
        let logic = &self.schematic.logic;
        if let Some(inner) = self.instances.iter().find(|instance| instance.is_black_box) {
            refuse!(
                "{}: `{}` is a black box, so what it does cannot be checked; give its source",
                inner.origin,
                shown(&inner.module)
            );
        }
        if let Some(port) = logic.outputs.iter().find_map(|bus| bus.name.strip_suffix(DRIVEN_VALUE)) {
            refuse!("the port `{}` is inout; only inputs and outputs can be checked", shown(port));
        }
        let defects = self.defects_of_a_voter();
        if !defects.is_empty() {
            return Ok(Imported { netlist: logic.clone(), defects });
        }
        if let Some(memory) = self
            .schematic
            .memories
            .iter()
            .find(|memory| memory.writes.iter().any(|port| port.edge != memory.writes[0].edge))
        {
            refuse!("{}: the memory is written on several clocks, and a voter must have one", memory.origin);
        }
        let size =
            |memory: &crate::gates::Memory| memory.initial.len() * (1 + memory.reads.len() + 2 * memory.writes.len());
        check_size(self.schematic.memories.iter().map(size).sum())?;
        Ok(Imported { netlist: netlist_of(&self.schematic.with_memories_as_registers())?, defects })
    }

    fn defects_of_a_voter(&self) -> Vec<Defect> {
        let Schematic { logic, registers, .. } = &self.schematic;
        let latches = registers.iter().filter(|register| register.is_latch()).map(|Register { origin, .. }| Defect {
            kind: DefectKind::Latch,
            signal: shown(&origin.name),
            source: origin.source.clone(),
        });
        // An output that is nothing but x has been given no value.
        let unknowns: FxHashSet<&Net> = logic.port(UNKNOWNS).iter().flat_map(|bus| &bus.bits).collect();
        let undriven = logic.outputs.iter().filter_map(|bus| {
            bus.name.strip_suffix(ENABLE).or(bus.bits.iter().any(|net| unknowns.contains(net)).then_some(&bus.name))
        });
        let undriven = undriven.map(|name| Defect::new(DefectKind::Undriven, shown(name)));
        let mut seen = FxHashSet::default();
        self.defects
            .iter()
            .cloned()
            .chain(latches)
            .chain(undriven)
            .filter(|defect| seen.insert(defect.to_string()))
            .collect()
    }
}

fn netlist_of(schematic: &Schematic) -> Result<Netlist> {
    let (clocked, fixed): (Vec<&Register>, Vec<&Register>) =
        schematic.registers.iter().partition(|register| register.clocked.is_some());
    // The words of a ROM are constants, or x where it does not say.
    let constants: FxHashMap<Net, Net> =
        fixed.iter().filter_map(|register| Some((register.q, Net::constant(register.initial?)))).collect();
    let mut netlist = Netlist::new(&schematic.logic.name);
    let moved = schematic.logic.copy_into(
        &mut netlist,
        |net| constants.get(&net).copied(),
        |copy, _, kind, operands| copy.gate(kind, operands),
    );
    netlist.take_ports(&schematic.logic, &moved);
    for register in fixed.iter().filter(|register| register.initial.is_none()) {
        if netlist.port(UNKNOWNS).is_none() {
            netlist.inputs.push(Bus { name: UNKNOWNS.into(), bits: Vec::new(), is_vector: true });
        }
        netlist
            .inputs
            .iter_mut()
            .filter(|bus| bus.name == UNKNOWNS)
            .for_each(|bus| bus.bits.push(moved[register.q.index()]));
    }

    let read = schematic.read_as_data();
    for register in clocked {
        let Some((edge, d)) = register.clocked else { continue };
        let (name, clock) = (shown(&register.origin.name), moved[edge.clock.index()]);
        let is_plain_port = || netlist.inputs.iter().any(|bus| bus.bits == [clock]) && !read[edge.clock.index()];
        if !edge.rising || netlist.clock.map_or_else(|| !is_plain_port(), |first| first != clock) {
            refuse!(
                "`{name}` has a clock that cannot be checked: every flip-flop of a voter must take the rising edge of one input port, and no logic may read that port"
            );
        }
        netlist.clock = Some(clock);
        let reset = register.load.map(|Load { when, value }| {
            let (net, active_high) = match netlist.cell(moved[when.index()]) {
                Cell::Gate(Kind::Not, &[inverse]) => (inverse, false),
                _ => (moved[when.index()], true),
            };
            match moved[value.index()].as_constant() {
                Some(value) => Ok(FlopReset { net, active_high, asynchronous: true, value }),
                None => refuse!(
                    "{}: `{name}` is set and reset asynchronously, or loaded with a value that is not constant; that cannot be checked in a voter. \
                     For a plain reset, the edge must agree with the level that the first `if` tests: `negedge rst_n` with `if (!rst_n)`",
                    register.origin.source
                ),
            }
        });
        let (q, d) = (moved[register.q.index()], moved[d.index()]);
        netlist.flops.push(Flop { q, d, reset: reset.transpose()?, initial: register.initial });
    }
    Ok(netlist.swept())
}
