use super::tests::with_needle;
use super::*;
use crate::testing::{circuit, for_random_specs, spec};
use crate::voter_circuit::Circuit;

fn proved(spec: &Spec, netlist: &Netlist) -> Report {
    check(spec, netlist, Reference::ModelAndPromises(None), &Settings { method: Method::Proof, ..Settings::default() })
        .unwrap()
}

fn broken_promises(modelled: &str, promised: &str) -> Vec<String> {
    let (promised, settings) = (spec(promised), Settings::default());
    let mut report = Report::new(&promised, &Netlist::new(""), &settings);
    report.promise(&promises::altered_machine(&spec(modelled), &promised, |_| {}), &Engine::new(&settings));
    report.counterexample.map_or(Vec::new(), |example| example.broken)
}

#[test]
fn random_voters_are_proved_with_their_promises() {
    for_random_specs(12, 6, |spec| {
        let Circuit { spec, netlist, .. } = Circuit::new(spec).unwrap();
        assert_eq!(proved(&spec, &netlist).verdict, Verdict::Pass, "{}", spec.to_flags());
    });
}

#[test]
fn voters_far_past_enumeration_are_proved() {
    let voters = [
        "--width 1024",
        "--inputs 7 --width 64",
        "--inputs 101",
        "--inputs 1001 --style compact --flags none",
        "--vote word --inputs 5 --width 64",
        "--vote median --inputs 5 --width 8 --tolerance 3",
        "--inputs 5 --spares 2 --control external --adaptive 3 --style lut6 --width 2",
        "--spares 2 --width 32 --readmit 8",
        "--spares 1 --width 16 --protect triple",
    ];
    for Circuit { spec, netlist, .. } in voters.map(circuit) {
        assert_eq!(proved(&spec, &netlist).verdict, Verdict::Pass, "{}", spec.to_flags());
    }
}

#[test]
fn enumeration_takes_over_where_a_proof_is_slower() {
    let Circuit { spec, netlist, design } = circuit("--vote word --inputs 21");
    let report = check(&spec, &netlist, Reference::ModelAndPromises(Some(&design)), &Settings::default()).unwrap();
    assert_eq!(report.verdict, Verdict::Pass);
}

#[test]
fn one_wrong_vector_among_very_many_is_found() {
    for flags in [
        "--width 64",
        "--inputs 101 --style compact",
        "--vote word --width 32",
        "--spares 1 --control external --width 32",
    ] {
        let (spec, netlist) = with_needle(flags, 0x9e37_79b9_7f4a_7c15);
        assert_eq!(proved(&spec, &netlist).counterexample.unwrap().broken, ["vote_o"], "{flags}");
    }
}

#[test]
fn a_fault_in_one_bit_of_a_word_is_not_covered_by_its_neighbours() {
    let Circuit { spec, mut netlist, .. } = circuit("--inputs 41 --width 3 --flags none");
    let last: Vec<_> =
        netlist.inputs.iter().enumerate().map(|(channel, bus)| (channel % 3 == 0, bus.bits[2])).collect();
    let matches: Vec<_> = last.into_iter().map(|(is_one, net)| if is_one { net } else { netlist.not(net) }).collect();
    let (found, vote) = (netlist.gate(crate::gates::Kind::And, &matches), netlist.outputs[0].bits[2]);
    netlist.outputs[0].bits[2] = netlist.gate(crate::gates::Kind::Or, &[vote, found]);
    assert_eq!(proved(&spec, &netlist).verdict, Verdict::Fail);
}

#[test]
fn a_model_that_breaks_a_promise_is_caught() {
    assert_eq!(broken_promises("--spares 1 --permanent 3", "--spares 1 --permanent 3"), [""; 0]);
    assert_eq!(broken_promises("--inputs 5 --threshold 2", "--inputs 5"), [promises::MINORITY]);
    assert_eq!(broken_promises("--width 4 --vote word --ignore-lsbs 1", "--width 4 --vote word"), [promises::MINORITY]);
    assert_eq!(broken_promises("--spares 1 --permanent 4", "--spares 1 --permanent 3"), [promises::stuck(3)]);
    assert_eq!(broken_promises("--spares 1 --spare-mode cold", "--spares 1"), [promises::stuck(2)]);
}

#[test]
fn a_model_that_retires_the_innocent_is_caught() {
    let (voter, settings) = (spec("--spares 1"), Settings::default());
    let blames_a_neighbour = |cycle: &mut crate::model::Cycle<symbolic::Symbol>| cycle.next.records.rotate_left(1);
    let mut report = Report::new(&voter, &Netlist::new(""), &settings);
    report.promise(&promises::altered_machine(&voter, &voter, blames_a_neighbour), &Engine::new(&settings));
    assert!(report.counterexample.unwrap().broken.contains(&promises::INNOCENT.into()));
}

#[test]
fn a_rendezvous_or_a_stream_that_breaks_a_promise_is_caught() {
    use crate::model::{Cycle, Number};
    type Flaw = fn(&mut Cycle<symbolic::Symbol>);
    let flaws: [(&str, &str, Flaw); 8] = [
        // It never doubts a channel, so a late result completes the next vote.
        ("--sync 2", timing::BACK_IN_STEP, |cycle| cycle.next.records[1].doubt = Number::of(0)),
        ("--sync 2", timing::BACK_IN_STEP, |cycle| cycle.next.records[1].age = Number::of(0)),
        ("--sync 2", timing::UNDISTURBED, |cycle| cycle.next.records[1].doubt = Number::of(3)),
        ("--stream 2", timing::IN_ORDER, |cycle| cycle.next.parked = false.into()),
        ("--stream 2", timing::IN_TIME, |cycle| cycle.next.waited = Number::of(0)),
        ("--stream 2", timing::CATCHES_UP, |cycle| cycle.workings.err[2] = false.into()),
        ("--stream 2", timing::HOLDS, |cycle| cycle.next.outputs.words_mut().for_each(|bit| *bit = !*bit)),
        ("--stream 2", timing::FULL_RATE, |cycle| cycle.next.parked = true.into()),
    ];
    for (flags, promise, flaw) in flaws {
        let (voter, settings) = (spec(&format!("{flags} --width 4")), Settings::default());
        assert_eq!(broken_promises(flags, flags), [""; 0]);
        let mut machine = promises::altered_machine(&voter, &voter, flaw);
        machine.claims.retain(|claim| claim.name.is_empty() || claim.name == promise);
        let mut report = Report::new(&voter, &Netlist::new(""), &settings);
        report.promise(&machine, &Engine::new(&settings));
        assert_eq!(report.counterexample.expect(promise).broken, [promise]);
    }
}

#[test]
fn a_triple_voter_that_does_not_heal_is_caught() {
    let Circuit { spec, mut netlist, .. } = circuit("--spares 1 --protect triple");
    assert!(proved(&spec, &netlist).coverage.iter().any(|claim| claim.claim == healing::HEALS));
    // Adding "own XOR twin" changes nothing until one of the two is upset.
    let (own, twin) = (netlist.flops[0], netlist.flops[netlist.flops.len() / 3]);
    netlist.flops[0].d = netlist.gate(crate::gates::Kind::Xor, &[own.d, own.q, twin.q]);
    assert_eq!(proved(&spec, &netlist).counterexample.unwrap().broken, [healing::HEALS]);
}

/// The same function from other gates: operands are swapped, XORs are spelled out, and the gates come in a random order.
fn scrambled(netlist: &Netlist, rng: &mut fastrand::Rng) -> Netlist {
    use crate::gates::{Cell, Kind, Net};
    let mut copy = Netlist::new(&netlist.name);
    let mut moved: Vec<Net> =
        netlist.nets().map(|net| if netlist.cell(net) == Cell::Source { copy.source() } else { net }).collect();
    // A gate's turn comes at some time after that of its operands.
    let mut turns = vec![0; netlist.net_count()];
    for (net, _, operands) in netlist.gates() {
        turns[net.index()] = operands.iter().map(|operand| turns[operand.index()]).max().unwrap() + rng.u32(1..1000);
    }
    let mut gates: Vec<_> = netlist.gates().collect();
    gates.sort_by_key(|gate| turns[gate.0.index()]);
    for (net, kind, operands) in gates {
        let mut pins: Vec<Net> = operands.iter().map(|operand| moved[operand.index()]).collect();
        rng.shuffle(if matches!(kind, Kind::And | Kind::Or | Kind::Xor) { &mut pins } else { &mut [] });
        moved[net.index()] = match kind {
            Kind::Xor if pins.len() == 2 && rng.bool() => {
                let either_not_both = [copy.gate(Kind::Or, &pins), copy.gate(Kind::Nand, &pins)];
                copy.gate(Kind::And, &either_not_both)
            }
            _ => copy.gate(kind, &pins),
        };
    }
    copy.take_ports(netlist, &moved);
    copy
}

#[test]
fn a_counter_is_proved_in_any_order_and_spelling_of_its_gates() {
    let mut rng = fastrand::Rng::with_seed(5);
    for style in ["compact", "lut6", "monotone"] {
        let Circuit { spec, netlist, .. } = circuit(&format!("--inputs 151 --style {style} --flags none"));
        for _ in 0..3 {
            let report = proved(&spec, &scrambled(&netlist, &mut rng));
            assert_eq!(
                (report.verdict, report.coverage[0].how.as_str()),
                (Verdict::Pass, "following its tree of adders"),
                "{style}"
            );
        }
    }
}
