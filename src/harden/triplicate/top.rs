//! The top: three copies, what stays single, and the voters before that and before the outputs.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::copy::{Copy, Role};
use super::flags::add_flags;
use crate::dataflow::{Bit, BlackBox, Cones, Dataflow, Direction, Gate, Node, Owner, Port};
use crate::design::import::PortMarks;
use crate::error::{Result, refuse, shown};
use crate::harden::options::{LANES, Options, Ports};
use crate::harden::singles::{Singles, place};

struct Top {
    design: Dataflow,
    /// For a bit of the design that stands three times, those three. The bit itself is their vote.
    lanes: FxHashMap<Bit, [Bit; 3]>,
    /// The inputs of every voter, by what is voted.
    voted: IndexMap<Bit, [Bit; 3]>,
}

pub fn around(copy: &Copy, design: &Dataflow, singles: &Singles, name: &str, options: &Options) -> Result<Dataflow> {
    let mut top = Top { design: design.clone(), lanes: FxHashMap::default(), voted: IndexMap::new() };
    top.design.name = name.into();
    top.design.signals.retain(|(_, bits)| bits.iter().any(|&bit| singles.hold(design, bit)));
    if options.ports == Ports::Triple {
        top.triple_inputs(design)?;
    }
    let (mut outputs, mut offered): (Vec<Vec<[Bit; 3]>>, _) = (Vec::new(), Vec::new());
    for (port, role) in copy.design.ports.iter().zip(&copy.roles) {
        outputs.push(top.new_inputs(port.driven.len()));
        let triples = &outputs[outputs.len() - 1];
        match role {
            Role::Gives(bits) => top.vote(&port.name, bits, triples),
            Role::Offers(bits) => offered.extend(bits.iter().copied().zip(triples.iter().copied())),
            _ => {}
        }
        if matches!(role, Role::Shows | Role::Offers(_)) {
            top.voted.extend(port.driven.iter().copied().zip(triples.iter().copied()));
        }
    }
    let voters = top.shared_voters(&offered, name);
    for (lane, letter) in LANES.iter().enumerate() {
        let column = |port: usize, lane: usize| outputs[port].iter().map(|triple| triple[lane % 3]).collect();
        let pin = |(index, (port, role)): (usize, (&Port, &Role))| {
            let driven = match role {
                Role::Takes(bits) => top.in_lane(lane, bits),
                &Role::Peer { port, distance } => column(port, lane + distance),
                _ => Vec::new(),
            };
            Port { read: column(index, lane), driven, ..Port::new(&port.name, port.direction) }
        };
        let pins = copy.design.ports.iter().zip(&copy.roles).enumerate().map(pin).collect();
        let (name, module) = (format!("copy_{letter}"), copy.design.name.clone());
        top.design.black_boxes.push(BlackBox { name, module, source: String::new(), parameters: Vec::new(), pins });
    }
    top.design.black_boxes.extend(voters);
    if options.ports == Ports::Triple {
        top.design.ports = design.ports.iter().flat_map(|port| top.tripled(port)).collect();
    }
    let triples = top.inputs_of_voters(design);
    add_flags(&mut top.design, &triples, &options.flags);
    Ok(top.design)
}

impl Top {
    fn new_inputs(&mut self, width: usize) -> Vec<[Bit; 3]> {
        (0..width).map(|_| LANES.map(|_| self.design.add(Node::Input))).collect()
    }

    fn vote(&mut self, name: &str, bits: &[Bit], triples: &[[Bit; 3]]) {
        self.design.owners.push(Owner::default());
        let (owner, mut voted) = (self.design.owners.len() - 1, Vec::new());
        for (&bit, &triple) in bits.iter().zip(triples).filter(|(bit, _)| bit.as_constant().is_none()) {
            if *self.lanes.entry(bit).or_insert(triple) == triple {
                self.design.replace(bit, Node::Gate(Gate::Majority, triple.to_vec(), owner));
                voted.push(bit);
            }
        }
        self.design.signals.insert(0, (format!("{name}_voted"), voted));
    }

    /// One instance for each copy, or none. The first also drives the outputs.
    fn shared_voters(&mut self, offered: &[(Bit, [Bit; 3])], name: &str) -> Vec<BlackBox> {
        let votes = self.new_inputs(offered.len());
        for (&(bit, _), &triple) in offered.iter().zip(&votes) {
            self.lanes.insert(bit, triple);
            self.design.replace(bit, Node::Same(triple[0]));
        }
        let instance = |(lane, letter): (usize, &&str)| {
            let input = |(from, name): (usize, &&str)| Port {
                driven: offered.iter().map(|(_, triple)| triple[from]).collect(),
                ..Port::new(*name, Direction::Input)
            };
            let read = votes.iter().map(|triple| triple[lane]).collect();
            BlackBox {
                name: format!("voters_{letter}"),
                module: format!("{name}_voters"),
                source: String::new(),
                parameters: Vec::new(),
                pins: LANES
                    .iter()
                    .enumerate()
                    .map(input)
                    .chain([Port { read, ..Port::new("vote", Direction::Output) }])
                    .collect(),
            }
        };
        LANES.iter().enumerate().filter(|_| !offered.is_empty()).map(instance).collect()
    }

    fn in_lane(&self, lane: usize, bits: &[Bit]) -> Vec<Bit> {
        bits.iter().map(|bit| self.lanes.get(bit).map_or(*bit, |triple| triple[lane])).collect()
    }

    /// What stays single takes the vote of the three, but a clock from the first of them.
    fn triple_inputs(&mut self, design: &Dataflow) -> Result<()> {
        let flops = design.flops.iter().filter_map(|flop| flop.clock());
        let writes = design.memories.iter().flat_map(|memory| &memory.writes).map(|port| port.clock);
        let mut roots: Vec<Bit> = flops.chain(writes).map(|clock| clock.bit).collect();
        let is_named_as_clock =
            |port: &&Port| ["clk", "clock", "xtal", "osc"].iter().any(|word| port.name.to_lowercase().contains(word));
        for black_box in &design.black_boxes {
            if let Some(pin) = black_box.pins.iter().find(|pin| pin.direction == Direction::Inout) {
                refuse!(
                    "{}`{}` stays single and has the inout pin `{}`, which cannot be joined to three ports. Use --ports single, or put the pads around the hardened module",
                    place(&black_box.source),
                    shown(&black_box.name),
                    shown(&pin.name)
                );
            }
            roots.extend(black_box.pins.iter().filter(is_named_as_clock).flat_map(|pin| &pin.driven));
        }
        roots.extend(design.ports.iter().filter(is_named_as_clock).flat_map(|port| &port.read));
        let mut clocks = FxHashSet::default();
        Cones::new(design).walk(design, roots, |bit| clocks.insert(bit));
        for port in &design.ports {
            let triples = self.new_inputs(port.read.len());
            self.vote(&port.name, &port.read, &triples);
            for (&bit, triple) in port.read.iter().zip(triples).filter(|(bit, _)| clocks.contains(bit)) {
                self.design.replace(bit, Node::Same(triple[0]));
            }
        }
        Ok(())
    }

    fn tripled(&self, port: &Port) -> [Port; 3] {
        let original = port.name.replace(|letter: char| !letter.is_ascii_graphic() || "\"\\".contains(letter), "_");
        std::array::from_fn(|lane| Port {
            name: format!("{}_{}", port.name, LANES[lane]),
            read: self.in_lane(lane, &port.read),
            driven: self.in_lane(lane, &port.driven),
            enables: self.in_lane(lane, &port.enables),
            attributes: vec![(PortMarks::COPY_OF.into(), format!("\"{original}\""))],
            ..port.clone()
        })
    }

    /// Those inside the copies and those here. Voters on the same three bits count once.
    fn inputs_of_voters(&mut self, design: &Dataflow) -> Vec<[Bit; 3]> {
        let (live, _) = self.design.live();
        for bit in design.bits().filter(|bit| live[bit.index()]) {
            if let (Node::Gate(Gate::Majority, ..), Some(&triple)) = (self.design.node(bit), self.lanes.get(&bit)) {
                let own = if let Node::Voted(own, _) = *design.node(bit) { own } else { bit };
                self.voted.entry(own).or_insert(triple);
            }
        }
        self.voted.values().copied().collect()
    }
}
