//! A netlist made ready for faults: every site is a gate, and every output has its meaning.
//!
//! Each flip-flop gets one gate behind it and one in front, which also hold its reset.

use rustc_hash::FxHashMap;

use crate::check::initial_state;
use crate::design::import::UNKNOWNS;
use crate::gates::Logic;
use crate::gates::{Cell, Flop, FlopReset, Kind, Net, Netlist};
use crate::prove::Fanouts;
use crate::spec::{Protect, Role, Spec};

pub struct Bench {
    /// Its flip-flops have no reset of their own, and `initial` is their value after reset.
    pub netlist: Netlist,
    pub parts: Vec<Part>,
    pub readers: Fanouts,
    pub protect: Protect,
    /// The output bits that each net drives.
    pub watched: Vec<Vec<Watch>>,
    pub check: Option<[Net; 2]>,
    /// The gates of each instance of the top module. This is only a guess at what belongs together.
    pub regions: Vec<Vec<Net>>,
    region_by_net: Vec<Option<usize>>,
    pub shared_inputs: Vec<String>,
}

/// What a net of the bench stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Outside,
    Gate,
    /// The output of this flip-flop.
    Q(usize),
    /// The input of this flip-flop.
    D(usize),
}

#[derive(Debug, Clone, Copy)]
pub struct Watch {
    pub is_vote: bool,
    pub copy: usize,
    /// The same bit in the next copy of a triple voter; otherwise the bit itself.
    pub twin: Net,
}

impl Bench {
    pub fn new(spec: &Spec, original: &Netlist, is_site: impl Fn(Net) -> bool) -> Self {
        let (mut netlist, parts) = with_flops_as_gates(original, is_site);
        netlist.flops.iter_mut().zip(initial_state(spec, original)).for_each(|(flop, value)| flop.initial = value);
        let wires = netlist.gates().flat_map(|(net, _, pins)| pins.iter().map(move |pin| (pin.index(), net.index())));
        let readers = Fanouts::new(netlist.net_count(), wires.collect());
        let (ports, mut watched, mut check) = (spec.output_ports(), vec![Vec::new(); netlist.net_count()], None);
        for (port, bus) in ports.iter().filter_map(|port| Some((port, netlist.port(&port.name)?))) {
            if port.role == Role::Check {
                check = Some([bus.bits[0], bus.bits[1]]);
                continue;
            }
            let next_copy = port.copy.map(|copy| (copy + 1) % 3);
            let twin = ports.iter().find(|other| (other.role, other.copy) == (port.role, next_copy));
            let twin = twin.and_then(|twin| netlist.port(&twin.name)).unwrap_or(bus);
            let (is_vote, copy) =
                (matches!(port.role, Role::Vote | Role::VoteValid | Role::OutValid), port.copy.unwrap_or(0));
            bus.bits
                .iter()
                .zip(&twin.bits)
                .for_each(|(net, &twin)| watched[net.index()].push(Watch { is_vote, copy, twin }));
        }
        let channels: Vec<String> =
            spec.input_ports().into_iter().filter(|port| port.role.is_data()).map(|port| port.name).collect();
        let others = netlist.inputs.iter().filter(|bus| !channels.contains(&bus.name)).map(|bus| bus.name.trim_end());
        let shared_inputs = others.filter(|name| *name != UNKNOWNS).map(str::to_owned).collect();
        let (regions, region_by_net) = regions(&netlist, &parts);
        Self { netlist, parts, readers, protect: spec.protect, watched, check, regions, region_by_net, shared_inputs }
    }

    pub fn region_of(&self, gate: Net) -> Option<usize> {
        self.region_by_net[gate.index()]
    }

    /// Every net's value in one cycle without a fault.
    pub fn settled<L: Logic>(&self, logic: &mut L, inputs: &[L::Bit], state: &[L::Bit]) -> Vec<L::Bit> {
        let mut nets = vec![L::constant(false); self.netlist.net_count()];
        nets[Net::ONE.index()] = L::constant(true);
        let sources = self.netlist.input_nets().chain(self.netlist.flops.iter().map(|flop| flop.q));
        sources.zip(inputs.iter().chain(state)).for_each(|(net, &value)| nets[net.index()] = value);
        let mut pins = Vec::new();
        for (net, kind, operands) in self.netlist.gates() {
            pins.clear();
            pins.extend(operands.iter().map(|operand| nets[operand.index()]));
            nets[net.index()] = logic.gate(kind, &pins);
        }
        nets
    }

    pub fn next_state<Bit: Copy>(&self, nets: &[Bit]) -> Vec<Bit> {
        self.netlist.flops.iter().map(|flop| nets[flop.d.index()]).collect()
    }
}

fn with_flops_as_gates(original: &Netlist, is_site: impl Fn(Net) -> bool) -> (Netlist, Vec<Part>) {
    let mut netlist = Netlist::new(&original.name);
    let source = |net: Net| if original.cell(net) == Cell::Source { netlist.source() } else { net };
    let mut moved: Vec<Net> = original.nets().map(source).collect();
    let stored: Vec<Net> = original.flops.iter().map(|flop| moved[flop.q.index()]).collect();
    let flop_at: FxHashMap<Net, usize> =
        original.flops.iter().enumerate().map(|(index, flop)| (flop.q, index)).collect();
    let mut parts = vec![Part::Outside; netlist.net_count()];
    let asynchronous = |flop: usize| original.flops[flop].reset.filter(|reset| reset.asynchronous);
    let under_reset = |netlist: &mut Netlist, moved: &[Net], value: Net, reset: Option<FlopReset>| match reset {
        None => netlist.gate(Kind::Lut(0b10), &[value]),
        Some(reset) => {
            let held = if reset.value { 0b11 } else { 0b00 };
            let table = if reset.active_high { held << 2 | 0b10 } else { 0b10 << 2 | held };
            netlist.gate(Kind::Lut(table), &[value, moved[reset.net.index()]])
        }
    };
    // Depth first, since a gate that drives an asynchronous reset may stand after that flip-flop's readers.
    let mut is_entered = vec![false; original.net_count()];
    let mut pending: Vec<(Net, bool)> = original.nets().rev().map(|net| (net, false)).collect();
    let resets = original.asynchronous_resets().map(|(_, reset)| (reset.net, false));
    pending.extend(resets);
    let mut is_made = is_entered.clone();
    while let Some((net, is_ready)) = pending.pop() {
        match (original.cell(net), flop_at.get(&net)) {
            _ if is_made[net.index()] => {}
            (Cell::Gate(_, operands), _) if !is_ready => {
                pending.push((net, true));
                pending.extend(operands.iter().map(|&operand| (operand, false)));
            }
            // A flip-flop whose reset depends on itself is read there as it is stored.
            (_, Some(_)) if !is_ready && is_entered[net.index()] => {}
            (_, Some(&flop)) if !is_ready => {
                is_entered[net.index()] = true;
                pending.push((net, true));
                pending.extend(asynchronous(flop).map(|reset| (reset.net, false)));
            }
            (Cell::Gate(kind, operands), _) => {
                let operands: Vec<Net> = operands.iter().map(|operand| moved[operand.index()]).collect();
                (moved[net.index()], is_made[net.index()]) = (netlist.gate(kind, &operands), true);
                parts.resize(netlist.net_count(), if is_site(net) { Part::Gate } else { Part::Outside });
            }
            (_, Some(&flop)) => {
                moved[net.index()] = under_reset(&mut netlist, &moved, stored[flop], asynchronous(flop));
                is_made[net.index()] = true;
                parts.push(Part::Q(flop));
            }
            _ => {}
        }
    }
    for (index, flop) in original.flops.iter().enumerate() {
        let d = under_reset(&mut netlist, &moved, moved[flop.d.index()], flop.reset);
        netlist.flops.push(Flop { q: stored[index], d, reset: None, initial: None });
        parts.push(Part::D(index));
    }
    netlist.take_names(original, &moved);
    netlist.take_ports(original, &moved);
    (netlist, parts)
}

/// A gate belongs to the one instance that names it, or else goes with its neighbours.
fn regions(netlist: &Netlist, parts: &[Part]) -> (Vec<Vec<Net>>, Vec<Option<usize>>) {
    let mut numbers: FxHashMap<&str, usize> = FxHashMap::default();
    let mut namers: Vec<Vec<usize>> = vec![Vec::new(); netlist.net_count()];
    let mut is_named = vec![false; netlist.net_count()];
    for signal in &netlist.signals {
        let (instance, next) = (signal.instance.split('.').next().unwrap_or_default(), numbers.len());
        let number = (!instance.is_empty()).then(|| *numbers.entry(instance).or_insert(next));
        for net in &signal.bus.bits {
            is_named[net.index()] = true;
            let namers = &mut namers[net.index()];
            namers.extend(number.filter(|number| !namers.contains(number)));
        }
    }
    let mut by_net = vec![None; netlist.net_count()];
    for (net, _, operands) in netlist.gates() {
        let own = &namers[net.index()];
        let inherited =
            || operands.iter().filter_map(|operand| by_net[operand.index()]).find(|region| own.contains(region));
        by_net[net.index()] = match (own.as_slice(), parts[net.index()]) {
            (_, Part::D(_)) => by_net[operands[0].index()],
            (&[only], _) => Some(only),
            _ => inherited(),
        };
    }
    for (net, _, operands) in netlist.gates().rev() {
        let region = by_net[net.index()];
        operands
            .iter()
            .filter(|operand| !is_named[operand.index()])
            .for_each(|operand| by_net[operand.index()] = by_net[operand.index()].or(region));
    }
    let mut regions = vec![Vec::new(); numbers.len()];
    for (net, ..) in netlist.gates() {
        let region = &mut by_net[net.index()].or(namers[net.index()].first().copied());
        if let Part::Q(flop) = parts[net.index()] {
            *region = by_net[netlist.flops[flop].d.index()].or(*region);
        }
        by_net[net.index()] = *region;
        region.iter().for_each(|&region| regions[region].push(net));
    }
    (regions, by_net)
}
