//! Random voters over all options, with limits so low that a short run meets every boundary.

use clap::ValueEnum;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::spec::{Options, Spec, Style, word_for};

/// Runs `test` on the same `cases` voters each time, and shrinks a failure to its fewest options.
pub fn for_random_specs(cases: u32, seed: u8, test: impl Fn(Spec)) {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 60, max_shrink_time: 60_000, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]));
    let result = runner.run(&flags(), |flags| {
        test(super::spec(&flags));
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

fn flags() -> impl Strategy<Value = String> {
    let sometimes = |chance: f64, flag: &'static str, values: &str| {
        let values: Vec<String> = values.split(' ').map(str::to_owned).collect();
        proptest::option::weighted(chance, select(values).prop_map(move |value| format!("--{flag} {value}")))
    };
    let styles: Vec<String> = Style::value_variants().iter().map(|&style| word_for(style)).collect();
    let options = vec![
        sometimes(0.6, "inputs", "2 4 4 5 5 6"),
        sometimes(0.6, "width", "2 3"),
        sometimes(0.4, "vote", "word median"),
        sometimes(0.15, "threshold", "1 2 3 4"),
        sometimes(0.5, "control", "external auto"),
        sometimes(0.4, "spares", "1 2"),
        sometimes(0.25, "weights", "3,2,2,1,1,1,2,4 1,1,2,5,1,3,1,1 2,2,2,2,2,2,2,2 40,25,17,9,30,2,1,8"),
        sometimes(0.2, "adaptive", "1 2 3"),
        sometimes(0.4, "ignore-lsbs", "1 2"),
        sometimes(0.4, "signed", ""),
        sometimes(0.5, "tolerance", "1 2 3"),
        sometimes(0.4, "min-active", "1 3"),
        sometimes(0.6, "permanent", "1 3 4"),
        sometimes(0.8, "intermittent", "0 1 2 3"),
        sometimes(0.8, "window", "1 2 5 8"),
        sometimes(0.4, "readmit", "1 2 5"),
        sometimes(0.3, "spare-mode", "cold"),
        sometimes(0.3, "restarts", "0 1 2"),
        sometimes(0.25, "retry", "1 2 3"),
        sometimes(0.6, "backoff", "1 2 3"),
        sometimes(0.2, "sync", "0 1 3"),
        sometimes(0.2, "stream", "0 1 3"),
        sometimes(0.6, "holdoff", "1 2 5"),
        sometimes(0.15, "counters", "1 3"),
        sometimes(0.3, "flags", "overrun err,overrun"),
        sometimes(0.4, "flags", "none err-bits no-majority mismatch,err-bits err,err-bits,mismatch,no-majority"),
        sometimes(0.3, "protect", "dual standby triple"),
        sometimes(0.7, "style", &styles.join(" ")),
        sometimes(0.25, "registered", ""),
        sometimes(0.6, "reset", "async-high sync-low sync-high"),
        sometimes(0.2, "packed", ""),
    ];
    options.prop_map(|options| options.into_iter().flatten().fold(String::new(), with_option))
}

/// Keeps an option only if it goes with those before it.
fn with_option(flags: String, mut option: String) -> String {
    if option.starts_with("--weights") {
        option = option.split(',').take(super::spec(&flags).channels()).collect::<Vec<_>>().join(",");
    }
    let longer = format!("{flags} {option}");
    if Options::from_flags(&longer).is_ok_and(|options| options.validate().is_ok()) { longer } else { flags }
}
