//! The simulator of whole words, held equal to the gates.

use fastrand::Rng;

use super::traces::changes;
use crate::error::Result;
use crate::sim::{Pins, Simulator, Stimulus, Trace, limbs};
use crate::spec::Spec;
use crate::testing::simulators::Folder;
use crate::testing::{circuit, for_random_specs};
use crate::voter_circuit::{Circuit, RunFiles, pins};

/// Channels that mostly agree or lie close, and controls that are mostly idle. It keeps what it gave.
struct Random {
    pins: Pins,
    rng: Rng,
    given: Vec<Vec<Vec<bool>>>,
}

impl Stimulus for Random {
    fn next_cycle(&mut self, values: &mut [u64]) -> Result<bool> {
        let Self { pins, rng, given } = self;
        if given.len() == 60 {
            return Ok(false);
        }
        // Long runs of equal bits make carries cross from limb to limb.
        let mut level = rng.bool();
        let good: Vec<bool> = (0..pins.width).map(|_| (level ^= rng.usize(..pins.width) < 2, level).1).collect();
        let mut cycle = Vec::new();
        for (pin, place) in pins.driven.iter().zip(pins.places()) {
            let odds = if pin.idle.is_some() { 12 } else { 3 * pins.width };
            let bit = |place: usize| pin.idle.unwrap_or(good[place % pins.width]) ^ (rng.usize(..odds) == 0);
            let bits: Vec<bool> = (0..pin.width).map(bit).collect();
            limbs::pack(&bits, &mut values[place]);
            cycle.push(bits);
        }
        given.push(cycle);
        Ok(true)
    }
}

/// Whether the ports without a trace, and every signal of a trace, are those of the gates in `gates`.
fn runs_like(circuit: &Circuit, gates: &crate::gates::Netlist) -> bool {
    let (folder, pins) = (Folder::new(), pins(&circuit.spec));
    let [by_words, by_gates] = ["words.fst", "gates.vcd"].map(|name| folder.0.path().join(name));
    let random = || Random { pins: pins.clone(), rng: Rng::with_seed(4), given: Vec::new() };
    let (mut stimulus, mut outputs) = (random(), Vec::new());
    circuit.run(&mut random(), RunFiles { vcd: Some(&by_words), ..RunFiles::default() }, |_| {}).unwrap();
    let record = |simulator: &crate::sim::WordSimulator| {
        outputs.extend(gates.outputs.iter().map(|bus| simulator.read(&bus.name)))
    };
    circuit.run(&mut stimulus, RunFiles::default(), record).unwrap();

    let (mut simulator, mut trace) = (Simulator::new(gates), Trace::create(&by_gates, gates).unwrap());
    let in_reset =
        pins.driven.iter().map(|pin| vec![(pin.idle == Some(true)) ^ pin.name.starts_with("rst"); pin.width]);
    let first = circuit.spec.has_state().then(|| in_reset.collect::<Vec<_>>());
    let mut expected = Vec::new();
    for inputs in first.iter().chain(&stimulus.given) {
        pins.names().zip(inputs).for_each(|(name, bits)| simulator.drive(gates.port(name).unwrap(), bits));
        simulator.settle();
        expected.extend(gates.outputs.iter().map(|bus| simulator.read(bus).collect::<Vec<bool>>()));
        trace.cycle(&mut simulator).unwrap();
    }
    trace.finish().unwrap();
    expected.ends_with(&outputs) && changes(&by_words) == changes(&by_gates)
}

#[test]
fn random_voters_run_as_their_gates_do_at_widths_around_a_machine_word() {
    let mut widths = [3, 64, 65, 31, 130, 63].into_iter().cycle();
    let next_width = std::cell::RefCell::new(move || widths.next().unwrap());
    for_random_specs(30, 9, |spec| {
        // The textbook styles grow too fast for wide words.
        let width = if spec.style.is_textbook() { spec.width } else { next_width.borrow_mut()() };
        let circuit = Circuit::new(Spec { width, ..spec }).unwrap();
        assert!(runs_like(&circuit, &circuit.netlist), "{}", circuit.spec.to_flags());
    });
    for flags in ["--inputs 70 --control auto", "--vote median --width 128 --tolerance 5 --signed --packed"] {
        let circuit = circuit(flags);
        assert!(runs_like(&circuit, &circuit.netlist), "{flags}");
    }
}

#[test]
fn the_comparison_sees_one_inverted_gate() {
    let circuit = circuit("--spares 1 --width 8");
    let last = circuit.netlist.gates().next_back().unwrap().0;
    assert!(!runs_like(&circuit, &circuit.netlist.with_inverted(last)));
}
