//! Why an upset does not heal. A cause is advice: it never bears on a class.

use rustc_hash::FxHashMap;

use super::analysis::{Analysis, Class, Ending, Site};
use super::merges::Merges;
use crate::prove::Copies;

/// In the order in which findings of one class are listed.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cause {
    /// It has more copies in the source than in the netlist.
    Merged,
    NoCopies,
    OneCopy,
    /// It reaches an output, whatever copies it has.
    Unvoted,
    Loop,
    /// With the signal under which it does so and that signal's level, if that has a name.
    Holds(Option<(String, bool)>),
    /// The error moves on, and stays in the register with this name.
    PassedOn(String),
    /// The error moves on, and stays in the memory with this name.
    Written(String),
    /// A memory keeps a wrong word.
    Unscrubbed,
    /// A memory heals.
    Rewritten,
    /// Masked, but with no bound on its recovery and no run in which it stays.
    Unbounded,
    Unproved,
    /// The gates are not what the source does in a simulator.
    Misread,
}

/// For each site, how many are always equal or opposite to it, itself included. None for a constant.
pub fn copy_counts(copies: &Copies, registers: usize) -> FxHashMap<Site, usize> {
    let bits = (0..registers).filter_map(|bit| Some((Site::Register(bit), Site::Register(copies.bits.leader(bit)?))));
    let memories =
        copies.memory_leaders.iter().enumerate().map(|(own, &leader)| (Site::Memory(own), Site::Memory(leader)));
    let (leaders, mut sizes): (Vec<(Site, Site)>, FxHashMap<Site, usize>) =
        (bits.chain(memories).collect(), FxHashMap::default());
    leaders.iter().for_each(|&(_, leader)| *sizes.entry(leader).or_default() += 1);
    leaders.into_iter().map(|(site, leader)| (site, sizes[&leader])).collect()
}

pub struct Causes<'a> {
    analysis: &'a Analysis,
    counts: FxHashMap<Site, usize>,
    merges: Option<Merges>,
    is_misread: bool,
}

impl<'a> Causes<'a> {
    pub fn new(analysis: &'a Analysis, merges: Option<Merges>, is_misread: bool) -> Self {
        Self { analysis, counts: copy_counts(&analysis.copies, analysis.registers.len()), merges, is_misread }
    }

    /// A register that keeps its own error is taken for a loop here; `Holding` tells the two apart.
    pub fn of(&self, site: Site) -> Cause {
        let (outcome, count) = (self.analysis.outcome(site), self.counts.get(&site).copied());
        let is_merged = |count: usize| {
            let in_source = self.merges.as_ref().and_then(|merges| merges.count(&self.analysis.subject, site));
            count < 3 && in_source.is_some_and(|before| before > count)
        };
        match (outcome.ending(), site) {
            (Some(Ending::Output(_)), _) => match count {
                Some(count) if is_merged(count) => Cause::Merged,
                Some(1) => Cause::NoCopies,
                Some(2) => Cause::OneCopy,
                _ => Cause::Unvoted,
            },
            (Some(Ending::Stored(_)), Site::Memory(_)) => Cause::Unscrubbed,
            (Some(Ending::Stored(stored)), _) => self.of_staying(site, stored),
            _ if outcome.class == Class::Heals => Cause::Rewritten,
            _ if self.is_misread => Cause::Misread,
            _ if outcome.is_masked => Cause::Unbounded,
            _ => Cause::Unproved,
        }
    }

    fn of_staying(&self, site: Site, stored: &[Site]) -> Cause {
        let origin = |site: Site| self.analysis.subject.origin(site);
        let is_among = |site: Site, stored: &[Site]| stored.iter().any(|&other| origin(other) == origin(site));
        let keeps_its_own = |site: &&Site| matches!(self.analysis.outcome(**site).ending(), Some(Ending::Stored(own)) if is_among(**site, own));
        if is_among(site, stored) {
            Cause::Loop
        } else if let Some(&memory) = stored.iter().find(|site| matches!(site, Site::Memory(_))) {
            Cause::Written(origin(memory).name.clone())
        } else {
            stored
                .iter()
                .find(keeps_its_own)
                .map_or(Cause::Loop, |&keeper| Cause::PassedOn(origin(keeper).name.clone()))
        }
    }
}
