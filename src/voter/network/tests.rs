use crate::check::{Reference, Settings, Verdict, check};
use crate::testing::circuit;
use crate::voter_circuit::Circuit;

fn proved(flags: &str) -> Circuit {
    let circuit = circuit(flags);
    assert_eq!(
        check(&circuit.spec, &circuit.netlist, Reference::Model, &Settings::default()).unwrap().verdict,
        Verdict::Pass,
        "{flags}"
    );
    circuit
}

#[test]
fn every_style_is_right_at_every_size_and_threshold() {
    for (inputs, style) in
        (2..=17).flat_map(|inputs| ["monotone", "compact", "lut4", "lut6"].map(|style| (inputs, style)))
    {
        for threshold in (1..=inputs).map(|need| format!("--threshold {need}")).chain([String::new()]) {
            proved(&format!("--inputs {inputs} --style {style} {threshold} --flags none"));
        }
    }
}

#[test]
fn every_style_is_right_with_weights_and_at_larger_sizes() {
    let mut rng = fastrand::Rng::with_seed(10);
    for style in ["monotone", "compact", "lut4", "lut6"] {
        for (inputs, most) in [3, 4, 6, 9, 12].into_iter().flat_map(|inputs| [3, 40, 65_535].map(|most| (inputs, most)))
        {
            let weights: Vec<String> = (0..inputs).map(|_| rng.u16(1..=most).to_string()).collect();
            proved(&format!("--inputs {inputs} --style {style} --weights {} --flags none", weights.join(",")));
        }
        for size in ["21", "24", "25", "31", "47 --threshold 5", "64", "101 --threshold 30"] {
            proved(&format!("--inputs {size} --style {style} --flags none"));
        }
    }
}

#[test]
fn a_thousand_inputs_take_under_a_thousand_tables_in_nine_levels() {
    let cost = proved("--inputs 1001 --style lut6 --flags none").cost();
    assert!(cost.gates <= 1000 && cost.depth <= 9, "{cost:?}");
    proved("--inputs 1001 --style lut4 --flags none");
}
