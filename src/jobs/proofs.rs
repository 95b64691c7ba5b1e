//! The proofs of one of our voters: as it is, as its HDL is read back, and after synthesis.

use crate::check::{Reference, Report, Settings, Verdict, check};
use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::error::Result;
use crate::gates::Netlist;
use crate::synth::{Mapped, Target};
use crate::voter_circuit::Circuit;

/// One voter after synthesis, and the proof that it still is that voter.
pub struct Synthesised {
    pub workspace: Workspace,
    pub mapped: Mapped,
    pub proof: Report,
}

/// Against the model, with the promises, and for every width.
pub fn prove(circuit: &Circuit, settings: &Settings) -> Result<Report> {
    check(&circuit.spec, &circuit.netlist, Reference::ModelAndPromises(Some(&circuit.design)), settings)
}

/// Adds to `report` that both languages equal the circuit. Returns the gates of one that does not.
pub fn prove_emitted(circuit: &Circuit, report: &mut Report, settings: &Settings) -> Result<Option<Netlist>> {
    for (language, label) in [(Hdl::Verilog, "Verilog"), (Hdl::Vhdl, "VHDL")] {
        if report.verdict == Verdict::Fail {
            break;
        }
        let emitted = circuit.read_back(language, settings.timeout)?;
        let compared = check(&circuit.spec, &emitted, Reference::Netlist(&circuit.netlist), settings)?;
        report.absorb(&format!("the emitted {label} equals the circuit"), compared);
        if report.verdict == Verdict::Fail {
            return Ok(Some(emitted));
        }
    }
    Ok(None)
}

pub fn synthesise(circuit: &Circuit, target: Target, settings: &Settings) -> Result<Synthesised> {
    let workspace = circuit.workspace(Hdl::Verilog, settings.timeout)?;
    let mapped = Mapped::new(&workspace, target, Some(&circuit.design))?;
    let proof = check(&circuit.spec, &mapped.imported.netlist, Reference::Netlist(&circuit.netlist), settings)?;
    Ok(Synthesised { workspace, mapped, proof })
}

/// A netlist that has lost a copy fails, however right its function is.
pub fn verdict_after_synthesis(mapped: &Mapped, proof: &Report) -> Verdict {
    if mapped.is_redundancy_intact() == Some(false) { Verdict::Fail } else { proof.verdict }
}
