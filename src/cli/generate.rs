//! `votersmith gen`.

use std::io::IsTerminal;
use std::path::PathBuf;

use serde_json::json;

use super::overwriting::refuse_overwriting;
use super::voters::Voters;
use super::{Console, Status};
use crate::error::Result;
use crate::files::write_file;
use crate::report::Page;
use crate::spec::word_for;
use crate::voter_circuit::{Circuit, Language};

#[derive(clap::Args)]
pub struct Args {
    /// The language to write. AIGER is binary, except on a terminal, in JSON and in a .aag file [default: by the ending of --out, or else verilog]
    #[arg(long)]
    lang: Option<Language>,
    /// Where to write it [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    voters: Voters,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    refuse_overwriting(&[&args.voters.file], &[("--out", &args.out)])?;
    let circuit = Circuit::new(args.voters.one_spec("gen")?)?;
    let lang = args.lang.or_else(|| Language::of_file(args.out.as_ref()?)).unwrap_or(Language::Verilog);
    let wants_text = args.out.as_ref().map_or(console.json || std::io::stdout().is_terminal(), |path| {
        path.extension().is_some_and(|ending| ending == "aag")
    });
    let bytes =
        if lang == Language::Aiger && !wants_text { circuit.binary_aiger() } else { circuit.emit(lang)?.into() };
    match &args.out {
        Some(path) => write_file(path, &bytes)?,
        None if !console.json => console.print(&bytes)?,
        None => {}
    }
    let text = (args.out.is_none() && console.json).then(|| String::from_utf8_lossy(&bytes));
    let file = args.out.as_ref().map(|path| path.to_string_lossy());
    let json = json!({"name": circuit.spec.name, "lang": word_for(lang), "file": file, "text": text});
    console.show(&Page::new(String::new(), json))?;
    Ok(Status::Good)
}
