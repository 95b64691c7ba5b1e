//! From a design to its hardened file, with the proofs.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::thread;

use super::command::{Recipe, component_path};
use super::draft::{Draft, Facts};
use super::options::Options;
use super::proof::{Claim, Proofs, prove};
use super::synthesis::{Synthesised, check_timing, synthesised};
use super::text::{Findings, Writer};
use super::verdict::{Allowance, Objections};
use crate::design::comparison::Comparison;
use crate::design::header::{Hdl, is_identifier};
use crate::design::{Design, Sources, Workspace};
use crate::emit::dataflow::flattened;
use crate::error::{Error, Result, refuse, shown};
use crate::gates::Origin;
use crate::keywords::{VERILOG, is_among};
use crate::numbers::counted;
use crate::prove::{Settings, Verdict};
use crate::synth::Target;
use crate::upsets::{self, Basis, Upsets, judge};

/// Chains of multiplexers are followed by recursion, and a `case` can have thousands of arms.
const STACK_BYTES: usize = 256 << 20;
const LONGEST_NAME: usize = 100;

pub struct Hardened {
    pub facts: Facts,
    pub options: Options,
    pub verilog: String,
    /// For a VHDL design, a package with the component declaration.
    pub component: Option<String>,
    pub proofs: Proofs,
    pub upsets: Upsets,
    /// Of the source with a simulator.
    pub comparison: Comparison,
    /// The triplicated registers in which an upset is masked, but may stay.
    pub given_up: Vec<Origin>,
    pub synthesised: Option<Synthesised>,
    pub objections: Objections,
}

/// A vendor's primitive that no file declares becomes a black box, which can then stay single.
pub fn read_design(sources: &Sources, options: &Options) -> Result<Design> {
    Design::read_with_primitives(sources, options.target.map(Target::family))
}

pub fn harden(design: &Design, options: &Options, recipe: &Recipe, settings: &Settings) -> Result<Hardened> {
    harden_with(design, options, recipe, settings, &|text| text)
}

/// `tamper` lets a test plant a fault between the inserter and the proofs.
pub(super) fn harden_with(
    design: &Design,
    options: &Options,
    recipe: &Recipe,
    settings: &Settings,
    tamper: &(dyn Fn(String) -> String + Sync),
) -> Result<Hardened> {
    let Some(workspace) = &design.workspace else {
        refuse!(
            "harden takes Verilog, SystemVerilog or VHDL, and not a netlist; give it the source, or have Yosys write the netlist with write_verilog"
        );
    };
    design.sound_schematic()?;
    check_timing(options)?;
    let name = module_name(design, workspace, options)?;
    thread::scope(|scope| {
        let comparing = scope.spawn(|| design.compared_with_simulator());
        let drafting = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || Draft::new(workspace, &name, options));
        let draft = joined(drafting.map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?)?;
        let timescale = workspace.preprocessed(|_| {}).timescale;
        let writer = Writer { draft: &draft, options, timescale, command: &recipe.command(options, &name) };

        let text = tamper(writer.verilog(&Findings::default())?) + &writer.stand_ins(&workspace.primitives);
        let read = Workspace::of_text(Hdl::Verilog, &name, text, settings.timeout)
            .and_then(|files| Design::of_with_primitives(files, options.target.map(Target::family)));
        let hardened = read.map_err(|error| {
            if error.is_limit() {
                error
            } else {
                Error::bug(format!("the hardened design cannot be read back: {error}"))
            }
        })?;
        let (proofs, upsets) = examine(&draft, &hardened, options, settings)?;
        let comparison = joined(comparing)?;

        let (allowance, mut objections) = (Allowance { draft: &draft, options }, Objections::default());
        objections.of_comparison(&comparison, "your source");
        objections.of_proofs(&proofs, &allowance);
        objections.of_comparison(&upsets.comparison, "the result");
        objections.of_upsets(&upsets, &allowance, "");
        let target = options.target.filter(|_| objections.verdict() != Verdict::Fail);
        let synthesised =
            target.map(|target| synthesised([design, &hardened], target, options, settings)).transpose()?;
        synthesised.iter().for_each(|synthesised| objections.of_synthesis(synthesised, &allowance));
        let given_up = allowance.given_up(&upsets);
        let is_proved = objections.verdict() == Verdict::Pass;
        let healing = if is_proved { healing(&upsets, &given_up) } else { String::new() };
        Ok(Hardened {
            verilog: writer.verilog(&Findings { is_proved, healing })?,
            component: (workspace.language == Hdl::Vhdl)
                .then(|| writer.vhdl(&design.ports, &workspace.top.ports))
                .transpose()?,
            facts: draft.facts.clone(),
            options: options.clone(),
            proofs,
            upsets,
            comparison,
            given_up,
            synthesised,
            objections,
        })
    })
}

fn joined<T>(thread: thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// `upsets` is told nothing of how the design was made.
fn examine(draft: &Draft, hardened: &Design, options: &Options, settings: &Settings) -> Result<(Proofs, Upsets)> {
    let claim = Claim { source: &draft.source, original: &draft.original, hints: &draft.hints, ports: options.ports };
    let workspace = hardened.workspace.as_ref().ok_or_else(|| Error::bug("the hardened design has no files"))?;
    thread::scope(|scope| {
        let proving = scope.spawn(|| prove(&claim, hardened, workspace, settings));
        let upsets = judge(Basis::Source(hardened), &upsets::Options::default(), settings);
        Ok((joined(proving)?, upsets?))
    })
}

fn module_name(design: &Design, workspace: &Workspace, options: &Options) -> Result<String> {
    let name = options.name.clone().unwrap_or_else(|| flattened(&format!("{}_tmr", workspace.top.name)));
    if !is_identifier(&name)
        || name.contains('$')
        || is_among(&name, VERILOG)
        || (options.name.is_some() && name.len() > LONGEST_NAME)
    {
        refuse!(
            "--name `{}` cannot name a module; start with a letter, use at most {LONGEST_NAME} ASCII letters, digits and `_`, and no keyword of Verilog",
            shown(&name)
        );
    }
    let names = [name.clone(), format!("{name}_copy"), format!("{name}_voters")];
    if let Some(taken) =
        design.instances.iter().find(|instance| instance.is_black_box && names.contains(&instance.module))
    {
        refuse!("the design uses a black box named `{}`; choose another name with --name", taken.module);
    }
    Ok(name)
}

/// For the header, in one line.
fn healing(upsets: &Upsets, given_up: &[Origin]) -> String {
    match (given_up.len(), upsets.recovery()) {
        (0, Some(edges)) => format!(
            "An upset of a copy's flip-flop is masked, and corrected within {}.",
            counted(edges as u64, "clock edge")
        ),
        (0, None) => "The copies have no flip-flops.".into(),
        (count, _) => {
            format!(
                "An upset of a copy's flip-flop is masked, but can stay latent in {}.",
                counted(count as u64, "register")
            )
        }
    }
}

impl Hardened {
    pub fn verdict(&self) -> Verdict {
        self.objections.verdict()
    }

    /// Those of its files, the Verilog first. A result that failed has none.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let texts = [&self.verilog].into_iter().chain(&self.component);
        texts.filter(|_| self.verdict() != Verdict::Fail).map(String::as_str)
    }

    pub fn files(&self, out: &Path) -> Result<Vec<(PathBuf, &str)>> {
        Ok([out.into(), component_path(out)?].into_iter().zip(self.texts()).collect())
    }

    /// Gates that were misread prove nothing.
    pub fn equivalent(&self) -> Verdict {
        let is_misread = self.comparison.difference().or(self.upsets.comparison.difference()).is_some();
        if is_misread { Verdict::Fail } else { self.proofs.equivalent.verdict }
    }
}
