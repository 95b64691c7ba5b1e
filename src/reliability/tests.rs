use super::intermittent::Monitor;
use super::retry::{Policy, Task};
use super::*;

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual / expected - 1.0).abs() <= tolerance, "{actual} is not {expected}");
}

#[track_caller]
fn assert_exact(actual: Chance, expected: f64) {
    assert_near(actual.good(), expected, 1e-11);
}

fn chances(values: &[&str]) -> Vec<Chance> {
    values.iter().map(|value| units::chance(value).unwrap()).collect()
}

#[test]
fn every_reference_row_holds_to_nine_digits() {
    let rows: Vec<&str> = include_str!("../../tests/cases/reliability.csv").lines().skip(2).collect();
    assert_eq!(rows.len(), 101);
    for row in rows {
        let cells: Vec<&str> = row.split(',').collect();
        let (number, count) = (
            |column: usize| cells[column].parse::<f64>().unwrap(),
            |column: usize| cells[column].parse::<usize>().unwrap(),
        );
        let model = Model {
            need: count(1),
            inputs: count(2),
            spares: count(3),
            dormancy: number(4),
            rate: number(5),
            repair_rate: number(6),
            crews: count(7),
            scrub: None,
            coverage: number(8),
            voter_rate: number(9),
            voters: count(10),
            stages: count(11),
        };
        let mut system = System::new(model);
        let value = match cells[12] {
            "mttf" => system.mttf().unwrap().unwrap(),
            "reliability" => system.reliability(number(13)).unwrap().good(),
            "unreliability" => system.reliability(number(13)).unwrap().bad(),
            "mission_time" => system.mission_time(units::goal(cells[13]).unwrap()).unwrap().unwrap(),
            "availability" => model.availability().unwrap().good(),
            "crossover" => system.crossover().unwrap().unwrap(),
            other => panic!("{other}"),
        };
        assert!((value / number(14) - 1.0).abs() < 1e-9, "{row}: {value}");
    }
}

#[test]
fn safety_and_availability_match_their_closed_forms() {
    let one = Model::majority(1, 1.0);
    assert_exact(System::new(Model { coverage: 0.9, ..one }).safety(1.0).unwrap(), 0.936787944117144);
    assert_exact(System::new(Model { coverage: 0.9, ..one }).safety(1e30).unwrap(), 0.9);
    assert_exact(
        Model { rate: 0.01, repair_rate: 0.1, ..one }.availability_at(10.0).unwrap().unwrap(),
        0.939351916699825,
    );
    let tmr = Model { repair_rate: 100.0, ..Model::majority(3, 1.0) };
    assert_exact(Model { crews: 3, ..tmr }.availability().unwrap(), 0.999708822673008);
    assert_near(tmr.availability_at(1e20).unwrap().unwrap().bad(), 1.0 - 0.999417814865127, 1e-10);
    for (model, shortcut) in [
        (tmr, 0.999707852365474),
        (Model { inputs: 2, need: 1, ..tmr }, 0.999901970395059),
        (Model { inputs: 1, need: 1, spares: 1, dormancy: 0.0, ..tmr }, 0.999950822626899),
    ] {
        assert_exact(model.decoupled_availability().unwrap().unwrap(), shortcut);
    }
}

/// The mean time to absorption, by elimination from the last state down.
fn mttf_by_recurrence(model: &Model) -> f64 {
    let (mut time, mut lost) = (0.0, 1.0);
    for failed in (0..=model.inputs + model.spares - model.need).rev() {
        let good = model.inputs + model.spares - failed;
        let active = good.min(model.inputs) as f64;
        let (onward, uncovered) = (
            model.rate * (model.coverage * active + (good as f64 - active) * model.dormancy),
            model.rate * (1.0 - model.coverage) * active,
        );
        let total = onward * lost + uncovered + failed.min(model.crews) as f64 * model.repair_rate;
        (time, lost) = ((1.0 + onward * time) / total, (onward * lost + uncovered) / total);
    }
    time
}

#[test]
fn random_models_give_probabilities_that_fall_and_the_right_mean() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..200 {
        let inputs = rng.usize(1..10);
        let mut pick = |values: &[f64]| values[rng.usize(..values.len())];
        let (rate, repair_rate, dormancy, coverage) = (
            pick(&[1e-9, 1e-3, 1.0, 1e6]),
            pick(&[0.0, 1e-9, 1.0, 3.6e6]),
            pick(&[0.0, 1e-6, 0.5, 1.0]),
            pick(&[0.0, 0.5, 1.0 - 1e-9, 1.0, 1.0]),
        );
        let model = Model {
            need: rng.usize(1..=inputs),
            spares: rng.usize(..4),
            crews: rng.usize(1..4),
            repair_rate,
            dormancy,
            coverage,
            ..Model::majority(inputs, rate)
        };
        let (mut system, mut before) = (System::new(model), 0.0);
        assert!((system.mttf().unwrap().unwrap() / mttf_by_recurrence(&model) - 1.0).abs() < 1e-9, "{model:?}");
        for time in [0.0, 1e-40, 1e-9, 1e-3, 1.0, 1e3, 1e9, 1e40] {
            let (up, safe) = (system.reliability(time).unwrap(), system.safety(time).unwrap());
            assert!(
                up.bad() >= before && up.bad() <= 1.0 && safe.bad() <= up.bad() * (1.0 + 1e-12),
                "{model:?} at {time}"
            );
            before = up.bad();
        }
        assert!(system.crossover().unwrap().is_err() || model.inputs + model.spares > model.need);
    }
}

#[test]
fn blocks_match_the_worked_examples() {
    assert_exact(Chance::at_least(2, &chances(&["0.9", "0.8", "0.7"])), 0.902);
    for (module, bit) in [("0.9", 0.99275), ("0.5", 0.84375), ("0.2", 0.648)] {
        assert_exact(Chance::at_least(2, &[blocks::bit_is_right(chances(&[module])[0]); 3]), bit);
    }
    for (inputs, least, at) in [
        (3, 8.0 / 9.0, 0.75),
        (5, 0.83488377119678, 0.724021859),
        (11, 0.758087932643731, 0.682976199),
        (101, 0.61056048910329, 0.588482313),
    ] {
        let [voter, module] = blocks::break_even(inputs, inputs / 2 + 1);
        assert_near(voter, least, 1e-12);
        assert_near(module, at, 1e-6);
    }
    let (two, three) = (blocks::series(&chances(&["0.8", "0.9"])), blocks::series(&chances(&["0.9"; 3])));
    let [to_the_end, to_the_changeover] = blocks::standby(1.0, 0.1, 1.0);
    for (actual, expected) in [
        (two.one_part[0], 0.864),
        (two.one_part[1], 0.792),
        (three.whole, 0.926559),
        (three.every_part, 0.970299),
        (to_the_end, 0.700750524869522),
        (to_the_changeover, 0.71796301590507),
    ] {
        assert_exact(actual, expected);
    }
    assert_near(blocks::standby(1e-15, 1e-15, 1.0)[1].bad(), 1e-30, 1e-9);
    assert_near(
        handbook_rate("c1=1,c2=2,junction=50,environment=0.2,quality=16").unwrap(),
        16e-6 * (0.347343166942073 + 0.4),
        1e-12,
    );
}

#[test]
fn the_chains_for_intermittent_faults_match_their_table() {
    let rows = [
        (5, 10.0, 0.0, 20.0, 0.470225417195943, 0.45100738089904),
        (5, 5.0, 0.0, 50.0, 0.173423610825041, 0.210676320703841),
        (5, 20.0, 0.0, 10.0, 0.914789167986005, 0.888821917821048),
        (10, 10.0, 0.0, 50.0, 0.664692039308939, 0.580753755211099),
        (5, 10.0, 0.01, 20.0, 0.351688358354845, 0.363237526027615),
    ];
    for (limit, window, permanent_rate, time, own, shared) in rows {
        let monitor = Monitor { modules: 4, need: 2, limit, window, intermittent_rate: 0.5, permanent_rate, time };
        assert_exact(monitor.own_clears().unwrap(), own);
        assert_exact(monitor.shared_clears().unwrap(), shared);
        // Before the first clear, it does not matter how clears come.
        let unclearing = Monitor { window: 1e30, ..monitor };
        assert_near(unclearing.fixed_clears().good(), unclearing.own_clears().unwrap().good(), 1e-10);
        let goal = units::goal("0.8").unwrap();
        let (limit, votes) = (monitor.lowest_limit(goal).unwrap(), monitor.longest_window(goal, 0.1, 1000).unwrap());
        let meets = |monitor: Monitor| monitor.fixed_clears().good() >= 0.8;
        assert!(meets(Monitor { limit, ..monitor }) && !meets(Monitor { limit: limit - 1, ..monitor }));
        assert!(meets(Monitor { window: votes as f64 * 0.1, ..monitor }));
    }
}

const TASK: Task = Task {
    length: 50.0,
    vote_time: 0.0001,
    reconfiguration: 7.5,
    transient_rate: 1.0 / 200.0,
    permanent_rate: 1.0 / 3000.0,
    transient_time: 0.002,
};

#[test]
fn retry_costs_match_their_check_values() {
    let attempt = TASK.attempt(1).unwrap();
    for (actual, expected) in
        [(attempt.failure[0], 0.13871971), (attempt.failure[4], 0.41335441), (attempt.replacement_cost(), 66.761193)]
    {
        assert_near(actual, expected, 1e-7);
    }
    assert_eq!(TASK.best_votes(), 254);
    assert!(attempt.advice().fixed_retries >= 1);
    let worn = Task { permanent_rate: 0.01, transient_rate: 1e-6, ..TASK }.attempt(1).unwrap().advice();
    assert_eq!((worn.fixed_retries, worn.adaptive_retries), (0, 0));
    // Transients that outlast several votes would spoil a retry that starts at once.
    assert!(
        Task { transient_time: 2.0, transient_rate: 0.02, permanent_rate: 0.0, reconfiguration: 30.0, ..TASK }
            .attempt(100)
            .unwrap()
            .advice()
            .backoff
            > 0.0
    );
}

#[test]
fn retrying_wins_on_fresh_hardware_and_loses_when_faults_carry_over() {
    let (attempt, replace) = (TASK.attempt(1).unwrap(), Policy::Fixed { retries: 0, backoff: 0.0 });
    for (policy, carry_over, percent) in [
        (Policy::Adaptive, false, 17.27),
        (replace, false, 18.55),
        (Policy::Adaptive, true, 22.11),
        (replace, true, 21.41),
    ] {
        let overhead = attempt.simulate(policy, carry_over, 500_000, 1);
        assert!((100.0 * overhead.mean - percent).abs() < 0.3, "{policy:?} {carry_over}: {overhead:?}");
    }
}

#[test]
fn units_are_read_and_nonsense_is_refused() {
    for (text, rate) in [
        ("500FIT", 5e-7),
        ("500 fit", 5e-7),
        ("2/y", 2.0 / 8766.0),
        ("1/30d", 1.0 / 720.0),
        ("1/200", 0.005),
        ("1e-6", 1e-6),
    ] {
        assert_near(units::rate(text).unwrap(), rate, 1e-15);
    }
    assert_eq!((units::duration("15y"), units::duration("30d")), (Ok(131_490.0), Ok(720.0)));
    for text in ["1-1e-20", "0.99999999999999999999"] {
        assert_near(units::goal(text).unwrap().bad(), 1e-20, 1e-12);
    }
    for text in ["", "nan", "inf", "-1", "1e999", "1e41", "5m", "1,5", "é", "1/0", "/", "1e"] {
        assert!(units::rate(text).is_err() && units::duration(text).is_err() && units::goal(text).is_err(), "{text}");
    }
}

#[test]
fn the_longest_scrub_period_just_meets_the_goal() {
    let (tmr, goal) = (Model::majority(3, 1e-3), units::goal("0.999").unwrap());
    let longest = |model: Model, time: f64| System::longest_scrub_period(model, time, goal).unwrap();
    let period = longest(tmr, 43_830.0).unwrap();
    let fails = |period: f64| System::new(Model { scrub: Some(period), ..tmr }).reliability(43_830.0).unwrap().bad();
    assert!(fails(period) <= goal.bad() && fails(period * (1.0 + 1e-9)) > goal.bad());
    // Two upsets in one period of T fail a TMR, at a rate of about 3 L^2 T.
    assert_near(period, goal.hazard() / (3e-6 * 43_830.0), 1e-4);
    assert!(longest(tmr, 1.0).unwrap_err().contains("without scrubbing"));
    assert!(longest(Model { voter_rate: 1e-6, ..tmr }, 43_830.0).unwrap_err().contains("no period"));
}

#[test]
fn scrubbing_one_module_changes_neither_reliability_nor_safety() {
    let one = Model { coverage: 0.9, ..Model::majority(1, 1.0) };
    let mut scrubbed = System::new(Model { scrub: Some(0.3), ..one });
    assert_exact(scrubbed.safety(1.0).unwrap(), 0.936787944117144);
    assert_exact(scrubbed.reliability(1.0).unwrap(), (-1f64).exp());
}
