//! Judges a netlist, ours or a user's, against the model.
//!
//! `pass` means that every claim holds for every input, in every cycle from reset. Sampling only
//! ever finds faults. Not checked: unknown values, glitches and timing.

mod counterexample;
mod every_width;
pub mod fit;
mod healing;
mod outputs;
pub(crate) mod product;
mod promises;
mod reference;
mod report;
mod sample;
mod symbolic;
mod terms;
mod timing;
mod weighing;
mod whole_words;

pub use crate::prove::{Method, Settings, Shard};
pub use counterexample::{Counterexample, Output};
pub use product::initial_state;
pub use reference::Reference;
pub use report::{Coverage, Report, Verdict, Widths};
pub use terms::Terms;

use self::outputs::{Bits, MOST_NETS, Outputs};
use crate::error::{Result, refuse};
use crate::gates::Netlist;
use crate::prove::{Engine, Outcome};
use crate::spec::Spec;

/// The netlist's ports carry the spec's names. It may lack outputs and controls, and any further input is free.
/// It starts after one clock edge in reset or, if the spec has no reset, from its initial values.
pub fn check(spec: &Spec, netlist: &Netlist, reference: Reference, settings: &Settings) -> Result<Report> {
    if settings.method == Method::Proof && settings.shard.is_some() {
        refuse!("--shard cannot be combined with --method proof: only an enumeration can be split");
    }
    let (engine, mut report) = (Engine::new(settings), Report::new(spec, netlist, settings));
    let has_promises = matches!(reference, Reference::ModelAndPromises(_)) && settings.method != Method::Exhaustive;
    let design = if let Reference::ModelAndPromises(design) = reference { design } else { None };
    let mut promised = report.clone();
    settings.in_pool(|| {
        let for_promises = &engine.part();
        let (outputs, ()) = rayon::join(
            || {
                let outputs = Outputs { spec, netlist, reference, design }.judge(&mut report, &engine);
                if !report.is_all_proved() {
                    for_promises.deadline.cancel();
                }
                outputs
            },
            || {
                if has_promises {
                    promised.promise(&promises::machine(spec), for_promises);
                }
            },
        );
        outputs
    })?;
    report.vectors_enumerated = engine.enumerated();
    report.take_promises(promised);
    report.conclude(&engine);
    Ok(report)
}

/// Whether [`check`] would pass the outputs, without the cost of a counterexample.
fn is_proved(spec: &Spec, netlist: &Netlist, reference: Reference, settings: &Settings) -> bool {
    let prove = || {
        let mut bits = Bits::sampled(spec, netlist, reference);
        let outcome = bits.prove(&Engine::new(settings));
        Ok(
            matches!(outcome, Outcome::Settled(evidence) if !evidence.is_empty() && evidence.iter().all(Option::is_some)),
        )
    };
    netlist.net_count() <= MOST_NETS && settings.in_pool(prove).unwrap_or(false)
}

#[cfg(test)]
mod proof_tests;
#[cfg(test)]
pub(crate) mod tests;
#[cfg(test)]
mod width_tests;
