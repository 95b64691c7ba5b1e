//! How many copies the source had of what a netlist stores.

use rustc_hash::FxHashMap;

use super::analysis::{Site, Subject};
use super::names::name_of;
use crate::gates::Net;
use crate::prove::Copies;

pub struct Merges {
    /// By the name of a memory or a signal, and for one bit of a register also by that bit's name.
    counts: FxHashMap<String, usize>,
    /// The fewest copies of anything, which holds also for what synthesis has renamed.
    fewest: Option<usize>,
}

impl Merges {
    pub fn new(source: &Subject, copies: &Copies, of_sites: &FxHashMap<Site, usize>) -> Self {
        let (schematic, frame) = (&source.schematic, copies.frame(&source.system));
        let (mut counts, mut of_nodes) = (FxHashMap::default(), FxHashMap::default());
        for (&site, &count) in of_sites {
            counts.insert(name_of(source, site), count);
            if let Site::Register(bit) = site {
                of_nodes.insert(frame.state[bit].node(), count);
            }
        }
        // Once its inputs are one, a voter is a wire, and the register may go by the name of the vote.
        let count = |net: &Net| of_nodes.get(&source.system.nets[net.index()].lookup(&frame.nodes).node()).copied();
        for signal in &schematic.logic.signals {
            if let Some(fewest) = signal.bus.bits.iter().filter_map(count).min() {
                counts.entry(signal.full_name()).or_insert(fewest);
            }
        }
        Self { counts, fewest: of_sites.values().copied().min() }
    }

    pub fn count(&self, netlist: &Subject, site: Site) -> Option<usize> {
        let named = self.counts.get(&name_of(netlist, site)).or_else(|| self.counts.get(&netlist.origin(site).name));
        named.copied().or(self.fewest)
    }
}
