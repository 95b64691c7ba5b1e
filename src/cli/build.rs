//! `votersmith build`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::limits::{Limits, with_progress};
use super::on_disk::{generated_text, text_on_disk};
use super::voters::{Voters, circuits_of};
use super::{Console, Status};
use crate::check::{Reference, Verdict};
use crate::circuit::{GeneratedFile, index_files, without_mark};
use crate::error::{Result, refuse};
use crate::files::write_file;
use crate::harden::{Entry, Hardened};
use crate::report::{self, columns, row};
use crate::spec::Options;
use crate::words::{counted, grouped};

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
    let (specs, designs) = args.voters.specs_and_designs()?;
    let mut taken = BTreeSet::new();
    for circuit in circuits_of(specs)? {
        let verdict = with_progress(
            &circuit.spec,
            (&circuit.netlist, Reference::ModelAndPromises(Some(&circuit.design))),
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
        let (all, stale) = (paths(&files, args), stale_files(files, args)?);
        let state = state(verdict.verdict, &stale, args);
        taken.extend(all.iter().map(PathBuf::from));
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
        objects.push(with_files(report::merged(page.json, &cost), all, &stale, args));
        outdated.extend(stale);
        status = status.max(verdict.verdict.into());
    }
    let mut text = if rows.len() > 1 { columns(&rows, "", "<<<>>><") } else { String::new() };
    let mut rows = vec![row!["design", "verdict", "flip-flops a copy", "voters", "files"]];
    for entry in &designs {
        let hardened = super::harden::of_entry(entry, &args.limits, console)?;
        let (facts, verdict) = (&hardened.facts, hardened.verdict());
        let files = design_files(entry, &hardened, args, &mut taken)?;
        let (all, stale) = (paths(&files, args), stale_files(files, args)?);
        let counts = [facts.flip_flops, facts.voters].map(|count| grouped(count as u64));
        rows.push(row![facts.name, verdict, counts[0], counts[1], state(verdict, &stale, args)]);
        let page = report::harden::page(&hardened, if args.check { &[] } else { &all });
        if verdict != Verdict::Pass {
            details += &format!("\n{}", page.text);
        }
        objects.push(with_files(page.json, all, &stale, args));
        outdated.extend(stale);
        status = status.max(verdict.into());
    }
    if !designs.is_empty() {
        text += &format!("{}{}", if text.is_empty() { "" } else { "\n" }, columns(&rows, "", "<<>><"));
    }
    if !names.is_empty() {
        outdated.extend(stale_files(index_files(&Vec::from_iter(names))?, args)?);
    }
    // Nothing is written until every file is known to be free to write.
    for file in &outdated {
        let path = args.out.join(&file.path);
        if args.check { console.note(format!("stale: {}", path.display())) } else { write_file(&path, &file.text)? }
    }
    match console.json {
        true => console.print(objects.iter().map(|object| format!("{object}\n")).collect::<String>())?,
        false => console.print(text + &details)?,
    }
    if args.check && !outdated.is_empty() {
        console.note(format!("{} would change; run build without --check", counted(outdated.len() as u64, "file")));
        status = Status::Fault;
    }
    Ok(status)
}

fn paths(files: &[GeneratedFile], args: &Args) -> Vec<String> {
    files.iter().map(|file| args.out.join(&file.path).display().to_string()).collect()
}

fn with_files(mut object: Value, all: Vec<String>, stale: &[GeneratedFile], args: &Args) -> Value {
    object["files"] = json!(all);
    object["stale"] = json!(if args.check { paths(stale, args) } else { Vec::new() });
    object
}

fn state(verdict: Verdict, stale: &[GeneratedFile], args: &Args) -> &'static str {
    match verdict {
        Verdict::Fail => "not written",
        _ if stale.is_empty() => "up to date",
        _ if args.check => "stale",
        Verdict::Inconclusive => "written, marked as not proved",
        Verdict::Pass => "written",
    }
}

/// `taken` are the paths that this build writes already.
fn design_files(
    entry: &Entry,
    hardened: &Hardened,
    args: &Args,
    taken: &mut BTreeSet<PathBuf>,
) -> Result<Vec<GeneratedFile>> {
    let out = entry.out.clone().unwrap_or_else(|| format!("generated/{}.v", hardened.facts.name).into());
    let mut files = Vec::new();
    for (path, text) in hardened.files(&out)? {
        let full = args.out.join(&path);
        let is_source = |file: &PathBuf| full.exists() && file.canonicalize().ok() == full.canonicalize().ok();
        if entry.sources.files.iter().any(is_source) || !taken.insert(full.clone()) {
            refuse!(
                "{}: {} is another file of this build too; give the design another `name` or `out`",
                entry.place,
                full.display()
            );
        }
        files.push(GeneratedFile { path, text: text.into() });
    }
    Ok(files)
}

/// Those that earlier builds left here, so that the folder's core file goes on listing them.
fn voters_on_disk(out: &Path) -> BTreeSet<String> {
    let entries = std::fs::read_dir(out.join("generated")).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().to_str()?.strip_suffix(".v").map(str::to_owned));
    let is_ours = |name: &String| {
        let is_valid = Options { name: Some(name.clone()), ..Options::default() }.validate().is_ok();
        is_valid && matches!(generated_text(&out.join(format!("testbenches/{name}_tb.v"))), Ok(Some(_)))
    };
    names.filter(is_ours).collect()
}

/// The files that are missing from the disk or differ there.
fn stale_files(files: Vec<GeneratedFile>, args: &Args) -> Result<Vec<GeneratedFile>> {
    let mut stale = Vec::new();
    for file in files {
        let read = if args.check { text_on_disk } else { generated_text };
        let is_current = match read(&args.out.join(&file.path))? {
            Some(text) if args.check => without_mark(&text) == without_mark(&file.text),
            text => text.as_ref() == Some(&file.text),
        };
        stale.extend((!is_current).then_some(file));
    }
    Ok(stale)
}
