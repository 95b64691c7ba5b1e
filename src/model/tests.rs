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

#[test]
fn the_heaviest_group_of_words_wins_and_gives_its_lowest_channels_word() {
    assert_eq!(
        run("--vote word --inputs 5 --width 4", &["1 2 3 3 2", "1 2 3 4 5", "1 7 7 7 2"], Role::Vote),
        [2, 1, 7]
    );
    assert_eq!(run("--vote word --width 4 --ignore-lsbs 2", &["0 13 14"], Role::Vote), [13]);
    assert_eq!(run("--vote word --width 4 --ignore-lsbs 2", &["0 13 14"], Role::Err), [0b001]);
    assert_eq!(run("--vote word --width 4 --weights 1,1,3", &["5 5 6"], Role::Vote), [6]);
}

#[test]
fn the_median_is_the_lower_middle_value() {
    assert_eq!(run("--vote median --inputs 4 --width 4", &["9 2 7 4"], Role::Vote), [4]);
    assert_eq!(run("--vote median --width 4 --signed", &["-3 2 -1"], Role::Vote), [0xf]);
    assert_eq!(run("--vote median --width 4 --tolerance 2", &["3 5 8", "0 15 15"], Role::Err), [0b100, 0b001]);
    assert_eq!(run("--vote median --width 4 --signed --control external", &["1 2 3 enable=0"], Role::Vote), [0]);
}

const BAD: &str = "1 0 0 0";
const GOOD: &str = "0 0 0 0";

#[test]
fn a_count_of_k_is_allowed_and_one_more_retires() {
    let rows = [BAD, GOOD, BAD, GOOD, BAD, GOOD];
    assert_eq!(run("--spares 1 --intermittent 2", &rows, Role::Retired), [0, 0, 0, 0, 0, 1]);
    assert_eq!(run("--spares 1 --intermittent 3", &rows, Role::Retired), [0; 6]);
}

#[test]
fn the_last_vote_of_a_window_still_counts_and_the_next_starts_afresh() {
    let rows = [BAD, GOOD, BAD, GOOD];
    assert_eq!(run("--spares 1 --intermittent 1 --window 3", &rows, Role::Retired), [0, 0, 0, 1]);
    assert_eq!(run("--spares 1 --intermittent 1 --window 2", &rows, Role::Retired), [0; 4]);
}

#[test]
fn two_channels_can_retire_at_once_but_not_without_a_majority() {
    assert_eq!(run("--inputs 5 --control auto", &["1 0 1 0 0"; 3], Role::Retired), [0, 0, 0b00101]);
    assert_eq!(run("--control auto --width 2", &["1 2 0"; 3], Role::Retired), [0; 3]);
    assert_eq!(run("--spares 1", &[BAD, "1 0 0 0 valid=0", GOOD], Role::Retired), [0; 3]);
}

#[test]
fn a_spare_that_is_already_bad_is_found_when_hot_and_switched_in_when_cold() {
    let rows = ["0 0 0 1", "0 0 0 1", "1 0 0 1", "1 0 0 1", "0 0 0 1", "0 0 0 1", GOOD];
    assert_eq!(run("--spares 1", &rows, Role::Active), [7, 7, 7, 7, 6, 6, 6]);
    assert_eq!(run("--spares 1 --spare-mode cold", &rows, Role::Active), [7, 7, 7, 7, 14, 14, 6]);
}

#[test]
fn clear_wins_over_a_retirement_on_the_same_edge() {
    assert_eq!(
        run("--spares 1", &[BAD, "1 0 0 0 clear=1", BAD, BAD, "0 0 0 0 clear=1 valid=0", GOOD], Role::Retired),
        [0, 0, 0, 0, 1, 0]
    );
}

#[test]
fn adaptive_weights_let_one_trusted_channel_outvote_two_that_erred() {
    // Weights go 7,7,7 -> 3,7,7 -> 1,7,7 -> 2,3,7.
    assert_eq!(run("--adaptive 3", &["1 0 0", "1 0 0", "0 1 0", "1 1 0"], Role::Vote), [0, 0, 0, 0]);
}

#[test]
fn a_channel_that_is_always_or_never_ready_neither_hurries_nor_stalls() {
    let ready = |masks: [u8; 5]| masks.map(|mask| format!("0 0 0 ready={mask}"));
    let valid = |rows: [String; 5]| run("--sync 2", &rows.each_ref().map(String::as_str), Role::VoteValid);
    assert_eq!(valid(ready([1, 1, 1, 1, 7])), [0, 0, 0, 0, 1]);
    assert_eq!(valid(ready([6, 0, 0, 0, 0])), [0, 0, 1, 0, 0]);
}

#[test]
fn failures_during_the_holdoff_use_up_no_restart() {
    let rows = [&["0 0 0"][..], &["0 0 0 enable=1"; 10], &["0 0 0"; 2]].concat();
    let halts = |holdoff: &str| run(&format!("--control external --restarts 2 {holdoff}"), &rows, Role::Halt)[12];
    assert_eq!([halts(""), halts("--holdoff 1"), halts("--holdoff 8")], [1, 1, 0]);
}

#[test]
fn error_counts_saturate_and_skip_votes_that_are_not_valid() {
    let rows = ["1 0 0", "1 0 0 valid=0", "0 0 1", "1 0 0", "1 0 0", "1 0 0", "0 1 0 clear_counts=1", "0 0 0"];
    assert_eq!(run("--counters 2", &rows, Role::Errors), [0, 1, 1, 0b01_00_01, 0b01_00_10, 0b01_00_11, 0b01_00_11, 0]);
}
