//! The figures of the textbook voter, as literal values.

use crate::sim::value::binary;
use crate::testing::circuit;

#[test]
fn the_truth_table_of_three_inputs_is_the_same_in_every_style() {
    for style in ["monotone", "compact", "and-or", "nand", "mux", "priority", "lut4", "lut6"] {
        let table = circuit(&format!("--style {style} --flags err")).truth_table().unwrap();
        let rows: Vec<String> =
            table.rows.iter().map(|row| row.iter().map(|value| binary(value)).collect::<Vec<_>>().join(" ")).collect();
        let expected = [
            "0 0 0 0 000",
            "0 0 1 0 100",
            "0 1 0 0 010",
            "0 1 1 1 001",
            "1 0 0 0 001",
            "1 0 1 1 010",
            "1 1 0 1 100",
            "1 1 1 1 000",
        ];
        assert_eq!(rows, expected, "{style}");
    }
}

#[test]
fn the_32_bit_nand_voter_has_512_gates() {
    let cost = circuit("--inputs 3 --style nand --flags err-bits --width 32").cost();
    assert_eq!(Vec::from_iter(cost.by_kind), [("nand", 416), ("not", 96)]);
    assert_eq!((cost.gates, cost.min_module_gates, cost.flip_flops, cost.depth), (512, 51_200, 0, 3));
    assert_eq!(format!("{:.2}", cost.sqrt_g), "22.63");
}

#[test]
fn the_and_or_voter_has_one_product_for_each_winning_set() {
    let cost = circuit("--inputs 5 --style and-or --flags none").cost();
    assert_eq!(Vec::from_iter(cost.by_kind), [("and", 10), ("or", 1)]);
    assert_eq!((cost.gates_two_input, cost.depth), (29, 2));
}

#[test]
fn a_flip_flop_counts_as_six_gates() {
    let cost = circuit("--style nand --flags none --registered").cost();
    assert_eq!((cost.gates, cost.flip_flops, cost.min_module_gates), (4, 1, 1000));
    assert_eq!(cost.relative_failure_rate(1000), 0.1);
}
