//! All the evidence about one voter, for a report.

use super::proofs::{Synthesised, prove, synthesise, verdict_after_synthesis};
use crate::check::{Report, Settings, Verdict};
use crate::error::Result;
use crate::faults::{Campaign, Condition, Summary};
use crate::synth::Target;
use crate::voter_circuit::Circuit;

pub struct Review<'a> {
    pub circuit: &'a Circuit,
    pub proof: Report,
    pub synthesis: Option<(Target, Synthesised)>,
    pub faults: Option<(Campaign<'a>, Summary)>,
}

impl<'a> Review<'a> {
    pub fn of(circuit: &'a Circuit, target: Option<Target>, injects_faults: bool, settings: &Settings) -> Result<Self> {
        let proof = prove(circuit, settings)?;
        let synthesis =
            target.map(|target| synthesise(circuit, target, settings).map(|made| (target, made))).transpose()?;
        let campaign = injects_faults.then(|| Campaign::new(&circuit.spec, &circuit.netlist, |_| true)).transpose()?;
        let run =
            |campaign: Campaign<'a>| campaign.run(Condition::Agreeing, settings).map(|summary| (campaign, summary));
        Ok(Self { circuit, proof, synthesis, faults: campaign.map(run).transpose()? })
    }

    /// One for each part. Single points of failure are findings to weigh, and fail nothing.
    pub fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        let synthesis = self.synthesis.iter().map(|(_, made)| verdict_after_synthesis(&made.mapped, &made.proof));
        let unsettled = self.faults.iter().filter(|(_, summary)| !summary.is_settled()).map(|_| Verdict::Inconclusive);
        std::iter::once(self.proof.verdict).chain(synthesis).chain(unsettled)
    }
}
