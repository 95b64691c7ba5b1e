use super::*;
use crate::reliability::{System, units};
use crate::testing::spec;

/// By how many half-widths of its interval the gates' reliability lies above the model's.
fn gap(flags: &str, wishes: &Wishes, votes: u64) -> f64 {
    let (spec, time) = (spec(flags), 0.7);
    let model = wishes.describe(&1.0.into(), &spec).unwrap().model;
    let Estimate { reliability, interval: [low, high], .. } =
        Trial { time, votes, histories: 10_000, seed: 1 }.run(&spec, &model, &|_, _| {}).unwrap();
    (reliability - System::new(model).reliability(time).unwrap().good()) / ((high - low) / 2.0)
}

#[test]
fn the_gates_are_as_reliable_as_the_model_says() {
    let (plain, repaired, warm) = (
        Wishes::default(),
        Wishes { repair_rate: Some(4.0), ..Wishes::default() },
        Wishes { dormancy: Some(0.2), ..Wishes::default() },
    );
    let cases = [
        ("--inputs 3", &plain),
        ("--spares 1", &plain),
        ("--inputs 5 --control auto", &plain),
        ("--spares 1 --registered --packed --width 2", &warm),
        ("--spares 1 --control external", &plain),
        ("--spares 1", &repaired),
        ("--control auto --stream 1", &Wishes { scrub: Some(0.15), ..Wishes::default() }),
    ];
    for (flags, wishes) in cases {
        // One and a half half-widths are three standard errors.
        assert!(gap(flags, wishes, 1000).abs() < 1.5, "{flags} {wishes:?}");
    }
}

#[test]
fn faults_that_outrun_the_monitor_show_as_a_gap() {
    assert!(gap("--spares 1", &Wishes::default(), 5) < -5.0);
    assert!(gap("--spares 1 --permanent 100 --intermittent 100", &Wishes::default(), 200) < -5.0);
}

#[test]
fn the_need_follows_from_the_behaviour() {
    for (flags, need) in [
        ("--inputs 4", 3),
        ("--inputs 5 --spares 2", 2),
        ("--control auto --min-active 1", 1),
        ("--inputs 4 --threshold 1", 4),
        ("--weights 5,1,1", 3),
        ("--weights 3,2,2", 2),
    ] {
        assert_eq!(Wishes::default().describe(&1.0.into(), &spec(flags)).unwrap().model.need, need, "{flags}");
    }
}

#[test]
fn the_voters_rate_follows_from_its_gates_and_flip_flops() {
    let rate = |flags: &str, wishes: Wishes| wishes.describe(&1e-6.into(), &spec(flags)).unwrap().model.voter_rate;
    for protect in ["none", "triple"] {
        let textbook = format!("--style nand --flags err-bits --width 32 --protect {protect}");
        assert!((rate(&textbook, Wishes { module_gates: Some(51_200), ..Wishes::default() }) - 1e-7).abs() < 1e-20);
    }
    assert_eq!(
        rate("--width 8 --flags none --registered", Wishes { upset_rate: Some(1e-9), ..Wishes::default() }),
        8e-9
    );
}

fn plan(module_gates: u64, time: f64, goal: &str) -> Plan {
    Mission {
        rate: 1e-6.into(),
        module_gates,
        width: 8,
        time,
        goal: units::goal(goal).unwrap(),
        wishes: Wishes::default(),
    }
    .plan()
    .unwrap()
}

#[test]
fn a_plan_lists_what_meets_the_goal_cheapest_first() {
    let found = plan(100_000, 1e4, "0.9999");
    assert!(found.meeting.is_sorted_by_key(|design| design.gates));
    assert!(found.meeting.iter().all(|design| System::new(design.model).reliability(1e4).unwrap().bad() <= 1e-4));
    // One voter alone would fail too often, and one stage of three modules would too.
    let first = found.meeting[0].model;
    assert_eq!((first.inputs, first.spares, first.voters, first.stages), (3, 0, 3, 4));
    assert!(plan(100_000, 1e4, "0.9").meeting[0].spec.is_none());
    let hopeless = plan(4, 1e6, "0.9");
    assert!(hopeless.meeting.is_empty() && hopeless.most_reliable.spec.is_none());
}

#[test]
fn a_scrubber_repairs_voters_too_and_a_plan_gives_its_longest_period() {
    let plan = |wishes: Wishes| {
        let goal = units::goal("0.999").unwrap();
        Mission { rate: 1e-3.into(), module_gates: 50_000, width: 8, time: 43_830.0, goal, wishes }.plan().unwrap()
    };
    let repaired = plan(Wishes { repair_rate: Some(360.0), ..Wishes::default() });
    let cheapest = &repaired.with_scrubbing[0];
    assert!(repaired.meeting.is_empty() && cheapest.model.voters == 3);
    for (factor, is_enough) in [(1.0, true), (1.001, false)] {
        let scrubbed = plan(Wishes { scrub: cheapest.model.scrub.map(|period| period * factor), ..Wishes::default() });
        assert_eq!(scrubbed.meeting[0].gates == cheapest.gates, is_enough);
    }
}

#[test]
fn a_figure_that_needs_retired_channels_back_says_so() {
    let says = |flags: &str, wishes: Wishes| {
        wishes.describe(&1.0.into(), &spec(flags)).unwrap().assumptions.iter().any(|text| text.contains("--readmit"))
    };
    let scrubbed = || Wishes { scrub: Some(1.0), ..Wishes::default() };
    assert!(
        says("--spares 1", scrubbed()) && says("--spares 1", Wishes { repair_rate: Some(1.0), ..Wishes::default() })
    );
    assert!(!says("--spares 1 --readmit 4", scrubbed()) && !says("--inputs 3", scrubbed()));
    assert!(!says("--spares 1", Wishes::default()));
}
