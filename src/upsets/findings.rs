//! Outcomes of single bits, gathered into registers.

use std::cell::LazyCell;

use indexmap::{IndexMap, IndexSet};

use super::analysis::{Analysis, Class, Ending, Site};
use super::cause::{Cause, Causes};
use super::holding::Holding;
use super::names::name_of;
use crate::design::Pattern;
use crate::gates::Origin;

/// A memory, or those bits of one register that fare alike.
pub struct Finding {
    pub origin: Origin,
    pub class: Class,
    pub cause: Cause,
    /// The outputs that were seen to be wrong; a set of copies counts as one.
    pub outputs: Vec<String>,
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

/// Every memory, and every flip-flop that does not heal; worst first.
pub fn gather(analysis: &Analysis, causes: &Causes, allowed: &[Pattern]) -> Vec<Finding> {
    let subject = &analysis.subject;
    let (mut groups, mut widths) = (IndexMap::<_, Vec<Site>>::new(), IndexMap::<&Origin, usize>::new());
    let (holding, mut feeding_itself) = (LazyCell::new(|| Holding::new(analysis)), IndexMap::<&Origin, bool>::new());
    // Mending the register in which an error ends would not mend a loop that it came from.
    let mut cause_of = |site: Site| match (causes.of(site), site) {
        (Cause::PassedOn(_), Site::Register(bit))
            if *feeding_itself.entry(subject.origin(site)).or_insert_with(|| holding.feeds_itself(bit)) =>
        {
            Cause::Loop
        }
        (cause, _) => cause,
    };
    for site in subject.sites() {
        let (origin, outcome) = (subject.origin(site), analysis.outcome(site));
        *widths.entry(origin).or_default() += 1;
        let memory = matches!(site, Site::Memory(_)).then_some(site);
        if outcome.class != Class::Heals || memory.is_some() {
            let name = name_of(subject, site);
            let is_allowed = allowed.iter().any(|pattern| pattern.covers(&name));
            let key = (is_allowed, outcome.class, cause_of(site), origin, outcome.is_masked, memory);
            groups.entry(key).or_default().push(site);
        }
    }
    let mut findings = Vec::new();
    for ((is_allowed, class, mut cause, origin, is_masked, _), sites) in groups {
        let bits: Vec<usize> =
            sites.iter().filter_map(|site| if let Site::Register(bit) = *site { Some(bit) } else { None }).collect();
        if cause == Cause::Loop {
            // The lowest bit of a counter shows a loop that its higher bits seldom do.
            let samples = [0, bits.len() / 2, bits.len() - 1];
            cause = samples.into_iter().map(|place| holding.cause(bits[place])).min().unwrap_or(cause);
        }
        findings.push(Finding {
            origin: origin.clone(),
            outputs: outputs_reached(analysis, &sites),
            indices: bits.iter().filter_map(|&bit| subject.schematic.registers[bit].index).collect(),
            is_whole: sites.len() == widths[origin],
            class,
            cause,
            sites,
            is_masked,
            is_allowed,
        });
    }
    findings.sort_by_cached_key(|finding| {
        (finding.is_allowed, finding.class, finding.cause.clone(), finding.origin.clone())
    });
    findings
}

fn outputs_reached(analysis: &Analysis, sites: &[Site]) -> Vec<String> {
    let reached = sites.iter().filter_map(|&site| match analysis.outcome(site).ending()? {
        &Ending::Output(set) => {
            Some(analysis.subject.outputs[set].iter().map(|output| output.name.as_str()).collect::<Vec<_>>().join("/"))
        }
        Ending::Stored(_) => None,
    });
    reached.collect::<IndexSet<String>>().into_iter().collect()
}
