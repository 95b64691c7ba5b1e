//! Gives a design one definite behaviour: a value for every `x`, and 0 for a flip-flop with no initial value.

use rustc_hash::FxHashMap;

use super::trim::Untrimmed;
use super::wiring::{Driver, UNKNOWN, Wire, Wiring};
use super::word_level::Arm;
use crate::gates::{Cell, Kind, Net, Schematic};

impl Wiring {
    /// Where a multiplexer chooses between `x` and one other value, it always takes that, which saves the
    /// multiplexer. Any other `x` becomes 0.
    pub fn settle_unknowns(&mut self, choices: &[(Wire, Vec<Arm>)]) -> Untrimmed {
        self.reads_x_as_zero = true;
        let as_written = self.drivers.clone();
        let nets = self.untrimmed().nets;
        let can_be_taken = |arm: &&Arm| nets[arm.select as usize].and_then(Net::as_constant) != Some(!arm.level);
        let mut open: Vec<(&Wire, Vec<Wire>)> = choices
            .iter()
            .filter(|(output, _)| matches!(self.drivers[*output as usize], Driver::Buffer(_)))
            .map(|(output, arms)| (output, arms.iter().filter(can_be_taken).map(|arm| arm.value).collect()))
            .collect();
        loop {
            let count = open.len();
            open.retain(|(output, values)| {
                let mut known = values.iter().filter(|&&value| self.behind_buffers(value).1 != UNKNOWN);
                let only = known.next().copied().unwrap_or(UNKNOWN);
                let is_settled = known.all(|&value| value == only);
                if is_settled {
                    self.drivers[**output as usize] = Driver::Buffer(only);
                }
                !is_settled
            });
            if open.len() == count {
                break;
            }
        }
        let settled = self.untrimmed();
        if !settled.has_live_defects() {
            return settled;
        }
        // The other value may be one that the design never chooses, and never drives.
        self.drivers = as_written;
        self.untrimmed()
    }
}

/// For each register, the value that it has at power-up, if it can be seen to keep that for good.
pub fn constant_registers(schematic: &Schematic) -> Vec<Option<bool>> {
    let Schematic { logic, registers, .. } = schematic;
    let mut values: Vec<Option<bool>> = logic.nets().map(Net::as_constant).collect();
    registers.iter().for_each(|register| values[register.q.index()] = Some(register.initial == Some(true)));
    let mut readers: Vec<Vec<Net>> = vec![Vec::new(); values.len()];
    for (net, kind, pins) in logic.gates() {
        values[net.index()] = evaluate(kind, pins, &values);
        pins.iter().for_each(|pin| readers[pin.index()].push(net));
    }
    for register in registers {
        register.data_pins().for_each(|pin| readers[pin.index()].push(register.q));
    }
    let by_output: FxHashMap<Net, _> = registers.iter().map(|register| (register.q, register)).collect();
    let mut pending: Vec<Net> = registers.iter().map(|register| register.q).collect();
    while let Some(net) = pending.pop() {
        let value = |net: Net| values[net.index()];
        let is_kept = match logic.cell(net) {
            _ if value(net).is_none() => true,
            Cell::Gate(kind, pins) => evaluate(kind, pins, &values).is_some(),
            _ => {
                let register = by_output[&net];
                register.clocked.is_none_or(|(_, d)| value(d) == value(net))
                    && register
                        .load
                        .is_none_or(|load| value(load.when) == Some(false) || value(load.value) == value(net))
            }
        };
        if !is_kept {
            values[net.index()] = None;
            pending.extend(&readers[net.index()]);
        }
    }
    registers.iter().map(|register| values[register.q.index()]).collect()
}

/// None where the pins that are known leave it open.
fn evaluate(kind: Kind, pins: &[Net], values: &[Option<bool>]) -> Option<bool> {
    let value = |pin: usize| values[pins[pin].index()];
    let has = |level: bool| (0..pins.len()).any(|pin| value(pin) == Some(level));
    match kind {
        Kind::And | Kind::Nand if has(false) => Some(kind == Kind::Nand),
        Kind::Or if has(true) => Some(true),
        Kind::Mux => {
            value(0).map_or(value(1).filter(|_| value(1) == value(2)), |select| value(2 - usize::from(select)))
        }
        _ if (0..pins.len()).any(|pin| value(pin).is_none()) => None,
        _ => Some(kind.evaluate(pins.len(), |pin| u64::from(value(pin) == Some(true))) & 1 == 1),
    }
}
