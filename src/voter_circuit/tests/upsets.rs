//! What a voter does after its own flip-flops are upset.

use fastrand::Rng;

use crate::sim::Simulator;
use crate::testing::circuit;
use crate::voter_circuit::Circuit;

fn after_reset(circuit: &Circuit) -> Simulator<'_> {
    circuit.gates_after_reset()
}

fn run(simulator: &mut Simulator, cycles: usize) {
    for _ in 0..cycles {
        simulator.settle();
        simulator.clock();
    }
    simulator.settle();
}

fn lanes_of(simulator: &Simulator, circuit: &Circuit, port: &str) -> Vec<u64> {
    circuit.bus(port).bits.iter().map(|&net| simulator.get(net)).collect()
}

#[test]
fn no_state_locks_a_voter_up() {
    // Limits that are not powers of two leave room for counter values that never occur by themselves.
    let flags =
        "--spares 1 --permanent 3 --intermittent 5 --window 9 --readmit 5 --retry 3 --backoff 5 --sync 5 --adaptive 3";
    let (circuit, mut rng) = (circuit(flags), Rng::with_seed(4));
    for _ in 0..50 {
        let mut simulator = after_reset(&circuit);
        circuit.netlist.flops.iter().for_each(|flop| simulator.set(flop.q, rng.u64(..)));
        // With every channel retired there is no vote, so it takes the operator to bring them back.
        simulator.drive(circuit.bus("clear_i"), &[true; 4]);
        run(&mut simulator, 1);
        simulator.drive(circuit.bus("clear_i"), &[false; 4]);
        run(&mut simulator, 10);
        simulator.drive(circuit.bus("in1_i"), &[true]);
        run(&mut simulator, 3);
        for (port, bits) in
            [("valid_o", [!0].as_slice()), ("vote_o", &[0]), ("retry_o", &[0]), ("retired_o", &[0, !0, 0, 0])]
        {
            assert_eq!(lanes_of(&simulator, &circuit, port), bits, "{port}");
        }
    }
}

#[test]
fn a_triple_voter_heals_on_the_next_edge_with_valid_low() {
    let circuit = circuit("--spares 1 --restarts 1 --protect triple");
    let state =
        |simulator: &Simulator| circuit.netlist.flops.iter().map(|flop| simulator.get(flop.q)).collect::<Vec<u64>>();
    let mut calm = after_reset(&circuit);
    calm.drive(circuit.bus("in0_i"), &[true]);
    run(&mut calm, 3);
    calm.drive(circuit.bus("valid_i"), &[false]);
    for flop in &circuit.netlist.flops {
        let mut upset = calm.clone();
        upset.set(flop.q, !calm.get(flop.q));
        run(&mut upset, 1);
        assert_eq!(state(&upset), state(&calm));
    }
}

#[test]
fn an_upset_in_a_checked_voter_shows_and_asks_for_a_retry() {
    for (protect, active) in [("dual", [0, !0, !0, !0]), ("standby", [!0, !0, !0, 0])] {
        let circuit = circuit(&format!("--spares 1 --retry 3 --protect {protect}"));
        let mut simulator = after_reset(&circuit);
        let retired = circuit
            .netlist
            .signals
            .iter()
            .find(|signal| signal.instance == "u_master" && signal.bus.name == "retired_q");
        simulator.set(retired.unwrap().bus.bits[0], !0);
        run(&mut simulator, 1);
        let code = lanes_of(&simulator, &circuit, "check_o");
        assert_eq!(code[0], code[1]);
        assert_eq!(lanes_of(&simulator, &circuit, "active_o"), active);
        assert_eq!(lanes_of(&simulator, &circuit, "retry_o"), [!0]);
    }
}
