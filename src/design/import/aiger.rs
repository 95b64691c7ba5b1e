//! AIGER, binary or ASCII.

use flussab_aiger::aig::{Aig, SymbolTarget};
use flussab_aiger::{ascii, binary};
use rustc_hash::FxHashMap;

use super::wiring::{Driver, Signal, Storage, Wire, Wiring, check_size};
use crate::error::{Error, Result, refuse};
use crate::files::decoded;
use crate::gates::Kind;

/// A binary file spends no byte on an input, so its length does not bound them.
const MOST_INPUTS: usize = 1 << 22;

pub fn read(bytes: &[u8], name: &str) -> Result<Wiring> {
    let text = (!bytes.starts_with(b"aig ")).then(|| decoded(bytes).trim_end().to_owned() + "\n");
    let bytes = text.as_ref().map_or(bytes, |text| text.as_bytes());
    check_header(bytes)?;
    let parsed = match text {
        Some(_) => ascii::Parser::<u32>::from_read(bytes, Default::default()).and_then(|parser| parser.parse()),
        None => {
            binary::Parser::<u32>::from_read(bytes, Default::default()).and_then(|parser| parser.parse()).map(Aig::from)
        }
    };
    let aig = parsed.map_err(|cause| Error::new(format!("not valid AIGER, or cut short: {cause}")))?;

    let mut wiring = Wiring::new(name);
    let mut wires: FxHashMap<u32, Wire> = FxHashMap::from_iter([(0, 0), (1, 1)]);
    let mut wire = |wiring: &mut Wiring, literal: u32| {
        let plain = *wires.entry(literal & !1).or_insert_with(|| wiring.wire());
        *wires.entry(literal).or_insert_with(|| wiring.at_level(plain, false))
    };
    let symbols: FxHashMap<SymbolTarget, &str> =
        aig.symbols.iter().map(|symbol| (symbol.target, symbol.name.as_ref())).collect();
    let signal =
        |target, unnamed: String, wire| Signal::scalar(symbols.get(&target).copied().unwrap_or(&unnamed), wire);
    for (index, &literal) in aig.inputs.iter().enumerate() {
        let input = wire(&mut wiring, literal);
        wiring.drive(input, Driver::Input);
        wiring.inputs.push(signal(SymbolTarget::Input(index), format!("i{index}"), input));
    }
    for (index, latch) in aig.latches.iter().enumerate() {
        let [q, data] = [latch.state, latch.next_state].map(|literal| wire(&mut wiring, literal));
        let clock = wiring.implicit_clock();
        wiring.drive(q, Driver::Stored(Storage::on_edge(clock, data)));
        wiring.initial.extend(latch.initialization.map(|value| (q, value)));
        wiring.signals.push(signal(SymbolTarget::Latch(index), format!("l{index}"), q));
    }
    for gate in &aig.and_gates {
        let [output, a, b] = [gate.output, gate.inputs[0], gate.inputs[1]].map(|literal| wire(&mut wiring, literal));
        wiring.drive(output, Driver::Gate(Kind::And, vec![a, b]));
    }
    for (index, &literal) in aig.outputs.iter().enumerate() {
        let output = signal(SymbolTarget::Output(index), format!("o{index}"), wire(&mut wiring, literal));
        wiring.outputs.push(output);
    }
    Ok(wiring)
}

/// The parser reserves memory for what the header claims, so that is held against the file first.
fn check_header(bytes: &[u8]) -> Result<()> {
    let line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let line = String::from_utf8_lossy(&line[..line.len().min(300)]);
    let counts = line
        .strip_prefix("aig ")
        .or(line.strip_prefix("aag "))
        .and_then(|rest| rest.split(' ').map(|count| count.parse().ok()).collect::<Option<Vec<usize>>>());
    let Some([variables, inputs, latches, outputs, gates, properties @ ..]) = counts.as_deref() else {
        refuse!("not AIGER: the first line must be `aig` or `aag` and five numbers")
    };
    [variables, inputs, latches, outputs, gates].into_iter().try_for_each(|&count| check_size(count))?;
    if properties.iter().any(|&count| count > 0) {
        refuse!("the file has properties or constraints; only outputs can be checked");
    }
    if 2 * (latches + outputs + gates) > bytes.len() || *inputs > MOST_INPUTS.min(bytes.len() * 1000) {
        refuse!("the header claims more than the file's {} bytes can hold, so it is cut short or damaged", bytes.len());
    }
    Ok(())
}
