//! `votersmith build`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::limits::{Limits, with_progress};
use super::voters::Voters;
use super::{Console, Status};
use crate::check::{Reference, Verdict};
use crate::circuit::{GeneratedFile, index_files, without_mark};
use crate::emit::GENERATED_MARK;
use crate::error::{Result, refuse};
use crate::files::{read_text, write_file};
use crate::report::{self, columns, row};
use crate::spec::Options;
use crate::words::{counted, grouped};

const LARGEST_FILE_MIB: u64 = 1024;
/// Our mark stands in the header; a file that only quotes it further down is not ours.
const HEADER_LINES: usize = 40;

#[derive(clap::Args)]
pub struct Args {
    /// The folder that gets generated/, testbenches/ and synth/
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Write nothing, and exit with 1 if a file on disk is stale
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

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let mut status = Status::Good;
    let mut rows = vec![row!["voter", "verdict", "method", "gates", "flip-flops", "√g", "files"]];
    let (mut objects, mut details, mut outdated) = (Vec::new(), String::new(), Vec::new());
    let mut names = voters_on_disk(&args.out);
    for circuit in args.voters.circuits()? {
        let verdict = with_progress(
            &circuit.spec,
            (&circuit.netlist, Reference::ModelAndPromises),
            args.limits.settings(),
            console,
        )?;
        let (page, cost) = (report::check::page(&verdict, &circuit.netlist), circuit.cost());
        let mut files = match verdict.verdict {
            Verdict::Fail => Vec::new(),
            other => circuit.files(other == Verdict::Inconclusive)?,
        };
        if !files.is_empty() {
            files.extend(args.sva.then(|| circuit.assertions_file()).transpose()?);
            names.insert(circuit.spec.name.clone());
        }
        let paths = |files: &[GeneratedFile]| {
            files.iter().map(|file| args.out.join(&file.path).display().to_string()).collect::<Vec<_>>()
        };
        let (all, stale) = (paths(&files), stale_files(files, args)?);
        let state = match verdict.verdict {
            Verdict::Fail => "not written",
            _ if stale.is_empty() => "up to date",
            _ if args.check => "stale",
            Verdict::Inconclusive => "written, marked as not proved",
            Verdict::Pass => "written",
        };
        let sqrt_g = format!("{:.2}", cost.sqrt_g);
        rows.push(row![
            verdict.name,
            verdict.verdict,
            verdict.method,
            grouped(cost.gates),
            cost.flip_flops,
            sqrt_g,
            state
        ]);
        if verdict.verdict != Verdict::Pass {
            details += &format!("\n{}", page.text);
        }
        let mut object = report::merged(page.json, &cost);
        object["files"] = json!(all);
        object["stale"] = json!(if args.check { paths(&stale) } else { Vec::new() });
        objects.push(object);
        outdated.extend(stale);
        status = status.max(verdict.verdict.into());
    }
    if !names.is_empty() {
        outdated.extend(stale_files(index_files(&Vec::from_iter(names))?, args)?);
    }
    // Nothing is written until every voter is known to be free to write.
    for file in &outdated {
        let path = args.out.join(&file.path);
        if args.check { console.note(format!("stale: {}", path.display())) } else { write_file(&path, &file.text)? }
    }
    match console.json {
        true => console.print(objects.iter().map(|object| format!("{object}\n")).collect::<String>())?,
        false => console.print(columns(&rows, "", "<<<>>><") + &details)?,
    }
    if args.check && !outdated.is_empty() {
        console.note(format!("{} would change; run build without --check", counted(outdated.len() as u64, "file")));
        status = Status::Fault;
    }
    Ok(status)
}

/// Those that earlier builds left here, so that the folder's core file goes on listing them.
fn voters_on_disk(out: &Path) -> BTreeSet<String> {
    let entries = std::fs::read_dir(out.join("generated")).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().to_str()?.strip_suffix(".v").map(str::to_owned));
    let is_ours = |name: &String| {
        let is_valid = Options { name: Some(name.clone()), ..Options::default() }.validate().is_ok();
        is_valid && matches!(on_disk(&out.join(format!("testbenches/{name}_tb.v")), false), Ok(Some(_)))
    };
    names.filter(is_ours).collect()
}

/// The files that are missing from the disk or differ there.
fn stale_files(files: Vec<GeneratedFile>, args: &Args) -> Result<Vec<GeneratedFile>> {
    let mut stale = Vec::new();
    for file in files {
        let is_current = match on_disk(&args.out.join(&file.path), args.check)? {
            Some(text) if args.check => without_mark(&text) == without_mark(&file.text),
            text => text.as_ref() == Some(&file.text),
        };
        stale.extend((!is_current).then_some(file));
    }
    Ok(stale)
}

fn on_disk(path: &Path, only_looking: bool) -> Result<Option<String>> {
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    let text = if path.is_file() { read_text(path, LARGEST_FILE_MIB)? } else { String::new() };
    if !only_looking && !text.lines().take(HEADER_LINES).any(|line| line.contains(GENERATED_MARK)) {
        refuse!(
            "{} exists and was not generated by votersmith, so nothing was written; move it, or choose another --out or name",
            path.display()
        );
    }
    Ok(Some(text))
}
