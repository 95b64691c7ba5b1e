//! Each engine alone must prove right circuits and never a wrong one.

use rustc_hash::FxHashMap;

use super::*;
use crate::check::{Reference, Settings, product};
use crate::gates::Netlist;
use crate::spec::Spec;
use crate::testing::circuit;

/// What SAT, decision diagrams and counter blocks say, and what enumeration says.
fn answers(spec: &Spec, netlist: &Netlist) -> ([bool; 3], bool) {
    let (machine, settings) = (product::build(spec, netlist, Reference::Model), Settings::default());
    let (aig, pair, engine) = (&machine.aig, machine.claims[0].pairs[0], &Engine::new(&settings));
    let is_equal = |finding: Finding| match finding {
        Finding::Equal(_) => true,
        Finding::Unknown => panic!("a small question is open"),
        Finding::Differ(inputs) => {
            assert_ne!(
                machine.broken(&machine.simulate(&inputs.into_iter().map(crate::sim::lanes).collect::<Vec<_>>(), &[])),
                0
            );
            false
        }
    };
    let order = bdd::orders(aig, &pair, |_| false).remove(0);
    let engines = [
        is_equal(sat::Sat::new(engine.deadline.clone()).decide(aig, pair, i32::MAX)),
        is_equal(bdd::Diagrams::new(order, 1 << 16).decide(aig, pair, engine)),
        counting::proves(aig, pair, &FxHashMap::default(), 1, engine),
    ];
    (engines, matches!(crate::prove::exhaustive::compare(aig, &[pair], 20, engine), Answer::Equal(_)))
}

#[test]
fn every_engine_proves_the_voter_and_no_mutant_of_it() {
    for flags in
        ["--inputs 13 --style compact", "--inputs 13", "--inputs 12 --style compact", "--inputs 14 --threshold 4"]
    {
        let crate::voter_circuit::Circuit { spec, netlist, .. } = circuit(&format!("{flags} --flags none"));
        assert_eq!(answers(&spec, &netlist), ([true; 3], true), "{flags}");
        let mut wrong = 0;
        for (victim, ..) in netlist.gates() {
            let swapped = netlist.rebuilt(|copy, net, kind, operands| match kind {
                crate::gates::Kind::And if net == victim => copy.gate(crate::gates::Kind::Or, operands),
                _ if net == victim => copy.gate(crate::gates::Kind::And, operands),
                _ => copy.gate(kind, operands),
            });
            for mutant in [netlist.with_inverted(victim), swapped] {
                let ([sat, diagrams, counting], is_right) = answers(&spec, &mutant);
                assert!(sat == is_right && diagrams == is_right && counting <= is_right, "{flags} {victim:?}");
                wrong += usize::from(!is_right);
            }
        }
        assert!(wrong > 60, "{flags}: {wrong}");
    }
}

#[test]
fn no_engine_misses_one_wrong_vector() {
    let mut rng = fastrand::Rng::with_seed(8);
    for _ in 0..20 {
        let (spec, netlist) = crate::check::tests::with_needle("--inputs 15 --style compact --flags none", rng.u64(..));
        assert_eq!(answers(&spec, &netlist), ([false; 3], false));
    }
}
