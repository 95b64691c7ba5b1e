//! Proves a hardened design equal to its source, cycle for cycle, by induction over one step.
//!
//! Assume that the copies agree, and that each register of the source equals what the hints say. Then the outputs are
//! equal, registers that belong together have the same clock, and the assumption holds again after any edge or reset.
//! It also holds at power-up.

use rustc_hash::FxHashMap;

use super::frame::{Behaviour, Frame, Symbols, address_width};
use super::hints::Term;
use super::ports::PortNames;
use crate::design::import::{ENABLE, UNKNOWNS};
use crate::gates::{Aig, Lit, Memory, Schematic};
use crate::prove::system::Write;
use crate::prove::{Answer, Engine, Verdict};

/// With what differs, or what was left open.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub verdict: Verdict,
    pub subject: String,
}

#[derive(Default)]
struct Miter {
    symbols: Symbols,
    /// Pairs that must be equal, each with what it belongs to.
    claims: Vec<([Lit; 2], String)>,
    /// The value of each register of the hardened design, by its name in the first copy.
    registers: FxHashMap<String, Lit>,
    /// Likewise.
    behaviours: FxHashMap<String, Behaviour>,
    /// For each clock of a memory, whether it has its edge.
    ticks: FxHashMap<Lit, Lit>,
}

/// `rogue` is a copy that `hardened` has as a black box. Its own ports may then be wrong.
pub fn compare(
    source: &Schematic,
    hardened: &Schematic,
    names: &PortNames,
    rogue: Option<usize>,
    engine: &Engine,
) -> Outcome {
    let (hints, mut miter) = (names.hints, Miter::default());
    let keys: Vec<String> =
        hardened.registers.iter().map(|register| hints.in_first_copy(&register.to_string())).collect();
    let mut shared = |key: &String| *miter.registers.entry(key.clone()).or_insert_with(|| miter.symbols.aig.input());
    let state: Vec<Lit> = keys.iter().map(&mut shared).collect();
    let mut source_state = Vec::new();
    for term in (0..source.registers.len()).map(|index| hints.registers.get(index).and_then(Option::as_ref)) {
        let known =
            term.and_then(|term| value(term, &mut miter.symbols.aig, &|name| miter.registers.get(name).copied()));
        source_state.push((known.unwrap_or_else(|| miter.symbols.aig.input()), term.filter(|_| known.is_some())));
    }

    let inputs = source.logic.inputs.iter().filter(|bus| bus.name != UNKNOWNS);
    let inputs = inputs.flat_map(|bus| names.standing_for(&bus.name).into_iter().map(|(name, _)| (name, &bus.name)));
    let inputs: FxHashMap<String, &String> = inputs.collect();
    let memory_key = |name: &str| hints.memories.get(name).cloned().unwrap_or_else(|| format!("unused {name}"));
    let values: Vec<Lit> = source_state.iter().map(|(lit, _)| *lit).collect();
    let plain = miter.symbols.frame(source, &values, str::to_owned, memory_key);
    let input_key = |name: &str| inputs.get(name).map_or_else(|| format!("of its own {name}"), |name| (*name).clone());
    let tripled = miter.symbols.frame(hardened, &state, input_key, |name| hints.in_first_copy(name));

    miter.claim_outputs([(source, &plain), (hardened, &tripled)], names, rogue);
    for ((register, key), now) in hardened.registers.iter().zip(keys).zip(state) {
        let behaviour = tripled.behaviour(&mut miter.symbols.aig, register, now);
        let first = *miter.behaviours.entry(key).or_insert(behaviour);
        miter.claim_alike(first, behaviour, || format!("the flip-flop {register}"));
    }
    for (register, (now, term)) in source.registers.iter().zip(source_state) {
        let behaviour = plain.behaviour(&mut miter.symbols.aig, register, now);
        term.into_iter().for_each(|term| miter.claim_term(term, behaviour, &format!("the flip-flop {register}")));
    }
    for memory in &hardened.memories {
        let key = hints.in_first_copy(&memory.origin.name);
        let twins = hardened.memories.iter().filter(|other| hints.in_first_copy(&other.origin.name) == key).take(1);
        let originals = source.memories.iter().filter(|original| memory_key(&original.origin.name) == key);
        for other in twins.map(|twin| (twin, &tripled)).chain(originals.map(|original| (original, &plain))) {
            miter.claim_memories(&key, [other, (memory, &tripled)]);
        }
    }
    miter.decide(engine)
}

/// None if it names a register that is not there.
fn value(term: &Term, aig: &mut Aig, register: &dyn Fn(&str) -> Option<Lit>) -> Option<Lit> {
    let mut all = |terms: &[Term]| terms.iter().map(|term| value(term, aig, register)).collect::<Option<Vec<Lit>>>();
    match term {
        Term::Constant(level) => Some(Lit::constant(*level)),
        Term::Register(name) => register(name),
        Term::And(terms) => all(terms).map(|lits| aig.all(&lits)),
        Term::Or(terms) => all(terms).map(|lits| aig.any(&lits)),
    }
}

impl Miter {
    fn claim(&mut self, pair: [Lit; 2], subject: impl FnOnce() -> String) {
        self.claims.extend((pair[0] != pair[1]).then(|| (pair, subject())));
    }

    fn require(&mut self, holds: bool, subject: impl FnOnce() -> String) {
        self.claim([Lit::constant(holds), Lit::TRUE], subject);
    }

    fn claim_outputs(
        &mut self,
        [source, hardened]: [(&Schematic, &Frame); 2],
        names: &PortNames,
        rogue: Option<usize>,
    ) {
        let outputs = |(schematic, frame): (&Schematic, &Frame)| -> Vec<(String, Vec<Lit>)> {
            schematic.logic.outputs.iter().map(|bus| (bus.name.clone(), frame.word(&bus.bits))).collect()
        };
        let (mut wanted, found): (Vec<_>, FxHashMap<_, _>) = (outputs(source), outputs(hardened).into_iter().collect());
        // An output with no enable is always driven.
        let has_enable =
            |name: &String| name.contains(' ') || source.0.logic.port(&format!("{name}{ENABLE}")).is_some();
        let always = wanted.iter().filter(|(name, _)| !has_enable(name));
        let always: Vec<_> =
            always.map(|(name, bits)| (format!("{name}{ENABLE}"), vec![Lit::TRUE; bits.len()])).collect();
        wanted.extend(always);
        for (name, bits) in wanted {
            for (name, _) in names.standing_for(&name).into_iter().filter(|(_, lane)| lane.is_none() || *lane != rogue)
            {
                let absent = if name.ends_with(ENABLE) { vec![Lit::TRUE; bits.len()] } else { Vec::new() };
                let own = found.get(&name).unwrap_or(&absent);
                self.require(own.len() == bits.len(), || format!("the width of the output {name}"));
                bits.iter().zip(own).for_each(|(&a, &b)| self.claim([a, b], || format!("the output {name}")));
            }
        }
    }

    fn claim_clocks(&mut self, clocks: [Option<Lit>; 2], subject: impl Fn() -> String) {
        self.claim(clocks.map(|clock| clock.unwrap_or(Lit::FALSE)), || format!("the clock of {}", subject()));
    }

    fn claim_alike(&mut self, a: Behaviour, b: Behaviour, subject: impl Fn() -> String) {
        self.claim_clocks([a.clock, b.clock], &subject);
        self.claim([a.initial, b.initial], || format!("the initial value of {}", subject()));
        self.claim([a.settled, b.settled], || format!("the asynchronous reset of {}", subject()));
        self.claim([a.next, b.next], subject);
    }

    fn claim_term(&mut self, term: &Term, wanted: Behaviour, subject: &str) {
        let mut part = |pick: fn(&Behaviour) -> Lit| {
            value(term, &mut self.symbols.aig, &|name| self.behaviours.get(name).map(pick)).unwrap_or(!pick(&wanted))
        };
        let (initial, settled, next) = (part(|own| own.initial), part(|own| own.settled), part(|own| own.next));
        self.claim_alike(wanted, Behaviour { initial, settled, next, ..wanted }, || subject.into());
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match term {
                Term::Register(name) => {
                    self.claim_clocks([wanted.clock, self.behaviours[name].clock], || subject.into())
                }
                Term::And(terms) | Term::Or(terms) => pending.extend(terms),
                Term::Constant(_) => {}
            }
        }
    }

    /// They start alike, and any word is alike after any of their clocks have had an edge.
    fn claim_memories(&mut self, key: &str, memories: [(&Memory, &Frame); 2]) {
        let subject = || format!("the memory {}", memories[1].0.origin.name);
        let [a, b] = memories.map(|(memory, _)| memory);
        let start = |memory: &Memory| memory.initial.iter().map(|&bit| bit == Some(true)).collect::<Vec<bool>>();
        let is_alike = (a.width, a.words, a.first) == (b.width, b.words, b.first) && start(a) == start(b);
        self.require(is_alike, || format!("the size or the initial contents of {}", subject()));
        if !is_alike {
            return;
        }
        let address: Vec<Lit> =
            (0..address_width(a)).map(|place| self.symbols.bit(format!("address {key}"), place)).collect();
        let before = self.symbols.word(key.into(), a, &address);
        let aig = &mut self.symbols.aig;
        let [plain, own] = memories.map(|(memory, frame)| {
            let mut writes = Vec::new();
            for port in &memory.writes {
                let tick = *self.ticks.entry(frame.clock(port.edge)).or_insert_with(|| aig.input());
                let enables = port.enables.iter().map(|&enable| aig.and(tick, frame.at(enable))).collect();
                writes.push(Write { address: frame.word(&port.address), data: frame.word(&port.data), enables });
            }
            Write::all_applied(&writes, aig, &address, before.clone())
        });
        let [is_before, is_within] =
            [0, a.words as u128].map(|offset| is_below(aig, &address, u128::from(a.first) + offset));
        let is_word = aig.and(!is_before, is_within);
        for pair in plain.into_iter().zip(own) {
            let pair = [pair.0, pair.1].map(|lit| self.symbols.aig.and(is_word, lit));
            self.claim(pair, subject);
        }
    }

    fn decide(self, engine: &Engine) -> Outcome {
        let (aig, pairs): (_, Vec<[Lit; 2]>) = (&self.symbols.aig, self.claims.iter().map(|claim| claim.0).collect());
        let at = |verdict, place: Option<usize>| Outcome {
            verdict,
            subject: place.map(|place| self.claims[place].1.clone()).unwrap_or_default(),
        };
        if pairs.is_empty() {
            return at(Verdict::Pass, None);
        }
        match engine.sample(aig, &pairs).map_or_else(|| engine.compare(aig, &pairs), Answer::Differ) {
            Answer::Differ(inputs) => {
                let values = aig.simulate(&inputs.into_iter().map(u64::from).collect::<Vec<u64>>());
                at(Verdict::Fail, pairs.iter().position(|[a, b]| (a.lanes(&values) ^ b.lanes(&values)) & 1 == 1))
            }
            Answer::Equal(evidence) => match evidence.iter().position(Option::is_none) {
                None => at(Verdict::Pass, None),
                open => at(Verdict::Inconclusive, open),
            },
        }
    }
}

fn is_below(aig: &mut Aig, word: &[Lit], limit: u128) -> Lit {
    let step = |is_below, (place, &bit): (usize, &Lit)| {
        if limit >> place & 1 == 1 { aig.or(!bit, is_below) } else { aig.and(!bit, is_below) }
    };
    if limit >> word.len() != 0 { Lit::TRUE } else { word.iter().enumerate().fold(Lit::FALSE, step) }
}
