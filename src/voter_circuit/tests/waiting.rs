//! `--sync` and `--stream` over whole runs, judged by what their users see and not by the model.

use fastrand::Rng;

use crate::{Simulation, Voter};

fn start(flags: &str) -> Voter {
    Voter::from_flags(&format!("--width 16 {flags}")).unwrap()
}

fn offer(run: &mut Simulation, port: &str, words: &[Option<u128>]) {
    for (c, word) in words.iter().enumerate() {
        run.set(&format!("in{c}_i"), word.unwrap_or(0xdead)).unwrap();
    }
    run.set(port, words.iter().enumerate().map(|(c, word)| u128::from(word.is_some()) << c).sum()).unwrap();
}

#[test]
fn a_channel_that_is_late_by_any_time_or_skips_is_in_step_for_good_by_the_third_vote() {
    let mut rng = Rng::with_seed(7);
    for timeout in [0, 1, 3] {
        let voter = start(&format!("--sync {timeout}"));
        for (period, _) in (2 * timeout + 2..2 * timeout + 6).flat_map(|period| (0..30).map(move |run| (period, run))) {
            let mut skews: Vec<[usize; 3]> = (0..12).map(|_| [0; 3].map(|_| rng.usize(..=timeout))).collect();
            let (slow, delay) = (rng.usize(..3), rng.usize(timeout + 1..=period));
            // A delay of a whole period stands for a skipped result.
            skews[2][slow] = delay;
            let (mut run, mut votes) = (voter.simulate().unwrap(), Vec::new());
            for (result, phase) in (0..12).flat_map(|result| (0..period).map(move |phase| (result, phase))) {
                let glitch = |c: usize| if result == 9 && c == (slow + 1) % 3 { 0xff } else { 0 };
                let words = [0, 1, 2].map(|c| (skews[result][c] == phase).then_some(result as u128 ^ glitch(c)));
                offer(&mut run, "ready_i", &words);
                if run.get("valid_o").unwrap() == 1 {
                    votes.push([run.get("vote_o").unwrap(), run.get("err_o").unwrap()]);
                }
                run.clock();
            }
            let blame = |result: u128| if result == 9 { 1 << ((slow + 1) % 3) } else { 0 };
            let expected: Vec<[u128; 2]> = (0..12).map(|result| [result, blame(result)]).collect();
            assert!(
                votes.iter().map(|vote| vote[0]).eq(0..12) && votes[5..] == expected[5..],
                "{timeout} {period} {skews:?} {votes:?}"
            );
        }
    }
}

#[test]
fn results_that_come_faster_than_votes_raise_overrun() {
    let voter = start("--sync 2 --flags overrun");
    let mut run = voter.simulate().unwrap();
    let overruns = (1..=4).map(|word| {
        offer(&mut run, "ready_i", &[Some(word), Some(word), None]);
        (run.get("overrun_o").unwrap(), run.clock()).0
    });
    assert_eq!(overruns.collect::<Vec<u128>>(), [0, 3, 3, 0]);
}

/// Channel 2 stalls for `stall` cycles. Returns the words that came out in `cycles`, and `behind_o` at the end.
fn stream(flags: &str, stall: std::ops::Range<usize>, odds: f64, cycles: usize) -> (Vec<u128>, u128) {
    let (voter, mut rng) = (start(flags), Rng::with_seed(3));
    let (mut run, mut out) = (voter.simulate().unwrap(), Vec::new());
    let (mut next, mut offered) = ([0; 3], [None; 3]);
    for cycle in 0..cycles {
        for c in 0..3 {
            let is_able = rng.f64() < odds && !(c == 2 && stall.contains(&cycle));
            offered[c] = offered[c].or(is_able.then_some(next[c]));
        }
        offer(&mut run, "in_valid_i", &offered);
        let is_taken = rng.f64() < odds * odds;
        run.set("out_ready_i", is_taken.into()).unwrap();
        out.extend((is_taken && run.get("out_valid_o").unwrap() == 1).then(|| run.get("vote_o").unwrap()));
        let ready = run.get("in_ready_o").unwrap();
        (0..3).filter(|c| ready >> c & 1 == 1).for_each(|c| next[c] += u128::from(offered[c].take().is_some()));
        run.clock();
    }
    (out, run.get("behind_o").unwrap())
}

#[test]
fn a_stream_loses_no_word_and_a_stalled_channel_catches_up_unless_it_missed_too_many() {
    for (stall, behind) in [(50..150, 0), (50..1500, 4)] {
        let (words, at_end) = stream("--stream 8", stall, 0.7, 3000);
        assert!(words.len() > 800 && words.iter().copied().eq(0..words.len() as u128) && at_end == behind);
    }
    let (words, _) = stream("--stream 4", 0..1000, 1.0, 1000);
    assert!(words.into_iter().eq(0..996), "the dead channel costs one timeout");
}
