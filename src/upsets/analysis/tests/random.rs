//! Seeded random designs. `UPSET_DESIGNS` sets how many, and `UPSET_SEED` the first.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::designs::random_subject;
use super::truth::{Machine, Truth};
use crate::gates::Lit;
use crate::prove::{Copies, Settings};
use crate::upsets::analysis::closure::Closure;
use crate::upsets::analysis::paths::Paths;
use crate::upsets::analysis::rewriting::period;
use crate::upsets::analysis::spread::Care;
use crate::upsets::analysis::states::{Fate, States};
use crate::upsets::analysis::unrolled::Unrolled;
use crate::upsets::analysis::{Class, Site, Subject, classify};

/// How often each thing was seen, to show that the designs are varied.
#[derive(Default, Debug)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn add(&mut self, what: impl Into<String>) {
        *self.0.entry(what.into()).or_default() += 1;
    }

    fn of(&self, what: &str) -> usize {
        self.0.get(what).copied().unwrap_or(0)
    }
}

/// Whether it is true that no output is ever wrong, and that the error is gone in that time.
pub fn upholds(truth: Truth, recovery: Option<usize>) -> bool {
    match truth {
        Truth::Escapes => false,
        Truth::Stays => recovery.is_none(),
        Truth::Heals(needed) => recovery.is_none_or(|bound| needed <= bound),
    }
}

fn for_designs(mut check: impl FnMut(u64, Subject, &BTreeMap<Site, Truth>, &mut Tally)) -> Tally {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |number| number.parse().unwrap());
    let (first, mut tally) = (setting("UPSET_SEED", 0), Tally::default());
    let seeds = first..first + setting("UPSET_DESIGNS", 150);
    for (seed, subject) in seeds.filter_map(|seed| Some((seed, random_subject(seed)?))) {
        let mut machine = Machine::new(&subject.schematic);
        let truths = subject.sites().map(|site| (site, machine.truth(site))).collect();
        check(seed, subject, &truths, &mut tally);
    }
    println!("{tally:#?}");
    tally
}

#[test]
fn every_class_is_true_and_every_run_replays() {
    let tally = for_designs(|seed, subject, truths, tally| {
        let analysis = classify(subject, &Settings { threads: Some(1), ..Settings::default() }).unwrap();
        let (mut machine, system) = (Machine::new(&analysis.subject.schematic), &analysis.subject.system);
        let (mut longest, mut longest_bound) = (None, None);
        for (&site, &truth) in truths {
            let outcome = analysis.outcome(site);
            let context = format!("design {seed}, {site:?}: {truth:?}, but {outcome:?}");
            assert!(!outcome.is_masked || upholds(truth, outcome.recovery), "{:.300}", context);
            match (outcome.class, truth) {
                (Class::Heals, Truth::Heals(needed)) if matches!(site, Site::Register(_)) => {
                    (longest, longest_bound) = (longest.max(Some(needed)), longest_bound.max(outcome.recovery));
                }
                (Class::Escapes, Truth::Escapes) | (Class::Stays, Truth::Stays) => {
                    assert!(
                        machine.replays(site, &analysis.run(site).unwrap(), outcome.ending().unwrap()),
                        "{:.300}",
                        context
                    );
                }
                (Class::Heals, Truth::Heals(_)) => {}
                _ => panic!("{:.300}", context),
            }
            tally.add(format!(
                "{} {:?}",
                if matches!(site, Site::Memory(_)) { "memory" } else { "bit" },
                outcome.class
            ));
        }
        if !system.has_several_edges {
            assert_eq!(longest_bound, longest, "design {seed}");
            tally.add(format!("recovery {}", longest.unwrap_or(0)));
        }
    });
    for seen in
        ["bit Heals", "bit Stays", "bit Escapes", "memory Heals", "memory Stays", "memory Escapes", "recovery 3"]
    {
        assert!(tally.of(seen) > 0, "{seen}");
    }
}

#[test]
fn each_prover_alone_says_only_what_is_true() {
    let tally = for_designs(|seed, subject, truths, tally| {
        let (system, deadline) = (&subject.system, Instant::now() + Duration::from_secs(600));
        let (copies, paths) = (Copies::find(system, deadline), Paths::new(&subject));
        let mut claim = |prover: &str, site: Site, recovery: Option<usize>| {
            let Some(&truth) = truths.get(&site) else { return };
            assert!(upholds(truth, recovery), "design {seed}, {site:?}: {truth:?}, but {prover} says {recovery:?}");
            tally.add(format!("{prover} {}", if recovery.is_some() { "heals" } else { "masks" }));
        };
        let frame = copies.frame(system);
        let periods: Vec<_> =
            (0..system.memories.len()).map(|memory| period(&subject, &frame, memory, deadline)).collect();
        let of_copy =
            |copy: char| subject.sites().filter(|&site| subject.origin(site).name.starts_with(copy)).collect();
        let groups: Vec<Vec<Site>> =
            subject.sites().map(|site| vec![site]).chain(['a', 'b', 'c'].map(of_copy)).collect();
        for (prover, care, history) in [("quick", Care::Quick, 0), ("exact", Care::Exact, 0), ("later", Care::Exact, 2)]
        {
            let mut closure = Closure::new(&subject, &paths, copies.later_frame(system, history), &periods, deadline);
            for masked in groups.iter().flat_map(|group| closure.judge(group, care)) {
                claim(prover, masked.site, masked.recovery);
            }
        }
        if system.round_ends == Lit::TRUE {
            let mut unrolled = Unrolled::new(&subject, &paths, &copies, (Some(seed as usize % 3), 5), deadline);
            for site in subject.sites() {
                unrolled.recovery(site, 5).into_iter().for_each(|recovery| claim("unrolled", site, Some(recovery)));
            }
        }
        let Some(mut states) = States::new(&subject, deadline) else { return };
        for (&site, &truth) in truths {
            match states.fate(site).unwrap() {
                Fate::Escapes(_) => assert_eq!(truth, Truth::Escapes, "design {seed}, {site:?}"),
                Fate::Stays(_) => assert_eq!(truth, Truth::Stays, "design {seed}, {site:?}"),
                Fate::Heals(recovery) => claim("states", site, Some(recovery)),
            }
        }
    });
    for seen in ["quick heals", "quick masks", "exact heals", "later heals", "unrolled heals", "states heals"] {
        assert!(tally.of(seen) > 50, "{seen}");
    }
}
