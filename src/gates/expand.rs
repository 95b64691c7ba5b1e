//! Memories as registers, with a decoder before them and multiplexers behind.

use super::{Cell, Element, Kind, Memory, Net, Netlist, Origin, Register, Schematic};

impl Schematic {
    /// The new registers follow the others, word after word. Those of a ROM have no clock. A
    /// memory that is written on several clocks takes that of its first port.
    pub fn with_memories_as_registers(&self) -> Self {
        if self.memories.is_empty() {
            return self.clone();
        }
        let mut logic = Netlist::new(&self.logic.name);
        let stored: Vec<Vec<Net>> =
            self.memories.iter().map(|memory| memory.initial.iter().map(|_| logic.source()).collect()).collect();
        let source = |net: Net| if self.logic.cell(net) == Cell::Source { logic.source() } else { net };
        let mut moved: Vec<Net> = self.logic.nets().map(source).collect();
        for element in self.elements() {
            let word = |nets: &[Net]| nets.iter().map(|net| moved[net.index()]).collect::<Vec<Net>>();
            match element {
                Element::Gate(net, kind, operands) => moved[net.index()] = logic.gate(kind, &word(operands)),
                Element::Read(index, port) => {
                    let data = self.memories[index].selected(&mut logic, &stored[index], &word(&port.address), 0);
                    port.data.iter().zip(data).for_each(|(net, bit)| moved[net.index()] = bit);
                }
            }
        }
        logic.take_ports(&self.logic, &moved);
        logic.take_names(&self.logic, &moved);
        let mut registers: Vec<Register> = self.registers.iter().map(|register| register.moved(&moved)).collect();
        for (memory, stored) in self.memories.iter().zip(&stored) {
            memory.clone().moved(&moved).add_registers(&mut logic, stored, &mut registers);
        }
        Self { logic, registers, memories: Vec::new() }
    }
}

impl Memory {
    /// The word at `base` plus `address`.
    fn selected(&self, logic: &mut Netlist, stored: &[Net], address: &[Net], base: u128) -> Vec<Net> {
        let first = u128::from(self.first);
        if base >= first + self.words as u128 || base + (1 << address.len()) <= first {
            return vec![Net::ZERO; self.width];
        }
        let Some((&top, rest)) = address.split_last() else {
            return stored[(base - first) as usize * self.width..][..self.width].to_vec();
        };
        let [low, high] = [0, 1 << rest.len()].map(|half| self.selected(logic, stored, rest, base + half));
        high.into_iter().zip(low).map(|(high, low)| logic.gate(Kind::Mux, &[top, high, low])).collect()
    }

    fn add_registers(&self, logic: &mut Netlist, stored: &[Net], registers: &mut Vec<Register>) {
        let mut next = stored.to_vec();
        for port in &self.writes {
            let inverses: Vec<Net> = port.address.iter().map(|&net| logic.not(net)).collect();
            for (word, bits) in next.chunks_mut(self.width).enumerate() {
                let address = u128::from(self.first) + word as u128;
                let digit =
                    |place: usize| if address >> place & 1 == 1 { port.address[place] } else { inverses[place] };
                let digits: Vec<Net> = (0..inverses.len()).map(digit).collect();
                let is_chosen = if address >> digits.len() == 0 { logic.gate(Kind::And, &digits) } else { Net::ZERO };
                for (place, bit) in bits.iter_mut().enumerate() {
                    let is_written = logic.gate(Kind::And, &[is_chosen, port.enables[place]]);
                    *bit = logic.gate(Kind::Mux, &[is_written, port.data[place], *bit]);
                }
            }
        }
        for (place, (&q, d)) in stored.iter().zip(next).enumerate() {
            let name = format!("{}[{}]", self.origin.name, u128::from(self.first) + (place / self.width) as u128);
            registers.push(Register {
                q,
                clocked: self.writes.first().map(|port| (port.edge, d)),
                load: None,
                initial: self.initial[place],
                origin: Origin { name, source: self.origin.source.clone() },
                index: (self.width > 1).then_some((place % self.width) as i64),
            });
        }
    }
}
