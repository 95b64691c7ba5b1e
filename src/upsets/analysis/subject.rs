//! A circuit made ready to be judged: which inputs are one, and which outputs must be right.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outcome::Site;
use crate::design::import::{DRIVEN_VALUE, ENABLE, UNKNOWNS};
use crate::error::{Result, refuse, shown, suggestion};
use crate::gates::{Bus, Kind, Lit, Logic, Net, Origin, Schematic};
use crate::numbers::grouped;
use crate::prove::system::System;

const MOST_REGISTERS: usize = 200_000;
const MOST_NETS: usize = 5_000_000;
const MOST_MEMORY_BITS: usize = 1 << 24;

/// What a user says of the ports.
#[derive(Debug, Clone, Default)]
pub struct Ports {
    /// Inputs that carry one value, or outputs of which one may be wrong.
    pub copies: Vec<Vec<String>>,
    /// Outputs that may tell of an upset.
    pub ignored: Vec<String>,
}

pub struct Subject {
    /// Without the ignored outputs, and all that only they depend on. Its inputs are the design's.
    pub schematic: Schematic,
    /// Each input bit that is a copy, with the bit that it follows.
    pub ties: FxHashMap<Net, Net>,
    pub system: System,
    /// Each an output that must be right, or a set of copies of which all but one must be.
    pub outputs: Vec<Vec<Output>>,
}

pub struct Output {
    pub name: String,
    /// In the system.
    pub bits: Vec<Lit>,
}

impl Subject {
    pub fn new(whole: &Schematic, ports: &Ports) -> Result<Self> {
        check_size(whole)?;
        let mut trimmed = whole.clone();
        for name in &ports.ignored {
            let ignored = outputs_named(whole, name);
            if ignored.is_empty() {
                refuse!("--ignore: {}", no_such(&whole.logic.outputs, "output", name));
            }
            trimmed.logic.outputs.retain(|bus| !ignored.contains(&bus.name));
        }
        let roots: Vec<Net> = trimmed.logic.outputs.iter().flat_map(|bus| bus.bits.clone()).collect();
        if roots.is_empty() {
            refuse!("{} has no output left to judge, so no upset could be seen", whole.logic.name);
        }
        let live = trimmed.influences_on(&roots);
        trimmed
            .logic
            .signals
            .retain(|signal| signal.bus.bits.iter().all(|&net| live[net.index()] || !whole.logic.is_gate(net)));
        let schematic = trimmed.only(&live);

        let (mut ties, mut sets, mut seen) = (FxHashMap::default(), Vec::new(), FxHashSet::default());
        for names in &ports.copies {
            let within = |error: crate::error::Error| error.within(format!("--copies {}", shown(&names.join(","))));
            if let Some(twice) = names.iter().find(|name| !seen.insert(name.to_lowercase())) {
                refuse!("--copies names `{}` twice; list each port in one set", shown(twice));
            }
            add_copies(&schematic, names, &mut ties, &mut sets).map_err(within)?;
        }
        let system = System::new(&schematic, &ties)?;
        let is_alone = |bus: &&Bus| !sets.iter().flatten().flatten().any(|name| *name == bus.name);
        let alone: Vec<Vec<Vec<String>>> =
            schematic.logic.outputs.iter().filter(is_alone).map(|bus| vec![vec![bus.name.clone()]]).collect();
        let output = |names: &Vec<String>| {
            let buses = schematic.logic.outputs.iter().filter(|bus| names.contains(&bus.name));
            Output { name: names[0].clone(), bits: buses.flat_map(|bus| system.word(&bus.bits)).collect() }
        };
        let outputs = alone.iter().chain(&sets).map(|set| set.iter().map(output).collect()).collect();
        Ok(Self { schematic, ties, system, outputs })
    }

    /// From whether bits are wrong, each with its set and port: whether each of those sets has failed.
    pub(super) fn failures<L: Logic>(
        &self,
        logic: &mut L,
        mut wrong: Vec<(usize, usize, L::Bit)>,
    ) -> Vec<(usize, L::Bit)> {
        wrong.sort_by_key(|&(set, port, _)| (set, port));
        let failure = |bits: &[(usize, usize, L::Bit)]| {
            let [mut one, mut two] = [L::constant(false); 2];
            for port in bits.chunk_by(|a, b| a.1 == b.1) {
                let is_wrong = port.iter().fold(L::constant(false), |any, bit| logic.or(any, bit.2));
                let is_second = logic.gate(Kind::And, &[one, is_wrong]);
                (one, two) = (logic.or(one, is_wrong), logic.or(two, is_second));
            }
            (bits[0].0, if self.outputs[bits[0].0].len() == 1 { one } else { two })
        };
        wrong.chunk_by(|a, b| a.0 == b.0).map(failure).collect()
    }

    pub fn origin(&self, site: Site) -> &Origin {
        match site {
            Site::Register(register) => &self.schematic.registers[register].origin,
            Site::Memory(memory) => &self.schematic.memories[memory].origin,
        }
    }

    /// Every place where an upset can strike.
    pub fn sites(&self) -> impl Iterator<Item = Site> + use<> {
        let (registers, memories) = (self.schematic.registers.len(), self.schematic.memories.len());
        (0..registers).map(Site::Register).chain((0..memories).map(Site::Memory))
    }
}

fn check_size(schematic: &Schematic) -> Result<()> {
    let sizes = [
        (schematic.registers.len(), MOST_REGISTERS, "flip-flops"),
        (schematic.logic.net_count(), MOST_NETS, "gates"),
        (schematic.memories.iter().map(|memory| memory.initial.len()).sum(), MOST_MEMORY_BITS, "bits of memory"),
    ];
    match sizes.into_iter().find(|(size, most, _)| size > most) {
        Some((size, most, what)) => refuse!(
            "{} has {} {what}, and upsets can be judged in at most {}; judge its parts one by one, with --top",
            schematic.logic.name,
            grouped(size as u64),
            grouped(most as u64)
        ),
        None => Ok(()),
    }
}

/// The buses of a port: itself, or the two sides of a pad. Letter case counts only to break a tie.
fn named<'a>(buses: &'a [Bus], name: &str) -> Vec<&'a Bus> {
    let is_of = |bus: &Bus, is_same: fn(&str, &str) -> bool| {
        is_same(bus.name.trim_end_matches(DRIVEN_VALUE).trim_end_matches(ENABLE), name) && bus.name != UNKNOWNS
    };
    let exact: Vec<&Bus> = buses.iter().filter(|bus| is_of(bus, str::eq)).collect();
    if exact.is_empty() { buses.iter().filter(|bus| is_of(bus, str::eq_ignore_ascii_case)).collect() } else { exact }
}

fn outputs_named(schematic: &Schematic, name: &str) -> Vec<String> {
    named(&schematic.logic.outputs, name).into_iter().map(|bus| bus.name.clone()).collect()
}

fn no_such(buses: &[Bus], kind: &str, name: &str) -> String {
    let names = buses.iter().map(|bus| bus.name.as_str()).filter(|&name| name != UNKNOWNS);
    format!("there is no {kind} `{}`; {}", shown(name), suggestion(name, names))
}

fn add_copies(
    schematic: &Schematic,
    names: &[String],
    ties: &mut FxHashMap<Net, Net>,
    sets: &mut Vec<Vec<Vec<String>>>,
) -> Result<()> {
    let logic = &schematic.logic;
    let bits = |buses: &[Bus], name: &String| {
        named(buses, name).into_iter().flat_map(|bus| bus.bits.clone()).collect::<Vec<Net>>()
    };
    let [inputs, outputs] =
        [&logic.inputs, &logic.outputs].map(|buses| names.iter().map(|name| bits(buses, name)).collect::<Vec<_>>());
    if let Some(place) = (0..names.len()).find(|&place| inputs[place].is_empty() && outputs[place].is_empty()) {
        refuse!("{}", no_such(&[logic.inputs.clone(), logic.outputs.clone()].concat(), "port", &names[place]));
    }
    if [&inputs, &outputs].iter().any(|ports| ports.iter().any(|bits| bits.len() != ports[0].len())) {
        refuse!("copies must be all inputs or all outputs, and of one width");
    }
    if names.len() < if outputs[0].is_empty() { 2 } else { 3 } {
        refuse!("list at least two inputs, or three outputs: of fewer, a wrong one could not be outvoted");
    }
    ties.extend(inputs[1..].iter().flat_map(|bits| bits.iter().copied().zip(inputs[0].iter().copied())));
    sets.extend((!outputs[0].is_empty()).then(|| names.iter().map(|name| outputs_named(schematic, name)).collect()));
    Ok(())
}
