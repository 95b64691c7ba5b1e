//! Vectors from a SAT solver, for the gates that random ones leave at one level.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::inputs::Step;
use crate::gates::{Aig, Lit, Net, Schematic};
use crate::prove::Oracle;

const MOST_FRAMES: usize = 100;
const MOST_QUESTIONS: usize = 300;
const MOST_NETS: usize = 60_000;
const TIME_LIMIT: Duration = Duration::from_millis(300);

/// Inputs that give gates a level that they have under none of `samples`. `fixed` places keep their level.
pub(super) fn frames(schematic: &Schematic, fixed: &[(usize, bool)], samples: &[Step]) -> Vec<Step> {
    if schematic.logic.net_count() > MOST_NETS {
        return Vec::new();
    }
    let (aig, inputs) = held_for_some_cycles(schematic, fixed);
    let (mut seen, mut rng) = (vec![[false; 2]; aig.nodes().len()], Rng::with_seed(3));
    let note = |seen: &mut [[bool; 2]], words: &[u64], lanes: u64| {
        for (seen, value) in seen.iter_mut().zip(aig.simulate(words)) {
            *seen = [seen[0] || !value & lanes != 0, seen[1] || value & lanes != 0];
        }
    };
    for batch in samples.chunks(64) {
        let column = |place: usize| batch.iter().fold(0, |word, step| word << 1 | u64::from(step[place]));
        let words: Vec<u64> =
            (0..aig.inputs().len()).map(|at| if at < inputs { column(at) } else { rng.u64(..) }).collect();
        note(&mut seen, &words, u64::MAX >> (64 - batch.len()));
    }
    let deadline = Instant::now() + TIME_LIMIT;
    let (mut oracle, mut frames, mut questions) = (Oracle::new(&aig, deadline), Vec::new(), 0);
    for node in (1..seen.len()).rev() {
        let Some(missing) = seen[node].iter().position(|&is_seen| !is_seen) else { continue };
        questions += 1;
        if frames.len() == MOST_FRAMES || questions > MOST_QUESTIONS || Instant::now() > deadline {
            break;
        }
        let wanted = Lit::of_node(node) ^ (missing == 0);
        if oracle.is_possible(wanted) == Some(true) {
            let (lanes, words) = (oracle.lanes(wanted), oracle.all_lanes(aig.inputs()));
            let lane = lanes & lanes.wrapping_neg();
            note(&mut seen, &words, lane);
            frames.push(words[..inputs].iter().map(|word| word & lane != 0).collect());
        }
    }
    frames
}

/// The gates from any state, under inputs that stay the same; and how many of the graph's inputs are the design's.
fn held_for_some_cycles(schematic: &Schematic, fixed: &[(usize, bool)]) -> (Aig, usize) {
    let (logic, mut aig) = (&schematic.logic, Aig::default());
    let mut inputs = aig.input_word(logic.input_nets().count());
    fixed.iter().for_each(|&(place, level)| inputs[place] = Lit::constant(level));
    let mut nets = vec![Lit::FALSE; logic.net_count()];
    nets[Net::ONE.index()] = Lit::TRUE;
    logic.input_nets().zip(&inputs).for_each(|(net, &lit)| nets[net.index()] = lit);
    let reads = schematic.memories.iter().flat_map(|memory| &memory.reads).flat_map(|port| port.data.iter().copied());
    schematic.registers.iter().map(|register| register.q).chain(reads).for_each(|net| nets[net.index()] = aig.input());
    let cycles = if schematic.registers.is_empty() || logic.net_count() > MOST_NETS / 10 { 1 } else { 3 };
    for _ in 0..cycles {
        for (net, kind, operands) in logic.gates() {
            let pins: Vec<Lit> = operands.iter().map(|operand| nets[operand.index()]).collect();
            nets[net.index()] = aig.gate(kind, &pins);
        }
        let stored =
            schematic.registers.iter().filter_map(|register| Some((register.q, nets[register.clocked?.1.index()])));
        stored.collect::<Vec<_>>().into_iter().for_each(|(q, lit)| nets[q.index()] = lit);
    }
    (aig, inputs.len())
}
