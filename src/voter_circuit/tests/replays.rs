//! Fault histories from our simulator, replayed cycle for cycle in Icarus and GHDL.

use fastrand::Rng;

use crate::emit::{Replay, ReplayPort};
use crate::files::Document;
use crate::sim::{Scenario, Simulator};
use crate::testing::simulators::{Folder, Ran};
use crate::testing::{circuit, for_random_specs};
use crate::voter_circuit::{Circuit, RunFiles, pins};

fn recorded(circuit: &Circuit, scenario: &str) -> Replay {
    let mut scenario =
        Scenario::read(&Document::new("scenario".into(), scenario.into()), &pins(&circuit.spec)).unwrap();
    let netlist = &circuit.netlist;
    let mut replay = Replay::of(netlist, ReplayPort::plain);
    let values = |simulator: &Simulator, buses: &[crate::gates::Bus]| {
        buses.iter().map(|bus| Some(simulator.read(bus).collect())).collect::<Vec<_>>()
    };
    if let Some(reset) = circuit.spec.port_for(crate::spec::Role::Reset) {
        let mut simulator = Simulator::new(netlist);
        simulator.drive(circuit.bus(&reset.name), &[circuit.spec.reset.is_active_high()]);
        replay.cycles.push(values(&simulator, &netlist.inputs));
    }
    let record = |simulator: &crate::sim::WordSimulator| {
        replay
            .cycles
            .push(netlist.inputs.iter().chain(&netlist.outputs).map(|bus| Some(simulator.read(&bus.name))).collect())
    };
    circuit.run(&mut scenario, RunFiles::default(), record).unwrap();
    replay
}

fn in_both(circuit: &Circuit, replay: &Replay) -> [Ran; 2] {
    let (folder, name) = (Folder::of(circuit), &circuit.spec.name);
    folder.write("replay.v", replay.verilog().unwrap());
    folder.write("replay.vhd", replay.vhdl().unwrap());
    folder.run(&format!("iverilog -Wall -o run replay.v generated/{name}.v")).assert_silent();
    folder.run(&format!("ghdl -a --std=08 generated/{name}.vhd replay.vhd")).assert_silent();
    [folder.run("vvp run"), folder.run("ghdl --elab-run --std=08 replay")]
}

#[test]
fn random_fault_histories_run_the_same_everywhere() {
    for_random_specs(30, 5, |spec| {
        let mut rng = Rng::with_seed(spec.to_flags().len() as u64);
        let mut scenario = format!("cycles = 120\n[data]\npattern = 'random'\nperiod = {}\n", rng.u8(1..4));
        for _ in 0..8 {
            let kinds =
                ["'stuck-at'\nvalue = 1", "'bit-flip'\nmask = 1", "'intermittent'\nevery = 2", "'late'\ndelay = 2"];
            let (kind, channel, start) = (kinds[rng.usize(..4)], rng.usize(..spec.channels()), rng.u8(..100));
            scenario += &format!(
                "[[fault]]\nkind = {kind}\nchannel = {channel}\nstart = {start}\nend = {}\n",
                start + rng.u8(..20)
            );
        }
        let circuit = Circuit::new(spec).unwrap();
        in_both(&circuit, &recorded(&circuit, &scenario)).iter().for_each(Ran::assert_passed);
    });
}

#[test]
fn a_replay_notices_one_wrong_cycle() {
    let scenario = "[[fault]]\nkind = 'bit-flip'\nchannel = 1\nstart = 50";
    let replay = recorded(&circuit("--spares 1 --permanent 3"), scenario);
    for ran in in_both(&circuit("--spares 1 --permanent 4"), &replay) {
        assert!(!ran.succeeded && ran.output.contains("cycle 54"), "{}", ran.output);
    }
}
