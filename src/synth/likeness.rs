//! Runs a netlist beside its source, to catch a fault of the synthesis tool or of a cell's model.

use fastrand::Rng;

use crate::design::import::UNKNOWNS;
use crate::gates::{Bus, Net, Schematic};
use crate::sim::Levels;

/// For this many steps, each input keeps its odds of being 1, so that resets and enables rest at times.
const SPELL: usize = 48;

/// The first output on which the two are seen to differ, and the step. An `x` in the source allows anything.
pub fn first_difference(source: &Schematic, netlist: &Schematic, steps: usize) -> Option<(String, usize)> {
    let (inputs, outputs) =
        (pairs(&source.logic.inputs, &netlist.logic.inputs), pairs(&source.logic.outputs, &netlist.logic.outputs));
    let clock_nets: Vec<Net> = source.edges().iter().map(|edge| edge.clock).collect();
    let (clocks, data): (Vec<_>, Vec<_>) = inputs.into_iter().partition(|(_, nets)| clock_nets.contains(&nets[0]));
    let mut runs = [Levels::new(source, None), Levels::new(netlist, Some(false))];
    let set = |runs: &mut [Levels; 2], nets: [Net; 2], level| {
        runs.iter_mut().zip(nets).for_each(|(run, net)| run.set(net, Some(level)))
    };
    netlist.logic.inputs.iter().flat_map(|bus| &bus.bits).for_each(|&net| runs[1].set(net, Some(false)));
    clocks.iter().for_each(|&(_, nets)| set(&mut runs, nets, false));
    let (mut rng, mut odds) = (Rng::with_seed(1), Vec::new());
    for step in 0..steps {
        if step % SPELL == 0 {
            odds = data.iter().map(|_| [0.03, 0.5, 0.5, 0.97][rng.usize(..4)]).collect();
        }
        // Clocks move one at a time, and never with the data.
        if step % 3 == 0 || clocks.is_empty() {
            data.iter().zip(&odds).for_each(|(&(_, nets), &odds)| set(&mut runs, nets, rng.f32() < odds));
        } else {
            let nets = clocks[rng.usize(..clocks.len())].1;
            let level = runs[0].get(nets[0]) == Some(false);
            set(&mut runs, nets, level);
        }
        runs.iter_mut().for_each(|run| _ = run.settle());
        let differs = |nets: &[Net; 2]| runs[0].get(nets[0]).is_some_and(|level| runs[1].get(nets[1]) == Some(!level));
        if let Some((name, _)) = outputs.iter().find(|(_, nets)| differs(nets)) {
            return Some((name.to_string(), step));
        }
    }
    None
}

/// Each bit of the ports that both have.
fn pairs<'a>(ours: &'a [Bus], theirs: &'a [Bus]) -> Vec<(&'a str, [Net; 2])> {
    let shared = ours.iter().filter_map(|bus| Some((bus, theirs.iter().find(|other| other.name == bus.name)?)));
    let bits = |(ours, theirs): (&'a Bus, &'a Bus)| {
        ours.bits.iter().zip(&theirs.bits).map(|(&a, &b)| (ours.name.as_str(), [a, b]))
    };
    shared.filter(|(bus, _)| bus.name != UNKNOWNS).flat_map(bits).collect()
}
