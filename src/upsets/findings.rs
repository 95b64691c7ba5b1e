//! Outcomes of single bits, gathered into registers.

use indexmap::IndexMap;

use super::analysis::{Analysis, Class, Site};
use crate::design::Pattern;
use crate::gates::Origin;

/// A memory, or those bits of one register that fare alike.
pub struct Finding {
    pub origin: Origin,
    pub class: Class,
    pub sites: Vec<Site>,
    /// The declared index of each site, if the register is a vector.
    pub indices: Vec<i64>,
    /// It is all of its register.
    pub is_whole: bool,
    pub is_masked: bool,
    pub is_allowed: bool,
}

impl Finding {
    pub fn is_memory(&self) -> bool {
        matches!(self.sites[0], Site::Memory(_))
    }

    /// The class by which it bears on the verdict. An error may stay in a memory, so long as it is masked.
    pub fn weight(&self) -> Class {
        if self.is_allowed || (self.is_memory() && self.is_masked && self.class != Class::Escapes) {
            Class::Heals
        } else {
            self.class
        }
    }

    /// Like `count`, or `count[7:4,0]` for a part of it.
    pub fn label(&self) -> String {
        if self.is_whole || self.indices.is_empty() {
            return self.origin.name.clone();
        }
        let mut indices = self.indices.clone();
        indices.sort_by(|a, b| b.cmp(a));
        let range = |run: &[i64]| match run {
            [high, .., low] => format!("{high}:{low}"),
            _ => run[0].to_string(),
        };
        let ranges: Vec<String> = indices.chunk_by(|a, b| a - 1 == *b).map(range).collect();
        format!("{}[{}]", self.origin.name, ranges.join(","))
    }
}

/// The name of a flip-flop with its index, or of a memory.
pub fn name_of(analysis: &Analysis, site: Site) -> String {
    match site {
        Site::Register(register) => analysis.subject.schematic.registers[register].to_string(),
        Site::Memory(_) => analysis.subject.origin(site).name.clone(),
    }
}

/// Every memory, and every flip-flop that does not heal; worst first.
pub fn gather(analysis: &Analysis, allowed: &[Pattern]) -> Vec<Finding> {
    let subject = &analysis.subject;
    let (mut groups, mut widths) = (IndexMap::<_, Vec<Site>>::new(), IndexMap::<&Origin, usize>::new());
    for site in subject.sites() {
        let (origin, outcome) = (subject.origin(site), analysis.outcome(site));
        *widths.entry(origin).or_default() += 1;
        let memory = matches!(site, Site::Memory(_)).then_some(site);
        if outcome.class != Class::Heals || memory.is_some() {
            let name = name_of(analysis, site);
            let is_allowed = allowed.iter().any(|pattern| pattern.covers(&name));
            groups.entry((is_allowed, outcome.class, origin, outcome.is_masked, memory)).or_default().push(site);
        }
    }
    groups.sort_keys();
    let index = |site: &Site| match *site {
        Site::Register(register) => subject.schematic.registers[register].index,
        Site::Memory(_) => None,
    };
    let mut findings = Vec::new();
    for ((is_allowed, class, origin, is_masked, _), sites) in groups {
        let (indices, is_whole) = (sites.iter().filter_map(index).collect(), sites.len() == widths[origin]);
        findings.push(Finding { origin: origin.clone(), class, sites, indices, is_whole, is_masked, is_allowed });
    }
    findings
}
