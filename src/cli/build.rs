//! `votersmith build`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::limits::Limits;
use super::voters::Voters;
use super::{Console, Status};
use crate::design::header::Hdl;
use crate::error::Result;
use crate::files::write_file;
use crate::jobs::build::Build;
use crate::jobs::proofs::prove;
use crate::numbers::counted;
use crate::report::build::Listing;
use crate::voter_circuit::circuits_of;

#[derive(clap::Args)]
pub struct Args {
    /// The folder that gets generated/, testbenches/ and synth/
    #[arg(long, short, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Write the voters and their testbenches only in this language
    #[arg(long, default_value = "verilog,vhdl", value_delimiter = ',', value_parser = language())]
    lang: Vec<Hdl>,
    /// Write nothing, and exit with 1 if a file on disk is not what a build would write
    #[arg(long)]
    check: bool,
    /// Also write testbenches/NAME_sva.sv, assertions to bind into your own simulations and proofs
    #[arg(long)]
    sva: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    voters: Voters,
}

fn language() -> impl TypedValueParser<Value = Hdl> {
    PossibleValuesParser::new(["verilog", "vhdl"]).map(|word| if word == "vhdl" { Hdl::Vhdl } else { Hdl::Verilog })
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let (mut build, mut listing, mut status) =
        (Build::new(&args.out, args.check), Listing::new(args.check), Status::Good);
    let (specs, designs) = args.voters.specs_and_designs()?;
    for circuit in circuits_of(specs)? {
        let proof = console.watch(&circuit.spec.name, args.limits.settings(), |settings| prove(&circuit, settings))?;
        listing.add_voter(&circuit, &proof, build.add_voter(&circuit, proof.verdict, &args.lang, args.sva)?);
        status = status.max(proof.verdict.into());
    }
    for entry in &designs {
        let hardened = console.watch("harden", args.limits.settings(), |settings| entry.harden(settings))?;
        listing.add_design(&hardened, build.add_design(entry, &hardened)?);
        status = status.max(hardened.verdict().into());
    }
    let outdated = build.outdated()?;
    for (path, text) in &outdated {
        if args.check { console.note(format!("stale: {}", path.display())) } else { write_file(path, text)? }
    }
    console.print(if console.json { listing.json_lines() } else { listing.text() })?;
    if args.check && !outdated.is_empty() {
        console.note(format!("{} would change; run build without --check", counted(outdated.len() as u64, "file")));
        status = Status::Fault;
    }
    Ok(status)
}
