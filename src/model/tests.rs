//! The model against values worked out by hand, since every other check leans on it.

use super::*;
use crate::testing::spec;

/// Runs one cycle for each row, written like `5 5 7 enable=3`, and returns an output's values.
fn run(flags: &str, rows: &[&str], output: Role) -> Vec<u64> {
    let spec = spec(flags);
    let mut state = State::after_reset(&spec);
    let cycle = |row: &&str| {
        let mut data = row.split(' ').filter_map(|word| word.parse::<i64>().ok());
        let mut bits = Vec::new();
        for port in spec.input_ports() {
            let named =
                row.split(' ').find_map(|word| word.strip_prefix(&format!("{}=", port.role.stem()))?.parse().ok());
            let value = spec
                .idle_level(port.role)
                .map_or_else(|| data.next().unwrap(), |idle| named.unwrap_or(-i64::from(idle)));
            bits.extend((0..port.width).map(|place| value >> place & 1 == 1));
        }
        let cycle = step(&spec, &state, &Inputs::from_bits(&spec, &bits));
        state = cycle.next;
        cycle.outputs.get(output).iter().rev().fold(0, |number, &bit| 2 * number + u64::from(bit))
    };
    rows.iter().map(cycle).collect()
}

#[test]
fn a_tie_goes_to_the_lowest_active_channel() {
    assert_eq!(run("--inputs 4", &["1 1 0 0", "0 0 1 1", "0 1 1 1"], Role::Vote), [1, 0, 1]);
    assert_eq!(run("--inputs 4", &["1 1 0 0", "0 1 1 1"], Role::NoMajority), [1, 0]);
    assert_eq!(
        run("--control external", &["1 0 1 enable=6", "0 1 0 enable=6", "1 1 1 enable=0"], Role::Vote),
        [0, 1, 0]
    );
}

#[test]
fn a_bitwise_vote_can_be_a_word_that_no_channel_holds() {
    assert_eq!(run("--width 3", &["3 5 6"], Role::Vote), [7]);
    assert_eq!(run("--width 3", &["3 5 6"], Role::Err), [0b111]);
    assert_eq!(run("--width 3", &["3 5 6", "3 3 6"], Role::NoMajority), [1, 0]);
}

#[test]
fn the_lowest_healthy_channels_are_active_and_only_they_mismatch() {
    let (flags, rows) = ("--spares 2 --control external", ["0 0 0 1 1", "0 0 0 1 1 enable=29", "0 0 0 0 0 enable=16"]);
    assert_eq!(run(flags, &rows, Role::Active), [0b00111, 0b01101, 0b10000]);
    assert_eq!(run(flags, &rows, Role::Err), [0b11000, 0b11000, 0]);
    assert_eq!(run(flags, &rows, Role::Mismatch), [0, 1, 0]);
    assert_eq!(run(flags, &rows, Role::Failed), [0, 0, 1]);
}

#[test]
fn a_threshold_replaces_the_majority() {
    assert_eq!(run("--inputs 4 --threshold 2", &["0 0 0 1", "0 1 0 1"], Role::Vote), [0, 1]);
}
