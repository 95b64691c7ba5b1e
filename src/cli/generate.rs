//! `votersmith gen`.

use std::path::PathBuf;

use serde_json::json;

use super::voters::{Voters, refuse_overwriting};
use super::{Console, Status};
use crate::circuit::{Circuit, Language};
use crate::error::Result;
use crate::files::write_file;
use crate::report::Page;
use crate::spec::word_for;

#[derive(clap::Args)]
pub struct Args {
    /// The language to write
    #[arg(long, default_value = "verilog")]
    lang: Language,
    /// Where to write it [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    voters: Voters,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    refuse_overwriting(&[&args.voters.file], &[("--out", &args.out)])?;
    let circuit = Circuit::new(args.voters.one_spec("gen")?)?;
    let text = circuit.emit(args.lang)?;
    args.out.iter().try_for_each(|path| write_file(path, &text))?;
    let text = args.out.is_none().then_some(text);
    let file = args.out.as_ref().map(|path| path.to_string_lossy());
    let json = json!({"name": circuit.spec.name, "lang": word_for(args.lang), "file": file, "text": text});
    console.show(&Page { text: text.unwrap_or_default(), json })?;
    Ok(Status::Good)
}
