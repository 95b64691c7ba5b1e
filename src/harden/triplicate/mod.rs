//! Cuts a design that has its voters into one copy, which stands three times, and a top around the three.

mod copy;
mod flags;
mod top;

use rustc_hash::FxHashSet;

use super::options::Options;
use super::singles::Singles;
use crate::dataflow::{Dataflow, Gate, Node};
use crate::error::{Result, refuse, shown};

pub struct Triplicated {
    /// Its flip-flops and memories have the indices that they had in the design, and so do those of the top.
    pub copy: Dataflow,
    /// After the design's own black boxes come the three copies, and then any shared voters.
    pub top: Dataflow,
    /// How many votes are made outside the copies, for them and for an output.
    pub shared_votes: usize,
}

pub fn triplicate(design: &Dataflow, singles: &Singles, name: &str, options: &Options) -> Result<Triplicated> {
    let copy = copy::cut_out(design, singles, format!("{name}_copy"), options);
    let top = top::around(&copy, design, singles, name, options)?;
    let mut names = FxHashSet::default();
    if let Some(twice) = top.ports.iter().find(|port| !names.insert(&port.name)) {
        refuse!("{name} would have two ports named `{}`; rename the one in your design", shown(&twice.name));
    }
    let offered = |role: &copy::Role| if let copy::Role::Offers(bits) = role { bits.len() } else { 0 };
    Ok(Triplicated { shared_votes: copy.roles.iter().map(offered).sum(), copy: copy.design, top })
}

impl Triplicated {
    /// Of one bit each.
    pub fn voters(&self) -> usize {
        let count = |design: &Dataflow| {
            let (live, _) = design.live();
            design
                .bits()
                .filter(|&bit| live[bit.index()] && matches!(design.node(bit), Node::Gate(Gate::Majority, ..)))
                .count()
        };
        3 * (count(&self.copy) + self.shared_votes) + count(&self.top)
    }
}
