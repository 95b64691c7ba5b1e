//! GHDL has no external names, so the testbench brings each architecture that it reaches into once more, with
//! processes added. They force a scalar until the design next assigns it, which is what a flipped flip-flop does.
//! A variable is changed by statements added to its own process.

use indexmap::{IndexMap, IndexSet};
use serde_json::json;

use super::declarations::{descends, end_of_declarations, label, object, up_to, with_context};
use super::layout::{Layout, Scalar};
use super::script::{Bit, Deposits, Script};
use super::tree::{Located, Tree, tree};
use super::variables::variables;
use crate::design::Workspace;
use crate::design::copies::{Edit, Unit, UnitKind, units, with_edits};
use crate::design::header::{Hdl, Token};
use crate::emit::{Template, render};
use crate::error::{Result, refuse, shown};

pub const SWITCH: &str = "tb_has_upset : boolean := true";

struct File<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    units: Vec<Unit>,
}

struct Files<'a>(Vec<File<'a>>);

/// The number of a file, and of a unit in it.
type UnitNumber = (usize, usize);

struct Hook {
    architecture: UnitNumber,
    /// Where its processes or statements go in the file's text.
    offset: usize,
    name: String,
    scalars: Vec<Scalar>,
    template: Template,
    /// What else must change for it.
    edits: Vec<Edit>,
}

pub fn script(workspace: &Workspace, deposits: &Deposits) -> Result<Script> {
    let files = Files::of(workspace);
    let tree = tree(workspace, |around, label| files.descends(around, label))?;
    let mut hooks: IndexMap<(UnitNumber, usize, String), Hook> = IndexMap::new();
    let mut reach = |bit: Bit| {
        let (name, word) = name_and_word(bit);
        let found = match tree.signals.get(&name) {
            Some(signal) => files.hook(signal, word.is_some()).map(|hook| (signal.path.clone(), hook)),
            None => files.variable_hook(&tree, (&name, &bit.origin().source), word.is_some()),
        };
        let Some((path, hook)) = found else {
            refuse!(
                "in VHDL a testbench reaches signals, and variables of processes with a sensitivity list, that are made of std_logic, integers and enumerations; `{}` was not found among them, so use --vcd",
                shown(&bit.origin().name)
            );
        };
        hooks.entry((hook.architecture, hook.offset, hook.name.clone())).or_insert(hook);
        let place = match bit {
            Bit::Register(register) => register.index.unwrap_or_default(),
            Bit::Memory(memory, place) => (place % memory.width) as i64,
        };
        Ok(json!({"path": path, "word": word.unwrap_or_default(), "place": place, "name": bit.to_string()}))
    };
    let struck = reach(deposits.struck)?;
    let checked = deposits.checked.map(|(bit, _)| reach(bit)).transpose()?;
    let blanks: IndexMap<_, Bit> = deposits.start.iter().map(|&(bit, _)| (bit.origin(), bit)).collect();
    blanks.into_values().for_each(|bit| _ = reach(bit));

    let mut edits: IndexMap<UnitNumber, IndexSet<Edit>> = IndexMap::new();
    for (number, hook) in hooks.into_values().enumerate() {
        let added = render(hook.template, &json!({"number": number, "signal": hook.name, "scalars": hook.scalars}))?;
        let own = [(hook.offset..hook.offset, added)].into_iter().chain(hook.edits);
        edits.entry(hook.architecture).or_default().extend(own);
    }
    let architectures: Vec<String> =
        edits.into_iter().map(|(unit, edits)| files.edited(unit, edits.into_iter().collect())).collect();
    let expected = deposits.checked.is_some_and(|checked| checked.1);
    let view = json!({"struck": struck, "checked": checked.as_ref().unwrap_or(&struck), "expected": expected, "switch": SWITCH, "architectures": architectures});
    let enter = |phase: &str| vec![format!("work.votersmith_upset.tb_phase <= work.votersmith_upset.{phase};")];
    Ok(Script {
        preamble: render(Template::VHDL_UPSET, &view)?,
        start: enter("tb_start"),
        strike: enter("tb_strike"),
        check: checked.map_or(Vec::new(), |_| enter("tb_look")),
    })
}

/// The signal's name, and for a memory the bit's word. A memory that is only written at constant addresses is a row of registers.
fn name_and_word(bit: Bit) -> (String, Option<usize>) {
    let name = bit.origin().name.to_lowercase();
    match (bit, name.strip_suffix(']').and_then(|name| name.rsplit_once('['))) {
        (Bit::Memory(memory, place), _) => (name, Some(place / memory.width)),
        (Bit::Register(_), Some((array, word))) => (array.into(), word.parse().ok()),
        (Bit::Register(_), None) => (name, None),
    }
}

/// An architecture's tokens, from the innermost block or generate statement around something on.
fn from_region<'a, 'b>(architecture: &'a [Token<'b>], around: &Located) -> Option<&'a [Token<'b>]> {
    around.labels.iter().try_fold(architecture, |rest, name| Some(&rest[label(rest, name)?..]))
}

impl<'a> Files<'a> {
    fn of(workspace: &'a Workspace) -> Self {
        let files = workspace.copies_in(Hdl::Vhdl).map(|copy| (copy.text.as_str(), copy.tokens()));
        Self(files.map(|(text, tokens)| File { text, units: units(&tokens), tokens }).collect())
    }

    fn all(&self) -> impl Iterator<Item = (UnitNumber, &Unit, &[Token<'a>])> {
        self.0.iter().enumerate().flat_map(|(number, file)| {
            file.units
                .iter()
                .enumerate()
                .map(move |(own, unit)| ((number, own), unit, &file.tokens[unit.tokens.clone()]))
        })
    }

    /// The architecture's number, and the tokens in which names are looked up: its own, its entity's, and every package's.
    fn scopes(&self, around: &Located) -> Option<(UnitNumber, Vec<&[Token<'a>]>)> {
        let own =
            |kind: UnitKind| self.all().filter(move |(_, unit, _)| unit.kind == kind && unit.name == around.entity);
        let (number, _, architecture) =
            own(UnitKind::Architecture).find(|found| found.2[1].is(&around.architecture))?;
        let outer = own(UnitKind::Entity).take(1).chain(self.all().filter(|found| found.1.kind == UnitKind::Package));
        Some((number, [architecture].into_iter().chain(outer.map(|found| found.2)).collect()))
    }

    fn descends(&self, around: &Located, name: &str) -> Option<bool> {
        let scopes = self.scopes(around)?.1;
        let heading = up_to(&scopes[0][label(scopes[0], name)?..], "generate");
        descends(&scopes, heading.get("label : for i in".split(' ').count()..)?, 0)
    }

    fn hook(&self, signal: &Located, is_memory: bool) -> Option<Hook> {
        let (architecture, scopes) = self.scopes(signal)?;
        let region = from_region(scopes[0], signal)?;
        let (start, subtype) = match signal.is_port {
            true => (0, object(scopes.get(1)?, &signal.name, &["(", ";", "signal"])?.1),
            false => object(region, &signal.name, &["signal"])?,
        };
        let begin = region[start + end_of_declarations(&region[start..])?];
        let scalars = Layout::of(&scopes, subtype, 0)?.scalars(&signal.name, is_memory);
        let (offset, name) = (begin.start + begin.text.len(), signal.name.clone());
        Some(Hook { architecture, offset, name, scalars, template: Template::VHDL_UPSET_HOOK, edits: Vec::new() })
    }

    /// With the variable's path. Only the line in `source` tells apart namesakes in processes that have no label.
    fn variable_hook(&self, tree: &Tree, (name, source): (&str, &str), is_memory: bool) -> Option<(String, Hook)> {
        let line: usize = source.rsplit(':').next().and_then(|line| line.parse().ok()).unwrap_or_default();
        tree.regions_around(name).find_map(|(region, rest)| {
            let (architecture, scopes) = self.scopes(region)?;
            let line_of = |offset: usize| self.0[architecture.0].text[..offset].split('\n').count();
            let found = variables(from_region(scopes[0], region)?, rest);
            let variable = found.min_by_key(|variable| line_of(variable.offset).abs_diff(line))?;
            let hook = Hook {
                architecture,
                offset: variable.begin.start + variable.begin.text.len(),
                name: variable.name.into(),
                scalars: Layout::of(&scopes, variable.subtype, 0)?.scalars(variable.name, is_memory),
                template: Template::VHDL_UPSET_VARIABLE,
                edits: variable.edits,
            };
            Some((format!("{}:{}:{}", region.path, variable.label, variable.name), hook))
        })
    }

    fn edited(&self, (file, unit): UnitNumber, mut edits: Vec<Edit>) -> String {
        let File { text, tokens, units } = &self.0[file];
        let whole = with_context(tokens, units[unit].tokens.clone());
        edits.push((0..tokens[whole.start].start, String::new()));
        edits.push((tokens[whole.end - 1].start + 1..text.len(), String::new()));
        with_edits(text, edits)
    }
}
