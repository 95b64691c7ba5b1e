//! GHDL has no external names, so the testbench brings each architecture that it reaches into once more, with
//! processes added. They force a scalar until the design next assigns it, which is what a flipped flip-flop does.

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::declarations::{descends, end_of_declarations, label, object, up_to, with_context};
use super::layout::{Layout, Scalar};
use super::script::{Bit, Deposits, Script};
use super::tree::{Located, signals};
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
    /// Where its processes go in the file's text.
    offset: usize,
    scalars: Vec<Scalar>,
}

pub fn script(workspace: &Workspace, deposits: &Deposits) -> Result<Script> {
    let files = Files::of(workspace);
    let signals = signals(workspace, |around, label| files.descends(around, label))?;
    let mut hooks: IndexMap<(UnitNumber, usize, &str), Hook> = IndexMap::new();
    let mut reach = |bit: Bit| {
        let (name, word) = name_and_word(bit);
        let Some((signal, hook)) =
            signals.get(&name).and_then(|signal| Some((signal, files.hook(signal, word.is_some())?)))
        else {
            refuse!(
                "in VHDL a testbench can reach only signals made of std_logic, integers and enumerations, and `{}` was not found among them",
                shown(&bit.origin().name)
            );
        };
        hooks.entry((hook.architecture, hook.offset, &signal.name)).or_insert(hook);
        let place = match bit {
            Bit::Register(register) => register.index.unwrap_or_default(),
            Bit::Memory(memory, place) => (place % memory.width) as i64,
        };
        Ok(json!({"path": signal.path, "word": word.unwrap_or_default(), "place": place, "name": bit.to_string()}))
    };
    let struck = reach(deposits.struck)?;
    let checked = deposits.checked.map(|(bit, _)| reach(bit)).transpose()?;
    let blanks: IndexMap<_, Bit> = deposits.start.iter().map(|&(bit, _)| (bit.origin(), bit)).collect();
    blanks.into_values().for_each(|bit| _ = reach(bit));

    let mut edits: IndexMap<UnitNumber, Vec<Edit>> = IndexMap::new();
    for (number, ((_, _, signal), hook)) in hooks.iter().enumerate() {
        let view = json!({"number": number, "signal": signal, "scalars": hook.scalars});
        edits
            .entry(hook.architecture)
            .or_default()
            .push((hook.offset..hook.offset, render(Template::VHDL_UPSET_HOOK, &view)?));
    }
    let architectures: Vec<Value> = edits.into_iter().map(|(unit, edits)| files.edited(unit, edits).into()).collect();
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
        let region = signal.labels.iter().try_fold(scopes[0], |rest, name| Some(&rest[label(rest, name)?..]))?;
        let (start, subtype) = match signal.is_port {
            true => (0, object(scopes.get(1)?, &signal.name, &["(", ";", "signal"])?.1),
            false => object(region, &signal.name, &["signal"])?,
        };
        let begin = region[start + end_of_declarations(&region[start..])?];
        let scalars = Layout::of(&scopes, subtype, 0)?.scalars(&signal.name, is_memory);
        Some(Hook { architecture, offset: begin.start + begin.text.len(), scalars })
    }

    fn edited(&self, (file, unit): UnitNumber, mut edits: Vec<Edit>) -> String {
        let File { text, tokens, units } = &self.0[file];
        let whole = with_context(tokens, units[unit].tokens.clone());
        edits.push((0..tokens[whole.start].start, String::new()));
        edits.push((tokens[whole.end - 1].start + 1..text.len(), String::new()));
        with_edits(text, edits)
    }
}
