//! One copy: all that is triplicated, with a port wherever a signal enters or leaves it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::dataflow::{Bit, Dataflow, Direction, Gate, Node, Port, Write};
use crate::emit::dataflow::flattened;
use crate::harden::options::{Options, Ports};
use crate::harden::singles::Singles;

/// Fewer voters than this are not worth a module of their own.
const LEAST_SHARED: usize = 8;

pub struct Copy {
    pub design: Dataflow,
    /// What each of its ports is for.
    pub roles: Vec<Role>,
    names: FxHashSet<String>,
}

pub enum Role {
    /// It takes these bits of the design.
    Takes(Vec<Bit>),
    /// It gives these bits of the design, or constants in the place of those that are not triplicated.
    Gives(Vec<Bit>),
    /// It shows the other copies what to vote on.
    Shows,
    /// It shows what the voters outside the copies need for these votes of the design.
    Offers(Vec<Bit>),
    /// It takes the port with this index, from the copy that is so many further on.
    Peer { port: usize, distance: usize },
}

pub fn cut_out(design: &Dataflow, singles: &Singles, name: String, options: &Options) -> Copy {
    let mut copy = Copy {
        design: design.clone(),
        roles: Vec::new(),
        names: design.ports.iter().map(|port| port.name.clone()).collect(),
    };
    let own = &mut copy.design;
    (own.name, own.ports, own.black_boxes, own.parameters) = (name, Vec::new(), Vec::new(), Vec::new());
    let single_bits: Vec<Bit> =
        design.bits().filter(|&bit| design.plain(bit) == bit && singles.hold(design, bit)).collect();
    single_bits.iter().for_each(|&bit| own.replace(bit, Node::Input));

    for port in design.ports.iter().filter(|port| !port.read.is_empty()) {
        copy.take(Port { range: port.range, ..Port::new(&port.name, Direction::Input) }, port.read.clone());
    }
    let shared = if options.ports == Ports::Single { shared_votes(design, singles) } else { FxHashSet::default() };
    let is_given = |bit: Bit| singles.is_copied(design, bit) && !shared.contains(&bit);
    let mut give = |name: String, bits: &[Bit], is_voted_outside: bool| {
        let bits: Vec<Bit> = bits.iter().map(|&bit| if is_given(bit) { bit } else { Bit::ZERO }).collect();
        // To vote on votes would only add delay.
        let unvoted = |&bit: &Bit| match *design.node(bit) {
            Node::Voted(own, _) if is_voted_outside => own,
            _ => bit,
        };
        if bits.iter().any(|&bit| bit != Bit::ZERO) {
            let port =
                Port { driven: bits.iter().map(unvoted).collect(), ..Port::new(copy.fresh(&name), Direction::Output) };
            copy.add(port, Role::Gives(bits));
        }
    };
    for port in &design.ports {
        give(format!("{}_out", port.name), &port.driven, options.ports == Ports::Single);
        give(format!("{}_enable", port.name), &port.enables, options.ports == Ports::Single);
    }
    let pins = || {
        design
            .black_boxes
            .iter()
            .flat_map(|black_box| black_box.pins.iter().map(|pin| (format!("{}_{}", black_box.name, pin.name), pin)))
    };
    pins().for_each(|(name, pin)| give(name, &pin.driven, true));
    give("to_single".into(), &read_by_singles(design, singles), true);

    // What only the shared voters read must count as live.
    copy.design.ports.push(Port { driven: shared.iter().copied().collect(), ..Port::new("", Direction::Output) });
    let (live, _) = copy.design.live();
    copy.design.ports.pop();
    let from_singles = single_bits.into_iter().filter(|bit| live[bit.index()]).collect();
    for (name, bits) in pins().map(|(name, pin)| (name, pin.read.clone())).chain([("from_single".into(), from_singles)])
    {
        if bits.iter().any(|bit: &Bit| live[bit.index()]) {
            let port = Port::new(copy.fresh(&name), Direction::Input);
            copy.take(port, bits);
        }
    }
    copy.connect_voters(&live, &shared);
    copy
}

/// The votes that both the copies and an output need. Their voters stand outside the copies, so three do for four.
fn shared_votes(design: &Dataflow, singles: &Singles) -> FxHashSet<Bit> {
    let readers = design.readers();
    let is_shared = |bit: &Bit| {
        let inside = readers[bit.index()].iter().flatten().filter(|&&reader| singles.is_copied(design, reader));
        let nodes: Vec<&Node> = inside.map(|&reader| design.node(reader)).collect();
        // Outside its copy, a voter no longer inverts for free.
        let needs_inverter = nodes.iter().any(|node| matches!(node, Node::Gate(Gate::Not, ..)))
            && !nodes.iter().any(|node| matches!(node, Node::Result(..)));
        matches!(design.node(*bit), Node::Voted(..)) && !nodes.is_empty() && !needs_inverter
    };
    let shared: FxHashSet<Bit> = design.outgoing().filter(is_shared).collect();
    if shared.len() < LEAST_SHARED { FxHashSet::default() } else { shared }
}

/// The triplicated bits that logic in single instances reads.
fn read_by_singles(design: &Dataflow, singles: &Singles) -> Vec<Bit> {
    let ((live_bits, live_memories), mut pins) = (design.live(), Vec::new());
    for bit in design.bits().filter(|&bit| live_bits[bit.index()] && singles.hold(design, bit)) {
        design.push_all_pins(bit, &mut pins);
    }
    for (memory, is_live) in design.memories.iter().zip(live_memories) {
        if is_live && singles.hold_variable(design, memory.variable) {
            pins.extend(memory.writes.iter().flat_map(Write::all_pins));
        }
    }
    pins.retain(|&pin| singles.is_copied(design, pin));
    pins.sort();
    pins.into_iter().collect::<IndexSet<Bit>>().into_iter().collect()
}

impl Copy {
    fn fresh(&mut self, wanted: &str) -> String {
        let mut name = flattened(wanted);
        while !self.names.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    fn add(&mut self, port: Port, role: Role) {
        self.design.ports.push(port);
        self.roles.push(role);
    }

    fn take(&mut self, port: Port, bits: Vec<Bit>) {
        self.add(Port { read: bits.clone(), ..port }, Role::Takes(bits));
    }

    fn connect_voters(&mut self, live: &[bool], shared: &FxHashSet<Bit>) {
        let mut votes = IndexMap::<(usize, bool), Vec<(Bit, Bit)>>::new();
        for bit in self.design.bits().filter(|bit| live[bit.index()]) {
            if let Node::Voted(own, variable) = *self.design.node(bit) {
                votes.entry((variable, shared.contains(&bit))).or_default().push((bit, own));
            }
        }
        votes.sort_by_cached_key(|&(variable, _), _| self.design.variables[variable].name.clone());
        let mut names = Vec::new();
        for ((variable, is_shared), mut bits) in votes {
            bits.sort_by_key(|&(_, own)| {
                if let Node::Stored(flop) = *self.design.node(own) { self.design.flops[flop].place } else { 0 }
            });
            let (voted, own): (Vec<Bit>, Vec<Bit>) = bits.into_iter().unzip();
            let (name, port) = (self.design.variables[variable].name.clone(), self.design.ports.len());
            let shown =
                Port { driven: own.clone(), ..Port::new(self.fresh(&format!("{name}_own")), Direction::Output) };
            if is_shared {
                self.add(shown, Role::Offers(voted.clone()));
                voted.iter().for_each(|&bit| self.design.replace(bit, Node::Input));
                let taken = Port::new(self.fresh(&format!("{name}_voted")), Direction::Input);
                self.take(taken, voted);
                continue;
            }
            self.add(shown, Role::Shows);
            let peers = [1, 2].map(|distance| {
                let read: Vec<Bit> = own.iter().map(|_| self.design.add(Node::Input)).collect();
                let taken = Port {
                    read: read.clone(),
                    ..Port::new(self.fresh(&format!("{name}_peer{distance}")), Direction::Input)
                };
                self.add(taken, Role::Peer { port, distance });
                read
            });
            let owner = self.design.owner_for(variable);
            for (place, &bit) in voted.iter().enumerate() {
                self.design.replace(
                    bit,
                    Node::Gate(Gate::Majority, vec![own[place], peers[0][place], peers[1][place]], owner),
                );
            }
            names.push((format!("{name}_voted"), voted));
        }
        self.design.signals.splice(0..0, names);
    }
}
