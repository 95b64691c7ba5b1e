//! Small random designs, and triplication with any voter or copy left out.

use fastrand::Rng;

use crate::gates::{
    Bus, Edge, Element, Kind, Load, Memory, Net, Netlist, Origin, ReadPort, Register, Schematic, WritePort,
};
use crate::upsets::analysis::{Ports, Subject};

/// What triplication asks as it goes. A net is one of the plain design.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Choice {
    /// Whether this copy reads a stored bit without a voter, in one of the places where it is read.
    Unvoted(Net, usize),
    UnvotedOutput(Net),
    /// Whether this copy of a flip-flop is only a wire from the first.
    Merged(Net, usize),
    Inverted,
    /// Whether a gate of one copy is built wrong.
    Slip,
    ThreePorts,
}

pub fn blank(clocks: usize, data: usize) -> (Schematic, Vec<Net>, Vec<Net>) {
    let mut logic = Netlist::new("sample");
    let nets: Vec<Net> = (0..clocks + data).map(|_| logic.source()).collect();
    logic.inputs = nets.iter().enumerate().map(|(index, &net)| bus(&format!("i{index}"), vec![net])).collect();
    (Schematic { logic, registers: Vec::new(), memories: Vec::new() }, nets[..clocks].into(), nets[clocks..].into())
}

pub fn bus(name: &str, bits: Vec<Net>) -> Bus {
    Bus { name: name.into(), is_vector: bits.len() > 1, bits }
}

pub fn flip_flop(name: &str, q: Net, clock: Net, d: Net) -> Register {
    let origin = Origin { name: name.into(), source: String::new() };
    Register { q, clocked: Some((Edge { clock, rising: true }, d)), load: None, initial: None, origin, index: None }
}

pub fn random_subject(seed: u64) -> Option<Subject> {
    let mut rng = Rng::with_seed(seed);
    let plain = random_plain(&mut rng);
    let (unvoted, flawed) = ([0.0, 0.15, 0.5, 0.9][rng.usize(..4)], [0.0, 0.0, 0.1][rng.usize(..3)]);
    let triple = triplicated(&plain, &mut |choice| {
        rng.f32()
            < match choice {
                Choice::Unvoted(..) => unvoted,
                Choice::UnvotedOutput(_) | Choice::Merged(..) => flawed,
                Choice::Slip => flawed / 3.0,
                Choice::Inverted | Choice::ThreePorts => 0.2,
            }
    });
    let names: Vec<String> = triple.logic.outputs.iter().map(|bus| bus.name.clone()).collect();
    let ports = Ports { copies: (names.len() == 3).then_some(names).into_iter().collect(), ignored: Vec::new() };
    Some(Subject::new(&triple, &ports).unwrap()).filter(|subject| subject.sites().next().is_some())
}

fn random_gate(logic: &mut Netlist, rng: &mut Rng, pool: &[Net]) -> Net {
    // The last is the likeliest, which makes pipelines.
    let pins = [0; 3].map(|_| if rng.u8(..3) == 0 { pool[pool.len() - 1] } else { pool[rng.usize(..pool.len())] });
    match rng.u8(..8) {
        0 | 1 => pins[0],
        2 => logic.gate(Kind::Nand, &pins[..2]),
        3 => logic.gate(Kind::And, &pins[..2]),
        4 => logic.gate(Kind::Xor, &pins[..2]),
        5 => logic.gate(Kind::Mux, &pins),
        _ => logic.gate(Kind::Lut(rng.u64(1..255)), &pins),
    }
}

fn random_plain(rng: &mut Rng) -> Schematic {
    let (mut plain, clocks, mut pool) = blank(2, 2);
    let (has_memory, has_many_edges, is_asynchronous) = (rng.u8(..3) == 0, rng.u8(..4) == 0, rng.u8(..3) == 0);
    let edge = |rng: &mut Rng| match has_many_edges {
        true => Edge { clock: clocks[rng.usize(..2)], rising: rng.bool() },
        false => Edge { clock: clocks[0], rising: true },
    };
    let logic = &mut plain.logic;
    let count = rng.usize(2..=4) - usize::from(has_memory) - usize::from(has_many_edges && !has_memory);
    pool.extend((0..count).map(|_| logic.source()));
    let stored = pool[2..].to_vec();
    let scrubber = (has_memory && rng.bool()).then_some(stored[0]);
    if has_memory {
        let edges = [edge(rng), edge(rng)];
        plain.memories.push(random_memory(logic, rng, &pool, edges, scrubber));
        pool.extend(&plain.memories[0].reads[0].data);
    }
    for (index, &q) in stored.iter().enumerate() {
        let earlier = &pool[..2 + index];
        let sources = if rng.bool() { earlier } else { &pool };
        let (mut d, mut edge, mut load) = (random_gate(logic, rng, sources), edge(rng), None);
        match rng.u8(..6) {
            _ if scrubber == Some(q) => d = logic.not(q),
            0 | 1 => d = logic.gate(Kind::Mux, &[pool[rng.usize(..pool.len())], d, q]),
            2 => d = logic.gate(Kind::Mux, &[pool[0], Net::constant(rng.bool()), d]),
            _ => {}
        }
        let style = if is_asynchronous { rng.u8(..8) } else { 7 };
        match style {
            0 | 1 => load = Some(Load { when: pool[0], value: Net::constant(rng.bool()) }),
            2 | 3 => {
                load = Some(Load { when: random_gate(logic, rng, earlier), value: earlier[rng.usize(1..2 + index)] })
            }
            4 if index > 0 => edge.clock = stored[index - 1],
            _ => {}
        }
        let (clocked, initial) = ((style != 3).then_some((edge, d)), Some(rng.bool()));
        plain.registers.push(Register { clocked, load, initial, ..flip_flop(&format!("r{index}"), q, q, d) });
    }
    let bits = [random_gate(logic, rng, &pool), pool[pool.len() - 1]];
    logic.outputs.push(bus("y", bits[..rng.usize(1..=2)].into()));
    plain
}

/// Some addresses may hold no word.
fn random_memory(logic: &mut Netlist, rng: &mut Rng, pool: &[Net], edges: [Edge; 2], scrubber: Option<Net>) -> Memory {
    let (first, words, width, address_width) = match rng.u8(..5) {
        0 if scrubber.is_none() => (1, 2, 1, 2),
        1 => (0, 1, 2, 1),
        _ => (0, 2, 1, 1),
    };
    let mut word =
        |logic: &mut Netlist, width: usize| -> Vec<Net> { (0..width).map(|_| random_gate(logic, rng, pool)).collect() };
    let read = |logic: &mut Netlist, address| ReadPort { address, data: (0..width).map(|_| logic.source()).collect() };
    let [read_address, address, data, enables] =
        [address_width, address_width, width, width].map(|width| word(logic, width));
    let mut reads = vec![read(logic, read_address)];
    let mut writes = vec![WritePort { edge: edges[0], address, data, enables }];
    if let Some(counter) = scrubber {
        reads.push(read(logic, vec![counter]));
        let data = reads[1].data.clone();
        writes.insert(0, WritePort { edge: edges[1], address: vec![counter], data, enables: vec![Net::ONE; width] });
    }
    if rng.u8(..4) == 0 {
        writes[0].data[0] = reads[0].data[0];
    }
    let (origin, initial) = (Origin { name: "m".into(), source: String::new() }, vec![Some(rng.bool()), Some(false)]);
    Memory { origin, width, words, first, initial, reads, writes }
}

struct Tripler<'a> {
    logic: Netlist,
    /// Where each net of the plain design is in each copy.
    moved: Vec<[Net; 3]>,
    is_stored: Vec<bool>,
    choose: &'a mut dyn FnMut(Choice) -> bool,
}

impl Tripler<'_> {
    fn vote(&mut self, copies: [Net; 3]) -> Net {
        self.logic.gate(Kind::Lut(0b1110_1000), &copies)
    }

    fn read(&mut self, net: Net, copy: usize) -> Net {
        let copies = self.moved[net.index()];
        if self.is_stored[net.index()] && !(self.choose)(Choice::Unvoted(net, copy)) {
            self.vote(copies)
        } else {
            copies[copy]
        }
    }

    fn word(&mut self, nets: &[Net], copy: usize, is_inverted: bool) -> Vec<Net> {
        let word: Vec<Net> = nets.iter().map(|&net| self.read(net, copy)).collect();
        word.into_iter().map(|net| self.inverted(net, is_inverted)).collect()
    }

    fn inverted(&mut self, net: Net, is_inverted: bool) -> Net {
        if is_inverted { self.logic.not(net) } else { net }
    }

    fn store(&mut self, net: Net, copy: usize, source: Net, is_inverted: bool) {
        (self.moved[net.index()][copy], self.is_stored[net.index()]) = (self.inverted(source, is_inverted), true);
    }
}

/// The copies of `x` are `a.x`, `b.x` and `c.x`.
pub fn triplicated(plain: &Schematic, choose: &mut dyn FnMut(Choice) -> bool) -> Schematic {
    let (Schematic { logic, .. }, _, _) = blank(0, plain.logic.inputs.len());
    let (moved, is_stored) = (plain.logic.nets().map(|net| [net; 3]).collect(), vec![false; plain.logic.net_count()]);
    let mut tripler = Tripler { logic, moved, is_stored, choose };
    let named = |origin: &Origin, copy: usize| Origin {
        name: format!("{}.{}", ["a", "b", "c"][copy], origin.name),
        ..origin.clone()
    };
    let (mut kept, mut memories) = (Vec::new(), Vec::new());
    for (register, copy) in plain.registers.iter().flat_map(|register| (0..3).map(move |copy| (register, copy))) {
        if copy > 0 && (tripler.choose)(Choice::Merged(register.q, copy)) {
            tripler.moved[register.q.index()][copy] = tripler.moved[register.q.index()][0];
            continue;
        }
        let (q, is_inverted) = (tripler.logic.source(), (tripler.choose)(Choice::Inverted));
        tripler.store(register.q, copy, q, is_inverted);
        kept.push((register, copy, q, is_inverted));
    }
    for (memory, copy) in plain.memories.iter().flat_map(|memory| (0..3).map(move |copy| (memory, copy))) {
        let is_inverted = (tripler.choose)(Choice::Inverted);
        let initial = memory.initial.iter().map(|&bit| Some((bit == Some(true)) ^ is_inverted)).collect();
        let origin = named(&memory.origin, copy);
        memories.push((Memory { origin, initial, reads: Vec::new(), ..memory.clone() }, is_inverted));
    }
    for (element, copy) in plain.elements().into_iter().flat_map(|element| (0..3).map(move |copy| (element, copy))) {
        match element {
            Element::Gate(net, kind, operands) => {
                let pins = tripler.word(operands, copy, false);
                let kind = if (tripler.choose)(Choice::Slip) { Kind::Or } else { kind };
                tripler.moved[net.index()][copy] = tripler.logic.gate(kind, &pins);
            }
            Element::Read(memory, port) => {
                let ((memory, is_inverted), address) =
                    (&mut memories[3 * memory + copy], tripler.word(&port.address, copy, false));
                let data: Vec<Net> = port.data.iter().map(|_| tripler.logic.source()).collect();
                port.data.iter().zip(&data).for_each(|(&net, &source)| tripler.store(net, copy, source, *is_inverted));
                memory.reads.push(ReadPort { address, data });
            }
        }
    }
    for (index, (memory, is_inverted)) in memories.iter_mut().enumerate() {
        for WritePort { address, data, enables, .. } in &mut memory.writes {
            for (nets, is_inverted) in [(address, false), (data, *is_inverted), (enables, false)] {
                *nets = tripler.word(nets, index % 3, is_inverted);
            }
        }
    }
    let register = |(register, copy, q, is_inverted): (&Register, usize, Net, bool)| {
        let mut pins =
            |control: Net, value: Net| (tripler.read(control, copy), tripler.word(&[value], copy, is_inverted)[0]);
        let clocked = register.clocked.map(|(edge, d)| (edge, pins(edge.clock, d)));
        let load = register.load.map(|load| pins(load.when, load.value)).map(|(when, value)| Load { when, value });
        Register {
            q,
            clocked: clocked.map(|(edge, (clock, d))| (Edge { clock, ..edge }, d)),
            load,
            initial: Some((register.initial == Some(true)) ^ is_inverted),
            origin: named(&register.origin, copy),
            index: None,
        }
    };
    let registers = kept.into_iter().map(register).collect();
    let bits = &plain.logic.outputs[0].bits;
    if (tripler.choose)(Choice::ThreePorts) {
        let port = |copy: usize| bus(&format!("y{copy}"), tripler.word(bits, copy, false));
        tripler.logic.outputs = (0..3).map(port).collect();
    } else {
        let output = |&net: &Net| match (tripler.choose)(Choice::UnvotedOutput(net)) {
            true => tripler.moved[net.index()][0],
            false => tripler.vote(tripler.moved[net.index()]),
        };
        tripler.logic.outputs = vec![bus("y", bits.iter().map(output).collect())];
    }
    Schematic { logic: tripler.logic, registers, memories: memories.into_iter().map(|memory| memory.0).collect() }
}
