//! HDL read through Yosys and GHDL.

use rayon::prelude::*;

use crate::check::{Reference, Settings, Verdict, check};
use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::emit::{Replay, ReplayPort};
use crate::gates::Netlist;
use crate::sim::Simulator;
use crate::testing::simulators::Folder;
use crate::testing::{catalogue, circuit, for_random_specs};
use crate::voter_circuit::{Circuit, Language};

fn compared(circuit: &Circuit, other: &Netlist) -> Verdict {
    check(&circuit.spec, other, Reference::Netlist(&circuit.netlist), &Settings::default()).unwrap().verdict
}

fn assert_read_back(circuit: &Circuit) {
    for language in [Hdl::Verilog, Hdl::Vhdl] {
        assert_eq!(
            compared(circuit, &circuit.read_back(language, None).unwrap()),
            Verdict::Pass,
            "{language:?} {}",
            circuit.spec.to_flags()
        );
    }
}

#[test]
fn the_emitted_catalogue_equals_its_circuits() {
    catalogue().par_iter().for_each(assert_read_back);
}

#[test]
fn emitted_random_voters_equal_their_circuits() {
    for_random_specs(14, 7, |spec| assert_read_back(&Circuit::new(spec).unwrap()));
}

#[test]
fn a_fault_in_a_template_is_caught() {
    let circuit = circuit("--spares 1 --width 32");
    let faults = [
        (Hdl::Verilog, Language::Verilog, " or negedge rst_ni", ""),
        (Hdl::Verilog, Language::Verilog, " >= ", " > "),
        (Hdl::Vhdl, Language::Vhdl, "f_result : std_logic := '0'", "f_result : std_logic := '1'"),
        (Hdl::Vhdl, Language::Vhdl, "f_difference(f_left'length)", "f_difference(0)"),
    ];
    for (hdl, language, right, wrong) in faults {
        let text = circuit.emit(language).unwrap().replace(right, wrong);
        let imported = Workspace::of_text(hdl, "voter", text, None).unwrap().import().unwrap();
        assert_eq!(compared(&circuit, &imported.netlist), Verdict::Fail, "{right}");
    }
}

#[test]
fn the_gates_read_from_vhdl_do_what_ghdl_simulates() {
    assert_gates_match_ghdl(include_str!("../../../tests/cases/operators.vhd"));
}

#[test]
fn the_gates_read_from_numeric_std_do_what_ghdl_simulates() {
    assert_gates_match_ghdl(include_str!("../../../tests/cases/numeric_std.vhd"));
}

fn assert_gates_match_ghdl(text: &str) {
    let imported = Workspace::of_text(Hdl::Vhdl, "operators", text.into(), None).unwrap().import().unwrap();
    assert_eq!(imported.defects, []);
    let (mut netlist, mut rng) = (imported.netlist, fastrand::Rng::with_seed(9));
    netlist.inputs.retain(|bus| bus.name != crate::design::import::UNKNOWNS);
    let (mut replay, mut simulator) = (Replay::of(&netlist, ReplayPort::plain), Simulator::new(&netlist));
    for _ in 0..200 {
        netlist.input_nets().for_each(|net| simulator.set(net, rng.u64(..)));
        simulator.settle();
        replay.cycles.push(
            netlist.inputs.iter().chain(&netlist.outputs).map(|bus| Some(simulator.read(bus).collect())).collect(),
        );
    }
    let folder = Folder::new();
    folder.write("operators.vhd", text);
    folder.write("replay.vhd", replay.vhdl().unwrap());
    folder.run("ghdl -a --std=08 operators.vhd replay.vhd").assert_silent();
    folder.run("ghdl --elab-run --std=08 replay --ieee-asserts=disable").assert_passed();
}
