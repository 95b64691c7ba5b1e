//! Small designs, right and wrong, and what each command must say of them.

use rayon::prelude::*;
use serde_json::Value;

use crate::shell::Shell;

/// A row has a job, commands joined by `&&`, the exit statuses that the last may have, and its JSON values.
fn assert_rows(job: &str) {
    let rows = include_str!("../cases/designs/expected.tsv").lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let rows: Vec<Vec<&str>> = rows.filter(|row| row[0] == job).collect();
    assert!(!rows.is_empty());
    let problem = |row: &Vec<&str>| {
        let commands = row[1].replace("&& ", "> /dev/null && votersmith ");
        let ran =
            Shell::new().with("tests/cases/designs").run(&format!("set -f; cd designs; votersmith {commands} --json"));
        let json: Value = serde_json::from_str(&ran.stdout).unwrap_or_default();
        let holds = |(key, value): (&str, &str)| json[key] == serde_json::from_str::<Value>(value).unwrap();
        let is_right = row[2].split(' ').any(|status| status == ran.status.to_string())
            && row[3].split(' ').filter_map(|pair| pair.split_once('=')).all(holds);
        if is_right { String::new() } else { format!("\n{row:?}\n{ran:?}\n") }
    };
    let problems: String = rows.par_iter().map(problem).collect();
    assert!(problems.is_empty(), "{problems}");
}

#[test]
fn every_voter_gets_its_verdict() {
    assert_rows("check");
}

#[test]
fn every_audit_gives_its_result() {
    assert_rows("audit");
}

#[test]
fn every_design_gets_the_classes_of_its_upsets() {
    assert_rows("upsets");
}

#[test]
fn every_design_heals_once_it_is_hardened() {
    assert_rows("harden");
}
