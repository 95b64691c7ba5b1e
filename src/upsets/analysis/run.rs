//! A witness as levels on the design's own inputs.

use rustc_hash::FxHashMap;

use super::outcome::{Ending, Inputs, Run, Witness};
use super::stimulus::Stimulus;
use super::subject::Subject;
use crate::gates::{Lit, Net};
use crate::prove::system::Drive;

impl Witness {
    pub(super) fn run(&self, subject: &Subject) -> Run {
        let (system, nets) = (&subject.system, subject.schematic.logic.input_nets().collect::<Vec<Net>>());
        let lane = if let Inputs::Seeded { lane, .. } = self.lead.inputs { lane } else { 0 };
        let rests_high =
            |drive: &Drive| if let Drive::Pulse(edge) = drive { Some((edge.clock, !edge.rising)) } else { None };
        let mut levels: FxHashMap<Net, bool> = system.drives.iter().filter_map(rests_high).collect();
        let mut run = Run { steps: Vec::new(), upset_after: 0, place: self.lead.place };
        let add = |steps: &mut Vec<Vec<bool>>, levels: &FxHashMap<Net, bool>| {
            let level = |net: &Net| {
                let leader = subject.ties.get(net).unwrap_or(net);
                leader.as_constant().unwrap_or(levels.get(leader) == Some(&true))
            };
            steps.push(nets.iter().map(level).collect());
        };
        let mut stimulus = Stimulus::new(subject, &self.lead.inputs);
        for step in 0..=self.last {
            stimulus.advance();
            let (mut ticks, mut pulses) = (Vec::new(), Vec::new());
            for (drive, level) in
                system.drives.iter().zip(&stimulus.levels).map(|(drive, level)| (drive, level >> lane & 1 == 1))
            {
                match *drive {
                    Drive::Level(net) => _ = levels.insert(net, level),
                    Drive::Pulse(edge) if level || system.round_ends == Lit::TRUE => pulses.push(edge.clock),
                    Drive::Toggle(clock) if level => ticks.push(clock),
                    _ => {}
                }
            }
            add(&mut run.steps, &levels);
            if step == self.lead.strike {
                run.upset_after = run.steps.len() - 1;
            }
            ticks.extend(&pulses);
            let is_over = step == self.last && matches!(self.ending, Ending::Output(_));
            for clocks in [ticks, pulses].into_iter().filter(|clocks| !is_over && !clocks.is_empty()) {
                clocks.into_iter().for_each(|clock| *levels.entry(clock).or_default() ^= true);
                add(&mut run.steps, &levels);
            }
        }
        run
    }
}
