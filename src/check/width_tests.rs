//! Proofs for every width, against faults that the default width hides.

use super::*;
use crate::rtl::{Expr, Item, Logic, Module, Op, Shape, Size, WidthRule};
use crate::testing::{circuit, for_random_specs, spec};
use crate::voter_circuit::Circuit;

fn checked(circuit: &Circuit) -> Report {
    let reference = Reference::ModelAndPromises(Some(&circuit.design));
    check(&circuit.spec, &circuit.netlist, reference, &Settings::default()).unwrap()
}

/// The voter with a change to what drives the signals of this name.
fn planted(flags: &str, width: usize, signal: &str, change: impl Fn(&Expr) -> Expr) -> Circuit {
    let spec = spec(&format!("{flags} --width {width}"));
    let (mut design, mut changes) = (Circuit::design_of(&spec).unwrap(), 0);
    for Module { signals, stages, .. } in &mut design.modules {
        for item in stages.iter_mut().flat_map(|stage| &mut stage.items) {
            match item {
                Item::Assign { signal: own, value } if signals[own.index()].name == signal => {
                    (*value, changes) = (change(value), changes + 1)
                }
                _ => {}
            }
        }
    }
    assert!(changes > 0, "{flags} has no {signal}");
    Circuit::with_design(spec, design)
}

/// A change to what channel 1's flag is made from.
fn with_second_flag(flags: &Expr, change: impl Fn(&Expr) -> Expr) -> Expr {
    let [first, second, third] = flags.operands() else { panic!("{flags:?}") };
    Expr::concat([first.clone(), change(&second.operands()[0]), third.clone()])
}

/// The two words that a comparison, or a test for a difference, reads.
fn compared(value: &Expr) -> [Expr; 2] {
    let comparison = if matches!(value.op(), Op::Reduce(..)) { &value.operands()[0] } else { value };
    [0, 1].map(|side| comparison.operands()[side].clone())
}

#[test]
fn random_voters_are_proved_for_every_width() {
    for_random_specs(40, 6, |spec| {
        let report = checked(&Circuit::new(spec.clone()).unwrap());
        assert!(report.is_for_every_width(), "{}", spec.to_flags());
    });
}

#[test]
fn ordinary_voters_of_many_channels_are_proved() {
    for flags in [
        "--vote median --inputs 7 --spares 3 --width 24 --tolerance 3 --signed --sync 8 --protect triple",
        "--vote median --inputs 9 --width 4096",
        "--vote word --inputs 5 --spares 1 --width 32 --ignore-lsbs 2 --adaptive 3 --protect dual",
        "--inputs 7 --spares 2 --width 64 --adaptive 4 --style compact --registered --protect standby",
    ] {
        assert!(checked(&circuit(flags)).is_for_every_width(), "{flags}");
    }
}

#[test]
fn a_fault_that_shows_only_above_some_width_is_not_passed_for_every_width() {
    type Change = fn(&Expr) -> Expr;
    fn low_bits(value: &Expr) -> [Expr; 2] {
        compared(value).map(|word| word.slice(0, 8))
    }
    let faults: [(&str, &str, Change); 5] = [
        ("--vote word", "differ_0_1", |value| !low_bits(value)[0].equals(&low_bits(value)[1])),
        ("--vote median", "swap_0", |value| low_bits(value)[0].is_below(&low_bits(value)[1])),
        ("--vote median --signed", "sign_bit", |_| Expr::number(0x80, Size::WIDTH)),
        ("--flags err,err-bits", "err", |value| with_second_flag(value, |diff| diff.slice(0, 8).is_nonzero())),
        // Every bit above the eighth is stuck at 0.
        ("--spares 1", "slot0_o", |value| value & Expr::number(0xff, Size::WIDTH)),
    ];
    for (flags, signal, change) in faults {
        let mut narrow = planted(flags, 8, signal, change);
        narrow.design.width_rule = WidthRule::AtLeast(8);
        let report = checked(&narrow);
        assert_eq!((report.verdict, report.widths), (Verdict::Pass, Some(Widths::Only(8))), "{flags}");
        assert_eq!(checked(&planted(flags, 9, signal, change)).verdict, Verdict::Fail, "{flags}");
    }
}

#[test]
fn a_fault_in_one_high_bit_is_not_passed_for_every_width() {
    // At a width of 1 the top bit is the only one, and an odd number of ones is any.
    let top_bit = || !Expr::fill(true, Shape::WORD).halved();
    type Change<'a> = &'a dyn Fn(&Expr) -> Expr;
    let faults: [(&str, &str, Change); 3] = [
        ("--flags err,err-bits", "diff_0", &|value| value & top_bit()),
        ("--inputs 3", "err", &|value| with_second_flag(value, |diff| diff.reduce(Logic::Xor))),
        ("--vote word", "differ_0_2", &|value| (&value.operands()[0] & top_bit()).is_nonzero()),
    ];
    for (flags, signal, change) in faults {
        assert_eq!(checked(&planted(flags, 1, signal, change)).widths, Some(Widths::Only(1)), "{signal}");
        assert_eq!(checked(&planted(flags, 40, signal, change)).verdict, Verdict::Fail, "{signal}");
    }
}

/// Sampling is left out, so that the proof on words is all that stands between a mutant and a pass.
#[test]
fn no_mutant_that_is_wrong_at_a_small_width_is_proved_on_words() {
    let mutations: [fn(&Expr) -> Option<Expr>; 3] = [
        |value| Some(!value),
        |value| match value.op() {
            Op::Gate(logic, operands) => {
                Some(Expr::gate(if *logic == Logic::Or { Logic::Xor } else { Logic::Or }, operands))
            }
            Op::Mux([select, one, zero]) => Some(select.select(zero, one)),
            Op::Compare(_, [a, b]) => Some(!b.is_below(a)),
            Op::Add([a, b]) => Some(a.minus(b)),
            Op::Sub([a, b]) => Some(a.plus(b)),
            _ => None,
        },
        |value| {
            if let Op::Gate(logic, operands) = value.op() { Some(Expr::gate(*logic, &operands[1..])) } else { None }
        },
    ];
    let (settings, mut wrong) = (Settings::default(), 0);
    for flags in [
        "--vote median --control external --signed --tolerance 1",
        "--vote word --inputs 4 --weights 2,1,1,1 --control external --ignore-lsbs 1",
        "--sync 1 --registered",
    ] {
        let original = circuit(&format!("{flags} --width 3"));
        for (place, module) in original.design.modules.iter().enumerate() {
            for (number, item) in module.items().enumerate() {
                let Item::Assign { signal, value } = item else { continue };
                for mutant in mutations
                    .iter()
                    .filter_map(|mutation| mutation(value))
                    .filter(|mutant| mutant.shape() == value.shape())
                {
                    let mut design = original.design.clone();
                    let mut items = design.modules[place].stages.iter_mut().flat_map(|stage| &mut stage.items);
                    *items.nth(number).unwrap() = Item::Assign { signal: *signal, value: mutant };
                    let Circuit { spec, design, netlist } = Circuit::with_design(original.spec.clone(), design);
                    let is_right = is_proved(&spec, &netlist, Reference::Model, &settings);
                    let name = &module.signal(*signal).name;
                    assert!(
                        is_right || !every_width::is_proved(&spec, &design, &Engine::new(&settings)),
                        "{flags}: {name}"
                    );
                    wrong += usize::from(!is_right);
                }
            }
        }
    }
    assert!(wrong > 150, "{wrong}");
}

#[test]
fn a_triple_voter_that_does_not_heal_is_not_proved_on_words() {
    let own_state = |voted: &Expr| voted.operands()[1].operands()[0].clone();
    let report = checked(&planted("--sync 2 --protect triple", 4, "voted_state", own_state));
    assert_eq!(report.counterexample.unwrap().broken, [healing::HEALS]);
}
