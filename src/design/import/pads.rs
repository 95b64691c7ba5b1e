//! Ports that are driven only at times: `inout` ports, and outputs with a `z`.

use super::wiring::{Driver, FLOATING, ONE, Signal, Wire, Wiring, ZERO};
use crate::dataflow::Direction;
use crate::gates::Kind;

/// After a port's name, these name the outputs that stand for it. An `inout` port is also an input.
pub const DRIVEN_VALUE: &str = " (driven value)";
pub const ENABLE: &str = " (enable)";
/// More choices than any real pad has before it.
const MOST_CHOICES: usize = 200;

impl Wiring {
    /// Each with whether it is an output, and not an `inout` port.
    pub fn add_driven_ports(&mut self, ports: Vec<(bool, Signal)>) {
        let mut aliases = Vec::new();
        for (is_output, port) in ports {
            if is_output { self.add_output(port) } else { self.add_inout(port, &mut aliases) }
        }
        // Yosys may connect what reads a pad to the pad's driver, since to it they are one net.
        aliases.into_iter().for_each(|[driver, level]| self.drivers[driver as usize] = Driver::Buffer(level));
    }

    /// The design reads what it drives while it drives, and else what the outside does.
    fn add_inout(&mut self, port: Signal, aliases: &mut Vec<[Wire; 2]>) {
        let (mut outside, mut values, mut enables) = (Vec::new(), Vec::new(), Vec::new());
        for &wire in &port.wires {
            let (input, inner) = (self.input(), self.wire());
            let source = if wire > FLOATING { inner } else { wire };
            self.drivers.swap(wire as usize, source as usize);
            let is_unused = wire > FLOATING && matches!(self.drivers[inner as usize], Driver::Nothing);
            let [enable, value] =
                if is_unused { [ZERO; 2] } else { self.drive_of(source, &mut 0).unwrap_or([ONE, source]) };
            let level = self.mux(enable, value, input);
            if ![value, input].contains(&level) {
                self.note(|notes| _ = notes.pads.insert(level, input));
            }
            let driver = self.behind_buffers(source).1;
            if enable > ONE && ![value, enable].contains(&driver) {
                aliases.push([driver, level]);
            }
            if wire > FLOATING {
                self.drive(wire, Driver::Buffer(level));
            }
            outside.push(input);
            values.push(value);
            enables.push(enable);
        }
        self.outputs.push(port.renamed(DRIVEN_VALUE, values));
        self.outputs.push(port.renamed(ENABLE, enables));
        self.inputs.push(port.renamed("", outside));
    }

    /// One that is not always driven reads 0 meanwhile, and gets an enable.
    fn add_output(&mut self, port: Signal) {
        let drives: Vec<Option<[Wire; 2]>> =
            port.wires.iter().map(|&wire| self.drive_of(wire, &mut 0).filter(|drive| drive[0] != ZERO)).collect();
        if drives.iter().all(Option::is_none) {
            return self.outputs.push(port);
        }
        let [enables, values] = [0, 1].map(|part| {
            drives
                .iter()
                .zip(&port.wires)
                .map(|(drive, &wire)| drive.unwrap_or([ONE, wire])[part])
                .collect::<Vec<Wire>>()
        });
        self.outputs.extend([port.renamed("", values), port.renamed(ENABLE, enables)]);
    }

    /// A black box drives an `inout` pin that nothing else does, as a pad cell drives an output port.
    /// It reads one that the design's logic drives. One that is on an input or `inout` port is no part of the circuit.
    pub fn orient_two_way_pins(&mut self) {
        for (pin, [black_box, place]) in std::mem::take(&mut self.two_way_pins) {
            let is_open = |&wire: &Wire| wire > FLOATING && matches!(self.drivers[wire as usize], Driver::Nothing);
            let is_of_logic = |&wire: &Wire| {
                !matches!(self.drivers[self.behind_buffers(wire).1 as usize], Driver::Nothing | Driver::Input)
            };
            if pin.wires.iter().all(is_open) {
                pin.wires.iter().for_each(|&wire| self.drive(wire, Driver::Input));
                self.note(|notes| notes.black_box_pins[black_box][place].1 = Direction::Output);
                self.inputs.push(pin);
            } else if pin.wires.iter().any(is_of_logic) {
                self.outputs.push(pin);
            }
        }
    }

    /// Whether a wire is driven, and its value then; None if it always is.
    fn drive_of(&mut self, wire: Wire, choices: &mut usize) -> Option<[Wire; 2]> {
        *choices += 1;
        match self.drivers[wire as usize].clone() {
            _ if wire == FLOATING => Some([ZERO; 2]),
            _ if *choices > MOST_CHOICES => None,
            Driver::Buffer(source) => self.drive_of(source, choices),
            Driver::Gate(Kind::Mux, pins) => {
                let (one, zero) = (self.drive_of(pins[1], choices), self.drive_of(pins[2], choices));
                one.or(zero)?;
                let (one, zero) = (one.unwrap_or([ONE, pins[1]]), zero.unwrap_or([ONE, pins[2]]));
                Some([0, 1].map(|part| self.mux(pins[0], one[part], zero[part])))
            }
            _ => None,
        }
    }
}

impl Signal {
    fn renamed(&self, ending: &str, wires: Vec<Wire>) -> Self {
        Self { name: format!("{}{ending}", self.name), wires, ..self.clone() }
    }
}
