//! What an upset really does, by going through every state. It shares nothing with the analysis.
//!
//! One thing happens at a time: the data inputs change, or some clocks do, or a bit flips.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::gates::{Edge, Element, Net, Schematic, lanes};
use crate::upsets::analysis::{Ending, LONG_STAY, Run, Site};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Truth {
    Escapes,
    Stays,
    /// Within this many rounds, in each of which every clock input has each of its active edges.
    Heals(usize),
}

/// At rest. Each field has a bit for each of its kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    inputs: u64,
    /// The registers, and then the memories.
    stored: u64,
    /// The level of the clock of each edge.
    clocks: u64,
    outputs: u64,
}

pub struct Machine<'a> {
    design: &'a Schematic,
    elements: Vec<Element<'a>>,
    edges: Vec<Edge>,
    /// The edges of inputs, those of them that are rising, and the inputs that are clocks.
    counted: u64,
    rising: u64,
    clock_inputs: u64,
    settled: FxHashMap<State, State>,
    reachable: Vec<State>,
}

fn number(bits: impl Iterator<Item = bool>) -> u64 {
    bits.enumerate().map(|(place, bit)| u64::from(bit) << place).sum()
}

impl<'a> Machine<'a> {
    pub fn new(design: &'a Schematic) -> Self {
        let (edges, inputs) = (design.edges(), || design.logic.input_nets());
        let mut machine = Self {
            design,
            elements: design.elements(),
            counted: number(edges.iter().map(|edge| inputs().any(|net| net == edge.clock))),
            rising: number(edges.iter().map(|edge| edge.rising)),
            clock_inputs: number(inputs().map(|net| edges.iter().any(|edge| edge.clock == net))),
            edges,
            settled: FxHashMap::default(),
            reachable: Vec::new(),
        };
        let starts = machine.changes().into_iter().filter(|change| change & machine.clock_inputs == 0);
        let mut states: IndexSet<State> =
            starts.collect::<Vec<u64>>().into_iter().map(|inputs| machine.power_up(inputs)).collect();
        let mut done = 0;
        while let Some(&state) = states.get_index(done) {
            states.extend(machine.changes().into_iter().map(|change| machine.driven(state, state.inputs ^ change)));
            done += 1;
        }
        Self { reachable: states.into_iter().collect(), ..machine }
    }

    /// Which inputs may change together.
    fn changes(&self) -> Vec<u64> {
        let is_read = self.design.read_as_data();
        let data = number(self.design.logic.input_nets().map(|net| is_read[net.index()]));
        (0..=data | self.clock_inputs)
            .filter(|change| change & !data == 0 || change & !self.clock_inputs == 0)
            .collect()
    }

    fn places(&self, site: Site) -> std::ops::Range<usize> {
        match site {
            Site::Register(register) => register..register + 1,
            Site::Memory(memory) => {
                let size = |memories: usize| {
                    self.design.memories[..memories].iter().map(|memory| memory.initial.len()).sum::<usize>()
                };
                self.design.registers.len() + size(memory)..self.design.registers.len() + size(memory + 1)
            }
        }
    }

    fn first_place(&self, memory: usize, address: &[Net], nets: &[bool]) -> Option<usize> {
        let word = self.design.memories[memory].word_at(number(address.iter().map(|net| nets[net.index()])))?;
        Some(self.places(Site::Memory(memory)).start + word * self.design.memories[memory].width)
    }

    fn nets(&self, State { inputs, stored, .. }: State) -> Vec<bool> {
        let mut nets = vec![false; self.design.logic.net_count()];
        nets[Net::ONE.index()] = true;
        self.design
            .logic
            .input_nets()
            .enumerate()
            .for_each(|(place, net)| nets[net.index()] = inputs >> place & 1 == 1);
        self.design
            .registers
            .iter()
            .enumerate()
            .for_each(|(place, bit)| nets[bit.q.index()] = stored >> place & 1 == 1);
        for element in &self.elements {
            match *element {
                Element::Gate(net, kind, pins) => {
                    nets[net.index()] = kind.evaluate(pins.len(), |pin| lanes(nets[pins[pin].index()])) != 0
                }
                Element::Read(memory, port) => {
                    let word = self.first_place(memory, &port.address, &nets).map_or(0, |place| stored >> place);
                    port.data.iter().enumerate().for_each(|(place, net)| nets[net.index()] = word >> place & 1 == 1);
                }
            }
        }
        nets
    }

    fn clock_levels(&self, nets: &[bool]) -> u64 {
        number(self.edges.iter().map(|edge| nets[edge.clock.index()]))
    }

    fn fired(&self, before: u64, after: u64) -> u64 {
        (before ^ after) & !(after ^ self.rising)
    }

    fn power_up(&mut self, inputs: u64) -> State {
        let words = self.design.memories.iter().flat_map(|memory| memory.initial.iter().copied());
        let stored =
            number(self.design.registers.iter().map(|bit| bit.initial).chain(words).map(|bit| bit == Some(true)));
        let state = State { inputs, stored, clocks: 0, outputs: 0 };
        self.settle(State { clocks: self.clock_levels(&self.nets(state)), ..state })
    }

    fn driven(&mut self, state: State, inputs: u64) -> State {
        self.settle(State { inputs, ..state })
    }

    fn flipped(&mut self, state: State, place: usize) -> State {
        self.settle(State { stored: state.stored ^ 1 << place, ..state })
    }

    fn settle(&mut self, state: State) -> State {
        if let Some(&settled) = self.settled.get(&state) {
            return settled;
        }
        let nets = self.nets(state);
        let (clocks, mut stored, level) = (self.clock_levels(&nets), state.stored, |net: Net| nets[net.index()]);
        let has_fired =
            |edge: Edge| self.fired(state.clocks, clocks) & number(self.edges.iter().map(|&one| one == edge)) != 0;
        let mut store = |place: usize, net: Net| stored = stored & !(1 << place) | u64::from(level(net)) << place;
        for (place, register) in self.design.registers.iter().enumerate() {
            register.clocked.iter().filter(|clocked| has_fired(clocked.0)).for_each(|clocked| store(place, clocked.1));
            register.load.iter().filter(|load| level(load.when)).for_each(|load| store(place, load.value));
        }
        for (index, memory) in self.design.memories.iter().enumerate() {
            for port in memory.writes.iter().filter(|port| has_fired(port.edge)) {
                let Some(first) = self.first_place(index, &port.address, &nets) else { continue };
                (0..memory.width)
                    .filter(|&bit| level(port.enables[bit]))
                    .for_each(|bit| store(first + bit, port.data[bit]));
            }
        }
        let outputs = number(self.design.logic.outputs.iter().flat_map(|bus| &bus.bits).map(|&net| level(net)));
        let next = State { stored, clocks, outputs, ..state };
        let settled = if stored == state.stored { next } else { self.settle(next) };
        self.settled.insert(state, settled);
        settled
    }

    /// There is one port, or three of which one may be wrong.
    fn fails(&self, right: State, upset: State) -> bool {
        let (ports, wrong) = (&self.design.logic.outputs, right.outputs ^ upset.outputs);
        let width = ports[0].bits.len();
        wrong != 0
            && 2 * (0..ports.len()).filter(|port| wrong >> (port * width) & ((1 << width) - 1) != 0).count()
                > ports.len()
    }

    /// The edges seen so far in a round, after a change; and whether that ends the round.
    fn round(&self, seen: u64, before: State, after: State) -> (u64, bool) {
        let seen = seen | self.fired(before.clocks, after.clocks) & self.counted;
        if seen == self.counted { (0, true) } else { (seen, false) }
    }

    pub fn truth(&mut self, site: Site) -> Truth {
        let (mut nodes, changes) = (IndexSet::<_, FxBuildHasher>::default(), self.changes());
        for (state, place) in self
            .places(site)
            .flat_map(|place| self.reachable.clone().into_iter().map(move |state| (state, place)))
            .collect::<Vec<_>>()
        {
            let upset = self.flipped(state, place);
            nodes.extend((upset != state).then_some((state, upset, 0)));
        }
        let mut moves: Vec<Vec<(usize, bool)>> = Vec::new();
        while let Some(&(right, upset, seen)) = nodes.get_index(moves.len()) {
            if self.fails(right, upset) {
                return Truth::Escapes;
            }
            let step = |change: &u64| {
                let [next, wrong] = [right, upset].map(|state| self.driven(state, right.inputs ^ change));
                let (seen, ends_round) = self.round(seen, right, next);
                (next != wrong).then(|| (nodes.insert_full((next, wrong, seen)).0, ends_round))
            };
            moves.push(changes.iter().filter_map(step).collect());
        }
        // Keep the nodes that an error can be in after one more round, until none is left or none drops out.
        let mut left: Vec<usize> = (0..moves.len()).collect();
        for rounds in 1.. {
            let ends = left.iter().flat_map(|&node| &moves[node]).filter(|step| step.1);
            let (mut pending, mut is_left): (Vec<usize>, _) =
                (ends.map(|step| step.0).collect(), vec![false; moves.len()]);
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut is_left[node], true) {
                    pending.extend(moves[node].iter().map(|step| step.0));
                }
            }
            let later: Vec<usize> = (0..moves.len()).filter(|&node| is_left[node]).collect();
            if later.is_empty() {
                return Truth::Heals(rounds);
            } else if std::mem::replace(&mut left, later) == left {
                break;
            }
        }
        Truth::Stays
    }

    /// Whether the run ends as it is said to.
    pub fn replays(&mut self, site: Site, run: &Run, ending: &Ending) -> bool {
        let mut right = self.power_up(number(run.steps[0].iter().copied()));
        let (mut upset, mut seen, mut rounds) = (right, 0, 0);
        for (step, levels) in run.steps.iter().enumerate() {
            let (before, inputs) = (right, number(levels.iter().copied()));
            let change = inputs ^ before.inputs;
            assert!(change & self.clock_inputs == 0 || change & !self.clock_inputs == 0, "a clock races with data");
            (right, upset) = (self.driven(right, inputs), self.driven(upset, inputs));
            if step == run.upset_after {
                upset = self.flipped(upset, self.places(site).start + run.place);
            } else if step > run.upset_after {
                let round = self.round(seen, before, right);
                (seen, rounds) = (round.0, rounds + usize::from(round.1));
            }
        }
        let is_wrong = |site: &Site| self.places(*site).any(|place| (right.stored ^ upset.stored) >> place & 1 == 1);
        match ending {
            Ending::Output(_) => self.fails(right, upset),
            Ending::Stored(sites) => rounds >= LONG_STAY && !sites.is_empty() && sites.iter().all(is_wrong),
        }
    }
}
