use rayon::prelude::*;

use super::*;
use crate::emit::{Replay, ReplayPort};
use crate::gates::Bus;
use crate::sim::Simulator;
use crate::testing::simulators::Folder;
use crate::testing::{circuit, for_random_specs};
use crate::voter_circuit::Circuit;

fn campaign<'a>(circuit: &'a Circuit, netlist: &Netlist, condition: Condition) -> (Campaign<'a>, Summary) {
    let campaign = Campaign::new(&circuit.spec, netlist, |_| true).unwrap();
    let summary = campaign.run(condition, &Settings::default()).unwrap();
    (campaign, summary)
}

fn single_points(circuit: &Circuit, netlist: &Netlist, condition: Condition) -> Vec<String> {
    let (campaign, summary) = campaign(circuit, netlist, condition);
    assert!(summary.findings.iter().all(|finding| finding.can(Sign::Defeats).is_some()), "{}", circuit.spec.to_flags());
    let (names, all) = (campaign.names(), campaign.faults.iter().zip(&summary.findings));
    all.filter(|(_, finding)| finding.can(Sign::Defeats) == Some(true)).map(|(fault, _)| names.site(fault)).collect()
}

#[test]
fn the_four_nand_voter_has_the_counts_worked_out_on_paper() {
    // Four outputs and six branches, stuck both ways, and four transients. While the inputs agree,
    // the vote goes wrong for a first-level output at 0 (3), the last at either (2) and a transient
    // on the last (1) or, with all inputs low, on any other (3). With one input wrong, all do.
    let circuit = circuit("--style nand --flags none");
    let (_, summary) = campaign(&circuit, &circuit.netlist, Condition::Agreeing);
    assert_eq!(
        Counts::of(&summary.findings),
        Counts { faults: 24, masked: 15, detected: 0, silent: 9, unsettled: 0, reach_vote: 9 }
    );
    assert_eq!(Counts::of((0..24).filter_map(|fault| summary.latent(fault))).silent, 15);
}

#[test]
fn every_configuration_bit_of_a_table_is_upset() {
    // Of the eight entries of a majority, agreeing inputs read only the first and the last.
    let circuit = circuit("--style lut4 --flags none");
    let (campaign, summary) = campaign(&circuit, &circuit.netlist, Condition::Agreeing);
    let entries = campaign.faults.iter().zip(&summary.findings).filter(|(fault, _)| fault.kind().starts_with("lut"));
    let silent: Vec<bool> = entries.map(|(_, finding)| finding.class() == Class::Silent).collect();
    assert_eq!(silent, [true, false, false, false, false, false, false, true]);
}

#[test]
fn dual_and_triple_voters_have_no_single_point_for_any_inputs() {
    let voters = [
        "--width 3",
        "--spares 1 --width 2 --window 4 --intermittent 1",
        "--sync 1 --retry 2 --registered --reset sync-high",
        "--vote median --width 2 --control auto --restarts 1 --window 2 --intermittent 1",
    ];
    for (flags, protect) in voters.iter().flat_map(|flags| ["dual", "triple"].map(|protect| (flags, protect))) {
        let circuit = circuit(&format!("{flags} --protect {protect}"));
        assert_eq!(single_points(&circuit, &circuit.netlist, Condition::Any), [""; 0], "{flags} {protect}");
    }
}

#[test]
fn the_single_points_of_a_standby_voter_are_its_selector() {
    let circuit = circuit("--width 2 --protect standby");
    let mut gates: Vec<String> =
        single_points(&circuit, &circuit.netlist, Condition::Agreeing).iter().map(|site| site[..7].into()).collect();
    gates.dedup();
    assert_eq!(gates, ["vote[0]", "vote[1]"]);
}

#[test]
fn a_triple_voter_with_one_shared_gate_is_caught() {
    let circuit = circuit("--spares 1 --width 2 --protect triple");
    for name in ["judged", "vote", "healthy"] {
        let net_in = |instance: &str| {
            circuit
                .netlist
                .signals
                .iter()
                .find(|signal| signal.instance == instance && signal.bus.name == name)
                .unwrap()
                .bus
                .bits[0]
        };
        let (kept, dropped, mut moved) =
            (net_in("u_a").min(net_in("u_b")), net_in("u_a").max(net_in("u_b")), Net::ZERO);
        let shared = circuit.netlist.rebuilt(|copy, net, kind, operands| {
            let gate = if net == dropped { moved } else { copy.gate(kind, operands) };
            moved = if net == kept { gate } else { moved };
            gate
        });
        assert!(!single_points(&circuit, &shared, Condition::OneWrong).is_empty(), "{name}");
    }
}

/// The outputs of the faulty circuit in each cycle, with the fault switched on as planned or never.
fn outputs(replayed: &Replayed, is_faulty: bool) -> Vec<Vec<Vec<bool>>> {
    let (mut run, mut cycles) = (replayed.run.clone(), Vec::new());
    run.cycles.iter_mut().for_each(|inputs| *inputs.last_mut().unwrap() &= is_faulty);
    run.visit(&replayed.netlist, |simulator| cycles.push(values(simulator, &replayed.netlist.outputs)));
    cycles
}

fn values(simulator: &Simulator, buses: &[Bus]) -> Vec<Vec<bool>> {
    buses.iter().map(|bus| simulator.read(bus).collect()).collect()
}

#[test]
fn long_runs_never_show_what_was_proved_impossible_and_every_sign_replays() {
    for_random_specs(10, 6, |spec| {
        let circuit = Circuit::new(spec).unwrap();
        let mut campaign = Campaign::new(&circuit.spec, &circuit.netlist, |_| true).unwrap();
        campaign.faults = campaign.faults.iter().step_by(campaign.faults.len() / 60 + 1).copied().collect();
        let summary = campaign.run(Condition::Agreeing, &Settings::default()).unwrap();
        for (condition, findings) in
            [(Condition::Agreeing, &summary.findings), (Condition::OneWrong, summary.with_one_wrong.as_ref().unwrap())]
        {
            let run = Run::new(&campaign.bench, &Channels::new(&circuit.spec, &campaign.bench, condition), LONG_RUNS);
            campaign.faults.par_iter().zip(findings).enumerate().for_each(|(index, (fault, finding))| {
                let mut again = Finding::default();
                run.try_at_length(&mut Spread::new(&campaign.bench), fault, &mut again);
                assert!(
                    Sign::ALL.iter().all(|&sign| again.can(sign).is_none() || finding.can(sign) != Some(false)),
                    "{fault:?}"
                );
                if index % 16 == 0 {
                    let replayed = campaign.replay(fault, finding, condition);
                    let differs = outputs(&replayed, true).last() != outputs(&replayed, false).last();
                    assert!(differs || finding.shows() != Some(true), "{fault:?}");
                }
            });
        }
    });
}

/// Forces a named net of the emitted Verilog, and expects the outputs of our faulty circuit.
fn in_icarus(circuit: &Circuit, replayed: &Replayed, force: &str) -> bool {
    let (netlist, mut replay) = (&circuit.netlist, Replay::of(&circuit.netlist, ReplayPort::plain));
    let given =
        |simulator: &Simulator, buses: &[Bus]| values(simulator, buses).into_iter().map(Some).collect::<Vec<_>>();
    let mut resetting = Simulator::new(netlist);
    circuit
        .spec
        .port_for(Role::Reset)
        .iter()
        .for_each(|reset| resetting.drive(circuit.bus(&reset.name), &[circuit.spec.reset.is_active_high()]));
    replay.cycles.push(given(&resetting, &netlist.inputs));
    let faulty = &replayed.netlist;
    replayed.run.visit(faulty, |simulator| {
        replay.cycles.push(
            [given(simulator, &faulty.inputs[..netlist.inputs.len()]), given(simulator, &faulty.outputs)].concat(),
        )
    });
    if let Some(clock) = netlist.inputs.iter().position(|bus| Some(bus.bits[0]) == netlist.clock) {
        replay.cycles.iter_mut().for_each(|cycle| cycle[clock] = Some(vec![false]));
    }
    let at = |cycle: usize| format!("// Cycle {}\n", cycle + 1);
    let folder = Folder::of(circuit);
    folder.write("replay.v", replay.verilog().unwrap().replace(&at(replayed.strikes), &format!("{force}\n")));
    folder.run("iverilog -o run replay.v generated/voter.v").assert_silent();
    folder.run("vvp run").succeeded
}

#[test]
fn findings_of_each_class_do_the_same_in_icarus() {
    let mut tried = Vec::new();
    for flags in [
        "--spares 1 --width 2 --flags err",
        "--inputs 5 --width 2 --flags none",
        "--width 2 --protect dual",
        "--spares 1 --protect triple",
    ] {
        let circuit = circuit(flags);
        let (campaign, summary) = campaign(&circuit, &circuit.netlist, Condition::Agreeing);
        let names = campaign.names();
        for (class, is_latent) in [Class::Masked, Class::Detected, Class::Silent]
            .into_iter()
            .flat_map(|class| [(class, false), (class, true)])
        {
            let finding = |index: usize| if is_latent { summary.latent(index) } else { Some(&summary.findings[index]) };
            let forcible = campaign.faults.iter().enumerate().filter(|(_, fault)| {
                !fault.is_brief() && !names.site(fault).contains('/') && !names.site(fault).contains("_q")
            });
            let sample: Vec<_> = forcible
                .filter_map(|(index, fault)| Some((fault, finding(index).filter(|finding| finding.class() == class)?)))
                .collect();
            for &(fault, finding) in sample.iter().step_by(sample.len() / 3 + 1) {
                let replayed = campaign.replay(fault, finding, Condition::Agreeing);
                let force = format!("force dut.{} = 1'b{};", names.site(fault), &fault.kind()["stuck-at-".len()..]);
                assert!(in_icarus(&circuit, &replayed, &force), "{flags}: {force}");
                assert!(finding.shows() != Some(true) || !in_icarus(&circuit, &replayed, ""), "{flags}: {force}");
                let votes = [true, false].map(|is_faulty| outputs(&replayed, is_faulty).pop().unwrap().swap_remove(0));
                assert!(class != Class::Silent || votes[0] != votes[1]);
                assert!(class != Class::Masked || votes[0] == votes[1]);
                tried.push((class, is_latent));
            }
        }
    }
    for class in [Class::Masked, Class::Detected, Class::Silent] {
        assert!(tried.contains(&(class, false)) && tried.contains(&(class, true)), "{class:?}");
    }
}
