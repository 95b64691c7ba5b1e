//! One signal at a time gets the wrong gate. The checker and both testbenches must all notice.

use rayon::prelude::*;

use crate::check::{Reference, Settings, Verdict, check};
use crate::rtl::{Expr, Item, Logic, Op};
use crate::testing::circuit;
use crate::testing::simulators::Folder;
use crate::voter_circuit::Circuit;

fn mutants(original: &Circuit) -> Vec<Circuit> {
    let stages = original.design.modules.iter().enumerate();
    let stages =
        stages.flat_map(|(module, own)| own.stages.iter().enumerate().map(move |(stage, own)| (module, stage, own)));
    let places = stages.flat_map(|(module, stage, own)| (0..own.items.len()).map(move |item| (module, stage, item)));
    let mutant = |(module, stage, item): (usize, usize, usize)| {
        let mut design = original.design.clone();
        let Item::Assign { value, .. } = &mut design.modules[module].stages[stage].items[item] else { return None };
        *value = match value.op() {
            Op::Gate(Logic::And, operands) => Expr::any(operands),
            Op::Gate(_, operands) => Expr::all(operands),
            _ => !&*value,
        };
        Some(Circuit::with_design(original.spec.clone(), design))
    };
    places.filter_map(mutant).collect()
}

#[test]
fn every_mutant_fails_the_check_and_both_testbenches() {
    let voters = [
        "--inputs 3 --style nand --flags err-bits",
        "--inputs 5 --width 2 --style compact",
        "--spares 1 --control external --registered --reset sync-high",
        "--inputs 3 --width 24",
    ];
    for flags in voters {
        let mutants = mutants(&circuit(flags));
        let is_caught = |(index, mutant): &(usize, &Circuit)| {
            let fails = check(&mutant.spec, &mutant.netlist, Reference::Model, &Settings::default()).unwrap().verdict
                == Verdict::Fail;
            let folder = Folder::of(mutant);
            for ran in [folder.icarus("voter", &[]), folder.ghdl("voter", "08", &[])] {
                assert_eq!(
                    [!ran.succeeded, ran.output.contains("FAIL")],
                    [fails; 2],
                    "{flags}, mutant {index}: {}",
                    ran.output
                );
            }
            fails
        };
        // A rare mutant computes the same function, and then all three must say so.
        let caught = mutants.par_iter().enumerate().filter(is_caught).count();
        assert!(caught > 10 && caught + 2 >= mutants.len(), "{flags}: {caught} of {}", mutants.len());
    }
}
