//! What the proofs of a hardened design come to.

use indexmap::IndexSet;

use super::draft::Draft;
use super::options::{Options, Voters};
use super::proof::{Outcome, Proofs};
use super::synthesis::Synthesised;
use crate::design::comparison::Comparison;
use crate::gates::Origin;
use crate::prove::Verdict;
use crate::synth::ADDED;
use crate::upsets::analysis::{Class, Site};
use crate::upsets::{Cause, Finding, Upsets};

/// Each thing that failed or was left open, as a sentence.
#[derive(Default)]
pub struct Objections(pub Vec<(Verdict, String)>);

/// What the options and the design leave unprotected.
pub struct Allowance<'a> {
    pub draft: &'a Draft,
    pub options: &'a Options,
}

impl Objections {
    pub fn verdict(&self) -> Verdict {
        let is_raised = |verdict: &Verdict| self.0.iter().any(|objection| objection.0 == *verdict);
        [Verdict::Fail, Verdict::Inconclusive].into_iter().find(is_raised).unwrap_or(Verdict::Pass)
    }

    fn of_outcome(&mut self, Outcome { verdict, subject }: &Outcome, claim: &str) {
        self.0.extend(match verdict {
            Verdict::Pass => None,
            Verdict::Fail => Some((*verdict, format!("The proof that {claim} failed at {subject}."))),
            Verdict::Inconclusive => {
                Some((*verdict, format!("The proof that {claim} ran out of time at {subject}; raise --timeout.")))
            }
        });
    }

    pub fn of_proofs(&mut self, proofs: &Proofs, allowance: &Allowance) {
        self.of_outcome(&proofs.equivalent, "the result equals the source");
        self.of_outcome(&proofs.contained, "a faulty copy reaches no output");
        if let Some(name) = proofs.stragglers.first().filter(|_| !allowance.lets_errors_stay()) {
            self.0.push((
                Verdict::Inconclusive,
                format!("The flip-flop {name} was not shown to come back into step after its copy was faulty."),
            ));
        }
    }

    pub fn of_comparison(&mut self, comparison: &Comparison, what: &str) {
        let sentence = format!(
            "A simulator runs {what} differently from the gates that were read from it, so no proof about those gates counts."
        );
        self.0.extend(comparison.difference().map(|_| (Verdict::Fail, sentence)));
    }

    pub fn of_synthesis(&mut self, synthesised: &Synthesised, allowance: &Allowance) {
        let sentence = |output| {
            format!("In a simulation, the netlist that Yosys made differs from the file at the output {output}.")
        };
        self.0.extend(synthesised.difference.iter().map(|difference| (Verdict::Fail, sentence(difference))));
        self.of_upsets(&synthesised.upsets, allowance, " after synthesis");
    }

    /// `place` ends a sentence, and says where the upsets were judged.
    pub fn of_upsets(&mut self, upsets: &Upsets, allowance: &Allowance, place: &str) {
        for finding in
            upsets.findings.iter().filter(|finding| finding.weight() != Class::Heals && !allowance.covers(finding))
        {
            self.0.push(match finding.class {
                Class::Escapes => {
                    (Verdict::Fail, format!("An upset of {} can reach an output{place}.", finding.label()))
                }
                Class::Stays => (Verdict::Fail, format!("An upset of {} can stay{place}.", finding.label())),
                _ => (
                    Verdict::Inconclusive,
                    format!("An upset of {} was not shown to heal{place}; raise --timeout.", finding.label()),
                ),
            });
        }
    }
}

impl Allowance<'_> {
    /// A clock that logic makes may stand still, and then nothing heals behind it.
    fn lets_errors_stay(&self) -> bool {
        self.options.voters == Voters::Fewest || self.draft.facts.has_derived_clocks
    }

    fn covers(&self, finding: &Finding) -> bool {
        let is_single = !self.options.single.is_empty() && self.draft.hints.lane_of(&finding.origin.name).is_none();
        let may_stay = self.lets_errors_stay() || self.is_part_of_memory(finding);
        is_single || (may_stay && finding.is_masked && finding.class != Class::Escapes)
    }

    /// Synthesis may delay the writes of a memory, so that a read of the same word still gives the old one.
    fn is_part_of_memory(&self, finding: &Finding) -> bool {
        let ends_in_memory = match &finding.cause {
            Cause::Written(_) => true,
            Cause::PassedOn(register) => self.is_word_of_memory(register),
            Cause::Unbounded => self.draft.facts.memories.iter().any(|memory| memory.scrubbed_on.is_some()),
            _ => false,
        };
        self.is_word_of_memory(&finding.origin.name) || (finding.origin.name == ADDED && ends_in_memory)
    }

    /// Synthesis makes a small memory of flip-flops, and names them after its words.
    fn is_word_of_memory(&self, name: &str) -> bool {
        let (hints, name) = (&self.draft.hints, self.draft.hints.in_first_copy(name));
        name.split_once('[').is_some_and(|(memory, _)| hints.memories.values().any(|known| known == memory))
    }

    /// The triplicated registers, by the source's names, in which an upset is masked but was not proved to heal.
    pub fn given_up(&self, upsets: &Upsets) -> Vec<Origin> {
        let (hints, registers) = (&self.draft.hints, &upsets.analysis.subject.schematic.registers);
        let sites = upsets.findings.iter().filter(|finding| finding.is_masked).flat_map(|finding| &finding.sites);
        let names =
            sites.filter_map(
                |site| if let Site::Register(index) = *site { Some(registers[index].to_string()) } else { None },
            );
        let origins = names
            .filter(|name| hints.lane_of(name).is_some())
            .filter_map(|name| self.draft.origins.get(&hints.in_first_copy(&name)));
        let mut origins: Vec<Origin> = origins.collect::<IndexSet<_>>().into_iter().cloned().collect();
        origins.sort();
        origins
    }
}
