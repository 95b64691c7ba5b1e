//! One copy: all that is triplicated, with a port wherever a signal enters or leaves it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::dataflow::{Bit, Dataflow, Direction, Gate, Node, Port, Write};
use crate::emit::dataflow::flattened;
use crate::harden::options::{Options, Ports};
use crate::harden::singles::Singles;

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
    let mut give = |name: String, bits: &[Bit], is_voted_outside: bool| {
        let bits: Vec<Bit> =
            bits.iter().map(|&bit| if singles.is_copied(design, bit) { bit } else { Bit::ZERO }).collect();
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

    let (live, _) = copy.design.live();
    let from_singles = single_bits.into_iter().filter(|bit| live[bit.index()]).collect();
    for (name, bits) in pins().map(|(name, pin)| (name, pin.read.clone())).chain([("from_single".into(), from_singles)])
    {
        if bits.iter().any(|bit: &Bit| live[bit.index()]) {
            let port = Port::new(copy.fresh(&name), Direction::Input);
            copy.take(port, bits);
        }
    }
    copy.connect_voters(&live);
    copy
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

    fn connect_voters(&mut self, live: &[bool]) {
        let mut votes = IndexMap::<usize, Vec<(Bit, Bit)>>::new();
        for bit in self.design.bits().filter(|bit| live[bit.index()]) {
            if let Node::Voted(own, variable) = *self.design.node(bit) {
                votes.entry(variable).or_default().push((bit, own));
            }
        }
        votes.sort_by_cached_key(|&variable, _| self.design.variables[variable].name.clone());
        let mut names = Vec::new();
        for (variable, mut bits) in votes {
            bits.sort_by_key(|&(_, own)| {
                if let Node::Stored(flop) = *self.design.node(own) { self.design.flops[flop].place } else { 0 }
            });
            let (voted, own): (Vec<Bit>, Vec<Bit>) = bits.into_iter().unzip();
            let (name, port) = (self.design.variables[variable].name.clone(), self.design.ports.len());
            let shown =
                Port { driven: own.clone(), ..Port::new(self.fresh(&format!("{name}_own")), Direction::Output) };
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
