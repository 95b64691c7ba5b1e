//! Exported blocks, compiled and run in rust-hdl's own simulator beside the model.

use fastrand::Rng;
use rust_hdl::prelude::*;

use crate::model::{self, Inputs, State};
use crate::spec::{Role, Spec};
use crate::testing::circuit;
use crate::testing::simulators::Folder;
use crate::voter_circuit::{Circuit, Language};

mod hybrid {
    include!("../../../examples/rust_hdl/hybrid.rs");
}
mod synced {
    include!("../../../tests/rust_hdl/synced.rs");
}
mod wide {
    include!("../../../tests/rust_hdl/wide.rs");
}

/// The voter that a file's header names, of which the file must be the current export.
fn exported(text: &str) -> Circuit {
    let flags = text.lines().find_map(|line| line.split_once("votersmith gen --lang rust-hdl")).unwrap().1;
    let circuit = circuit(flags);
    assert!(circuit.emit(Language::RustHdl).unwrap() == text, "make it again: votersmith gen --lang rust-hdl{flags}");
    circuit
}

trait Pins {
    fn put(&mut self, bits: &[bool]);
}

impl Pins for Signal<In, Bit> {
    fn put(&mut self, bits: &[bool]) {
        self.next = bits[0];
    }
}

impl<const N: usize> Pins for Signal<In, Bits<N>> {
    fn put(&mut self, bits: &[bool]) {
        self.next = (0..N).fold(Bits::default(), |word, place| word.replace_bit(place, bits[place]));
    }
}

fn bits_of<T: Synth>(value: T) -> Vec<bool> {
    match value.vcd() {
        VCDValue::Single(bit) => vec![bit.to_string() == "1"],
        VCDValue::Vector(bits) => bits.iter().rev().map(|bit| bit.to_string() == "1").collect(),
        _ => unreachable!("ports are bits"),
    }
}

/// A value for each input port. Channels mostly agree, and controls mostly rest.
fn random_inputs(spec: &Spec, cycle: usize, rng: &mut Rng) -> Vec<Vec<bool>> {
    let word: Vec<bool> = (0..spec.width).map(|_| rng.bool()).collect();
    let value = |port: crate::spec::Port| {
        let odds = if port.role.is_data() { 4 * spec.width } else { 12 };
        let is_first_reset = cycle == 0 && port.role == Role::Reset;
        (0..port.width)
            .map(|bit| {
                spec.idle_level(port.role).unwrap_or(word[bit % spec.width])
                    ^ (is_first_reset || rng.usize(..odds) == 0)
            })
            .collect()
    };
    spec.input_ports().into_iter().map(value).collect()
}

/// The cycles, of 500, in which a block differs from the model of `spec`.
macro_rules! differences {
    ($block:ty, $spec:expr, $($clock:ident)?, [$($input:ident)*], [$($output:ident)*]) => {{
        let (spec, mut block, mut rng): (&Spec, _, _) = ($spec, <$block>::default(), Rng::with_seed(8));
        let mut state = State::after_reset(spec);
        block.connect_all();
        (0..500).filter(|&cycle| {
            let inputs = random_inputs(spec, cycle, &mut rng);
            let mut values = inputs.iter().skip(spec.has_state().into());
            $(block.$input.put(values.next().unwrap());)*
            $(block.$clock.next = Clock { clk: false };)?
            assert!(simulate(&mut block, 10));
            let actual = vec![$(bits_of(block.$output.val())),*];
            $(block.$clock.next = Clock { clk: true };)?
            assert!(simulate(&mut block, 10));
            let modelled = model::step(spec, &state, &Inputs::from_bits(spec, &inputs.concat()));
            state = modelled.next;
            actual != spec.output_ports().iter().map(|port| modelled.outputs.get(port.role).to_vec()).collect::<Vec<_>>()
        }).count()
    }};
}

#[test]
fn exported_blocks_follow_the_model() {
    let spec = exported(include_str!("../../../examples/rust_hdl/hybrid.rs")).spec;
    let hybrid = |spec: &Spec| differences!(hybrid::HybridBlock, spec, clk_i, [rst_ni in0_i in1_i in2_i in3_i enable_i valid_i clear_i], [vote_o err_o mismatch_o no_majority_o active_o failed_o retired_o]);
    assert_eq!(hybrid(&spec), 0);
    assert_ne!(hybrid(&crate::testing::spec("--spares 1 --width 8 --permanent 3")), 0);
    let spec = exported(include_str!("../../../tests/rust_hdl/synced.rs")).spec;
    assert_eq!(
        differences!(synced::SyncedBlock, &spec, clk_i, [rst_i in0_i in1_i in2_i ready_i], [vote_o valid_o err_o mismatch_o no_majority_o retry_o reconfigure_o]),
        0
    );
    let spec = exported(include_str!("../../../tests/rust_hdl/wide.rs")).spec;
    assert_eq!(differences!(wide::WideBlock, &spec, , [in_i], [vote_o err_bits_o mismatch_o]), 0);
}

#[test]
fn the_verilog_of_a_block_is_the_voter_and_may_stand_twice() {
    let (mut block, folder) = (hybrid::HybridBlock::default(), Folder::new());
    block.connect_all();
    let Verilog::Wrapper(Wrapper { cores, .. }) = block.hdl() else { panic!("it is a wrapper") };
    folder.write("top.v", generate_verilog(&block) + &cores);
    let sources = crate::design::Sources {
        files: vec![folder.0.path().join("top.v")],
        top: Some("top".into()),
        ..Default::default()
    };
    folder.run("iverilog -o run top.v").assert_silent();
    let (spec, netlist) = (
        crate::testing::spec("--spares 1 --width 8"),
        crate::design::Design::read(&sources).unwrap().single_clock().unwrap().netlist,
    );
    let report = crate::check::check(&spec, &netlist, crate::check::Reference::Model, &Default::default()).unwrap();
    assert_eq!((report.verdict, report.coverage.len()), (crate::Verdict::Pass, 7));
}
