//! A short run of the gates with one channel at fault, beside the same run without.

use serde_json::{Value, json};

use crate::error::Result;
use crate::files::Document;
use crate::sim::value::hex;
use crate::sim::{Scenario, WordSimulator};
use crate::spec::Role;
use crate::voter_circuit::{Circuit, RunFiles, pins};

const CALM: &str = "cycles = 12\n[data]\nstart = 1\n";
const FAULT: &str = "[[fault]]\nchannel = 1\nkind = 'bit-flip'\nstart = 3\nend = 6\n";
const MOST_CHANNELS: usize = 5;
const MOST_BITS: usize = 16;
const LEFT: usize = 140;
const CYCLE: usize = 48;
const ROW: usize = 26;

pub fn values(circuit: &Circuit) -> Result<Value> {
    let spec = &circuit.spec;
    let data = spec.input_ports().into_iter().filter(|port| port.role.is_data());
    let words = data.flat_map(|port| {
        (0..port.width).step_by(spec.width).map(move |low| (port.name.clone(), low..low + spec.width))
    });
    // Each row's name, its port and its bits there.
    let mut buses: Vec<_> =
        words.take(MOST_CHANNELS).enumerate().map(|(c, (port, bits))| (format!("channel {c}"), port, bits)).collect();
    let vote = buses.len();
    let outputs =
        spec.output_ports().into_iter().filter(|port| port.copy.unwrap_or(0) == 0 && port.role != Role::ErrBits);
    buses.extend(outputs.map(|port| (port.name.clone(), port.name, 0..port.width)));
    let record = |scenario: String| -> Result<Vec<Vec<Vec<bool>>>> {
        let mut rows = vec![Vec::new(); buses.len()];
        let mut scenario = Scenario::read(&Document::new("scenario".into(), scenario), &pins(&circuit.spec))?;
        let each_cycle = |simulator: &WordSimulator| {
            rows.iter_mut()
                .zip(&buses)
                .for_each(|(row, (_, port, bits))| row.push(simulator.read(port)[bits.clone()].to_vec()))
        };
        circuit.run(&mut scenario, RunFiles::default(), each_cycle).map(|_| rows)
    };
    let (calm, faulty) = (record(CALM.into())?, record(format!("{CALM}{FAULT}"))?);
    let rows: Vec<Value> = buses
        .iter()
        .enumerate()
        .map(|(index, bus)| row(&bus.0, (index + 1) * ROW, &faulty[index], &calm[index]))
        .collect();
    let cycles: Vec<usize> = (0..calm[0].len()).map(|cycle| LEFT + cycle * CYCLE + CYCLE / 2).collect();
    let is_cut = buses.iter().any(|bus| bus.2.len() > MOST_BITS);
    Ok(
        json!({"rows": rows, "cycles": cycles, "height": (buses.len() + 1) * ROW, "is_masked": calm[vote] == faulty[vote], "is_cut": is_cut}),
    )
}

fn row(name: &str, top: usize, values: &[Vec<bool>], calm: &[Vec<bool>]) -> Value {
    let left = |cycle: usize| LEFT + cycle * CYCLE;
    let changed: Vec<usize> = (0..values.len()).filter(|&cycle| values[cycle] != calm[cycle]).map(left).collect();
    let (mut line, mut words, mut cycle) = (String::new(), Vec::new(), 0);
    for same in values.chunk_by(|a, b| a == b) {
        let (from, to, value) = (left(cycle), left(cycle + same.len()), &same[0]);
        cycle += same.len();
        if let &[level] = value.as_slice() {
            let y = top + if level { 2 } else { 20 };
            line += &format!("{}{from} {y}H{to}", if line.is_empty() { 'M' } else { 'L' });
        } else {
            line += &format!("M{from} {}l3 -9H{}l3 9l-3 9H{}z", top + 11, to - 3, from + 3);
            words.push(json!({"x": (from + to) / 2, "text": hex(&value[..value.len().min(MOST_BITS)])[2..]}));
        }
    }
    json!({"name": name, "top": top, "line": line, "words": words, "changed": changed})
}
