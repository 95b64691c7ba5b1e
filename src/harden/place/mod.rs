//! Decides where the voters go. The design is still one copy, in which a voter is a [`crate::dataflow::Node::Voted`].

mod clocks;
mod cut;
mod placer;
mod reads;
mod scrubber;
mod writes;

use serde::Serialize;

pub use self::clocks::Crossing;
use self::placer::Placer;
use super::options::{Memories, Options, Voters};
use super::singles::Singles;
use crate::dataflow::{Cones, Dataflow};
use crate::error::Result;

pub struct Placement {
    pub design: Dataflow,
    pub crossings: Vec<Crossing>,
    /// Those that are triplicated.
    pub memories: Vec<PlacedMemory>,
    /// Some clock is made by logic, and may stand still.
    pub has_derived_clocks: bool,
}

#[derive(Debug, Clone, Serialize)]
pub struct PlacedMemory {
    pub name: String,
    pub words: usize,
    pub width: usize,
    /// The clock of its scrubber, if it has one.
    pub scrubbed_on: Option<String>,
}

pub fn place(design: Dataflow, singles: &Singles, options: &Options) -> Result<Placement> {
    let crossings = clocks::crossings(&design);
    let mut placer = Placer::new(design, singles);
    placer.keep_synchronisers_whole();
    if options.voters == Voters::Fewest {
        // A register that holds its own value can then use the enable of its flip-flops.
        placer.flops().into_iter().for_each(|flop| placer.link(flop, flop));
    }
    placer.vote_reads();
    let mut memories = Vec::new();
    for index in placer.memories() {
        let clock = (options.memories == Memories::Scrubbed).then(|| placer.add_scrubber(index)).transpose()?;
        let (design, memory) = (&placer.design, &placer.design.memories[index]);
        let (variable, scrubbed_on) =
            (&design.variables[memory.variable], clock.map(|clock| design.name_of(clock.bit)));
        memories.push(PlacedMemory {
            name: variable.name.clone(),
            words: memory.words,
            width: variable.width,
            scrubbed_on,
        });
    }
    let has_derived_clocks = placer.vote_behind_derived_clocks();
    cut_loops(&mut placer);
    if options.voters == Voters::Heal {
        placer.memories().into_iter().for_each(|memory| placer.vote_writes(memory));
    }
    placer.take_voters_off_clocks();
    Ok(Placement { design: placer.design, crossings, memories, has_derived_clocks })
}

fn cut_loops(placer: &mut Placer) {
    let (mut cones, mut reads) = (Cones::new(&placer.design), vec![Vec::new(); placer.design.flops.len()]);
    for flop in placer.flops() {
        reads[flop] = placer.unvoted_before(&mut cones, placer.design.flops[flop].data_pins());
    }
    cut::minimum_cut(&reads).into_iter().for_each(|flop| placer.vote(flop));
}
