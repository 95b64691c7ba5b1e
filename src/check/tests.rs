use std::time::Duration;

use super::*;
use crate::gates::{Kind, Net};
use crate::testing::{circuit, for_random_specs};

fn check(spec: &Spec, netlist: &Netlist, settings: &Settings) -> Result<Report> {
    super::check(spec, netlist, Reference::Model, settings)
}

fn exhaustive() -> Settings<'static> {
    Settings { method: Method::Exhaustive, ..Settings::default() }
}

/// A voter whose first output bit is wrong for exactly one input vector.
pub fn with_needle(flags: &str, needle: u64) -> (Spec, Netlist) {
    let crate::voter_circuit::Circuit { spec, mut netlist, .. } = circuit(flags);
    let inputs: Vec<Net> = netlist.input_nets().collect();
    let literal = |(place, &net): (usize, &Net)| if needle >> (place % 64) & 1 == 1 { net } else { netlist.not(net) };
    let matches: Vec<Net> = inputs.iter().enumerate().map(literal).collect();
    let (found, vote) = (netlist.gate(Kind::And, &matches), netlist.outputs[0].bits[0]);
    netlist.outputs[0].bits[0] = netlist.gate(Kind::Xor, &[vote, found]);
    (spec, netlist)
}

#[test]
fn random_voters_follow_the_model_cycle_by_cycle() {
    for_random_specs(300, 2, |spec| {
        let machine = product::build(&spec, &circuit(&spec.to_flags()).netlist, Reference::Model);
        assert!(sample::run(&machine, &mut sample::Channels::new(&spec, &machine)).witness.is_none());
    });
}

#[test]
fn the_textbook_styles_pass_at_every_size_and_threshold() {
    for (inputs, style) in (2..=9).flat_map(|inputs| ["and-or", "nand"].map(|style| (inputs, style))) {
        for threshold in (1..=inputs).map(|need| format!("--threshold {need}")).chain([String::new()]) {
            let circuit = circuit(&format!("--inputs {inputs} --style {style} {threshold}"));
            let report = check(&circuit.spec, &circuit.netlist, &exhaustive()).unwrap();
            assert_eq!(
                (report.verdict, report.vectors_enumerated),
                (Verdict::Pass, 1 << inputs),
                "{inputs} {style} {threshold}"
            );
        }
    }
}

#[test]
fn enumeration_finds_the_one_wrong_vector_wherever_it_is() {
    let mut rng = fastrand::Rng::with_seed(3);
    for flags in ["--inputs 17", "--inputs 19 --style compact", "--inputs 25 --flags none", "--inputs 3 --width 8"] {
        let bits = circuit(flags).netlist.input_nets().count();
        for needle in [0, !0, rng.u64(..), rng.u64(..), rng.u64(..)] {
            let (spec, netlist) = with_needle(flags, needle);
            let example = check(&spec, &netlist, &exhaustive()).unwrap().counterexample.unwrap();
            assert_eq!(
                example.cycles,
                [(0..bits).map(|place| needle >> place & 1 == 1).collect::<Vec<_>>()],
                "{flags}"
            );
            assert_eq!(example.broken, ["vote_o"]);
        }
    }
}

#[test]
fn shards_cover_every_vector_once_and_one_of_them_finds_the_fault() {
    let run = |spec: &Spec, netlist: &Netlist| {
        let shard = |index| Settings { shard: Some(format!("{index}/7").parse().unwrap()), ..exhaustive() };
        (1..=7).map(|index| check(spec, netlist, &shard(index)).unwrap()).collect::<Vec<Report>>()
    };
    let good = circuit("--inputs 25 --style compact --flags none");
    assert_eq!(run(&good.spec, &good.netlist).iter().map(|report| report.vectors_enumerated).sum::<u64>(), 1 << 25);
    let (spec, netlist) = with_needle("--inputs 25 --style compact --flags none", 0x16d_b6d5);
    assert_eq!(run(&spec, &netlist).iter().filter(|report| report.verdict == Verdict::Fail).count(), 1);
}

#[test]
fn sampling_never_earns_a_pass() {
    let circuit = circuit("--width 32");
    let report = check(&circuit.spec, &circuit.netlist, &exhaustive()).unwrap();
    let proved: Vec<usize> = report.coverage.iter().map(|claim| claim.bits_proved).collect();
    assert_eq!((report.verdict, &proved[..4]), (Verdict::Inconclusive, [32, 0, 0, 0].as_slice()));
}

#[test]
fn running_out_of_time_is_inconclusive() {
    let circuit = circuit("--inputs 39");
    let report =
        check(&circuit.spec, &circuit.netlist, &Settings { timeout: Some(Duration::from_nanos(1)), ..exhaustive() })
            .unwrap();
    assert_eq!(report.verdict, Verdict::Inconclusive);
    assert!(report.limit.unwrap().contains("--timeout"));
}

#[test]
fn every_inverted_gate_of_a_clocked_voter_is_caught() {
    let circuit = circuit("--spares 1 --intermittent 2 --window 5 --permanent 3 --readmit 2");
    for (net, ..) in circuit.netlist.gates() {
        let report = check(&circuit.spec, &circuit.netlist.with_inverted(net), &exhaustive()).unwrap();
        assert_eq!(report.verdict, Verdict::Fail, "{net:?}");
    }
}

#[test]
fn the_wrong_kind_of_reset_is_caught() {
    let report =
        check(&circuit("--registered").spec, &circuit("--registered --reset sync-low").netlist, &exhaustive()).unwrap();
    assert_eq!(report.counterexample.unwrap().cycles.len(), 2);
}

#[test]
fn a_fault_that_takes_longer_than_any_random_run_is_not_passed() {
    let report = |settings: &Settings| {
        check(&circuit("--control auto --window 4000").spec, &circuit("--control auto --window 4001").netlist, settings)
    };
    let settings = Settings { timeout: Some(Duration::from_secs(1)), ..Settings::default() };
    assert_ne!(report(&settings).unwrap().verdict, Verdict::Pass);
}

/// The pair reads too many bits to enumerate, and its vote is a cut point that is wrong for one vector, in one shard's part.
#[test]
fn a_shard_proves_its_lemmas_for_all_inputs() {
    use crate::prove::Answer;
    let (spec, netlist) = with_needle("--inputs 25 --style compact --flags none", 0x16d_b6d5);
    let mut machine = product::build(&spec, &netlist, Reference::Model);
    let (votes, wide) = (machine.claims[0].pairs[0], machine.aig.input_word(45));
    let is_full = machine.aig.all(&wide);
    let pair = votes.map(|vote| machine.aig.and(vote, is_full));
    for index in 1..=4 {
        let settings = Settings { shard: Some(format!("{index}/4").parse().unwrap()), ..Settings::default() };
        let engine = Engine::new(&settings);
        assert!(matches!(engine.compare(&machine.aig, &[pair]), Answer::Differ(_)), "shard {index}");
    }
}
