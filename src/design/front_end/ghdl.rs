//! GHDL: turns VHDL into Verilog for Yosys.

use super::ghdl_source::for_synthesis;
use super::ghdl_verilog::{mended, regex};
use super::keep::with_keep_attributes;
use super::mixed::{entities_under_verilog, joined};
use super::unread::{Unread, quoted_after};
use crate::design::Workspace;
use crate::design::header::{Declaration, Hdl};
use crate::design::import::DefectKind;
use crate::design::workspace::Translation;
use crate::error::{Error, Result};
use crate::tools::{Finished, Program, Tool};

const DEFECTS: [(&str, DefectKind); 3] = [
    ("latch infered for net \"", DefectKind::Latch),
    ("latch inferred for net \"", DefectKind::Latch),
    ("multiple assignments for \"", DefectKind::MultiplyDriven),
];

/// Modules for the VHDL top, and for the entities that Verilog instantiates. GHDL runs only the first time.
pub(super) fn to_verilog(workspace: &Workspace) -> std::result::Result<&str, Unread> {
    if let Some(translation) = workspace.translation.get() {
        return Ok(&translation.verilog);
    }
    let mut entities = entities_under_verilog(workspace)?;
    entities.extend((workspace.language == Hdl::Vhdl).then(|| workspace.top.name.clone()));
    if entities.is_empty() {
        return Ok("");
    }
    let (program, files) = (Tool::Ghdl.find()?.remove(0), for_synthesis(workspace)?);
    let mut failures = Vec::new();
    for standard in ["08", "93c"] {
        let ghdl = Ghdl { workspace, program: &program, standard, files: &files };
        match ghdl.translate(&entities)? {
            Ok(parts) => {
                let verilog = joined(workspace, &parts)?;
                return Ok(&workspace.translation.get_or_init(|| Translation { verilog, standard }).verilog);
            }
            Err(finished) => match quoted_after(&finished.errors, &DEFECTS) {
                defects if defects.is_empty() => failures.push(finished),
                defects => return Err(Unread::Defects(defects)),
            },
        }
    }
    Err(explained(workspace, &program, &failures).into())
}

struct Ghdl<'a> {
    workspace: &'a Workspace,
    program: &'a Program,
    standard: &'static str,
    /// With the options that put each in its library.
    files: &'a [String],
}

impl Ghdl<'_> {
    /// Each entity's name and its Verilog. The inner error is the run that failed.
    fn translate(&self, entities: &[String]) -> Result<std::result::Result<Vec<(String, String)>, Finished>> {
        let mut parts = Vec::new();
        for entity in entities {
            let finished = self.synthesise(entity, "--out=verilog")?;
            if !finished.succeeded {
                return Ok(Err(finished));
            }
            let has_selection = finished.output.contains("endcase");
            let vhdl = if has_selection { self.synthesise(entity, "--out=raw-vhdl")?.output } else { String::new() };
            parts.push((entity.clone(), with_keep_attributes(self.workspace, &mended(&finished.output, &vhdl)?)));
        }
        Ok(Ok(parts))
    }

    fn synthesise(&self, entity: &str, format: &str) -> Result<Finished> {
        let standard = format!("--std={}", self.standard);
        let given = self.workspace.parameters.iter().filter(|_| entity == self.workspace.top.name);
        let generics: Vec<String> =
            given.map(|(name, value)| format!("-g{name}={}", value.trim_matches('"'))).collect();
        let mut arguments = vec!["--synth", &standard, "-fsynopsys", "-frelaxed", "--no-formal", format];
        arguments.push("-fno-caret-diagnostics");
        arguments.extend(generics.iter().chain(self.files).map(String::as_str));
        let mut finished = self.workspace.run(self.program, &[arguments, vec!["-e", entity]].concat())?;
        // GHDL puts its own path in front of a message that has no place.
        finished.errors = regex(r"(?m)^\S*ghdl[\w.-]*:(error:)? ").replace_all(&finished.errors, "").into_owned();
        Ok(finished)
    }
}

/// One message, from the standard under which GHDL came furthest.
fn explained(workspace: &Workspace, program: &Program, failures: &[Finished]) -> Error {
    let is_of_later_stage = |finished: &&Finished| {
        finished.crash().is_some()
            || finished.errors.contains("cannot be at the top")
            || finished.errors.contains("unhandled")
    };
    let finished = failures.iter().find(is_of_later_stage).unwrap_or(&failures[0]);
    let said = |phrase: &str| finished.errors.contains(phrase);
    let way_out = if said("(port \"") && said("is unconstrained") {
        "A port of the top has no range. A voter's vector ports take theirs from --width; otherwise put the entity inside one whose ports have ranges"
    } else if said("cannot be at the top") {
        "Give each generic of the top that has no default a value, with --param NAME=VALUE"
    } else if said("unhandled") || said("not supported") {
        "This GHDL cannot synthesise that construct. Write it another way, or set VOTERSMITH_GHDL to a later GHDL"
    } else if said("not found in library") && workspace.copies_in(Hdl::Verilog).next().is_some() {
        "Also name the files that it needs. A Verilog module must be instantiated as a component, not with `entity`"
    } else {
        "Mend the file, or also name the files that it needs"
    };
    workspace.failure(program, finished, way_out)
}

impl Workspace {
    /// The value of one of the top's generics, as VHDL.
    pub fn vhdl_generic(&self, generic: &Declaration) -> Option<String> {
        let given = self.parameters.iter().find(|(name, _)| *name == generic.name);
        given.map(|(_, value)| vhdl_literal(value, &generic.data_type)).or(generic.default.clone())
    }
}

/// What GHDL takes `-g` to mean for a generic of this type.
fn vhdl_literal(value: &str, data_type: &str) -> String {
    let data_type = data_type.to_lowercase();
    let is_text = ["string", "vector", "signed"].iter().any(|word| data_type.contains(word));
    let is_plain =
        value.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.'".contains(letter)) && !value.contains("--");
    if is_plain && !is_text { value.into() } else { format!("\"{}\"", value.trim_matches('"').replace('"', "\"\"")) }
}
