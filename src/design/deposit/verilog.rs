//! Deposits by hierarchical names.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde_json::json;

use super::script::{Bit, Deposits, Script, address};
use crate::design::header::is_path;
use crate::design::{Design, Workspace};
use crate::emit::{Template, render};
use crate::error::{Result, refuse, shown};

pub const SWITCH: &str = r#"!$test$plusargs("no_upset")"#;

/// A variable or a part of one, and a place in it. An index is no place: it may count from either end, or name a word.
struct Place {
    target: String,
    width: usize,
    place: usize,
}

pub fn script(design: &Design, deposits: &Deposits) -> Result<Script> {
    let signals = design.schematic.logic.signals.iter().zip(&design.signal_notes);
    let ranges: FxHashMap<_, _> =
        signals.map(|(signal, notes)| (signal.full_name(), (notes.0, signal.bus.bits.len()))).collect();
    let find = |bit: Bit| {
        let name = &bit.origin().name;
        if !is_path(name) {
            refuse!("`{}` has no plain name by which a testbench could reach it", shown(name));
        }
        let (target, width, place) = match bit {
            Bit::Memory(memory, place) => {
                (format!("{name}[{}]", address(memory, place)), memory.width, place % memory.width)
            }
            Bit::Register(register) => {
                let placed = ranges.get(name).and_then(|&(range, width)| {
                    Some((
                        name.clone(),
                        width,
                        (0..width).find(|&place| Some(range.index(place, width)) == register.index)?,
                    ))
                });
                placed.unwrap_or_else(|| (register.to_string(), 1, 0))
            }
        };
        Ok(Place { target: format!("dut.{target}"), width, place })
    };
    // Icarus gives an enumeration plain bits only as a part of a concatenation.
    let has_enum = design.workspace.iter().flat_map(Workspace::texts).any(|text| text.contains("enum"));
    let assigned = |target: &str| if has_enum { format!("{{spare, {target}}}") } else { target.into() };
    let block = |name: &str, statements: Vec<String>| {
        let inside =
            has_enum.then(|| "reg spare;".into()).into_iter().chain(statements).map(|line| format!("  {line}"));
        [format!("begin : {name}")].into_iter().chain(inside).chain(["end".into()]).collect()
    };
    let Place { target, width, place } = find(deposits.struck)?;
    let strike = vec![
        format!("// The upset of {}", deposits.struck),
        format!("if ({SWITCH}) {} = {target} ^ ({width}'d1 << {place});", assigned(&target)),
    ];
    let mut check = Vec::new();
    if let Some((bit, value)) = deposits.checked {
        let (Place { target, place, .. }, value) = (find(bit)?, u8::from(value));
        check.push(format!("if ((({target} >> {place}) & 1) !== {value}) $fatal(1, \"FAIL: {bit} is still wrong\");"));
    }
    let named = deposits.start.iter().filter_map(|&(bit, value)| Some((bit, find(bit).ok()?, value)));
    let preamble = render(Template::VERILOG_UPSET, &json!({"struck": deposits.struck.to_string()}))?;
    Ok(Script {
        preamble,
        start: block("power_up", starting_values(named, assigned)),
        strike: block("upset", strike),
        check,
    })
}

fn starting_values<'a>(
    bits: impl Iterator<Item = (Bit<'a>, Place, bool)>,
    assigned: impl Fn(&str) -> String,
) -> Vec<String> {
    let (mut statements, mut words) = (Vec::new(), IndexMap::<String, Vec<Option<bool>>>::new());
    for (bit, Place { target, width, place }, value) in bits {
        let Bit::Memory(memory, _) = bit else {
            words.entry(target).or_insert_with(|| vec![None; width])[place] = Some(value);
            continue;
        };
        let (word, end) = (format!("dut.{}[word]", memory.origin.name), address(memory, memory.initial.len()));
        let each =
            format!("for (word = {}; word < {end}; word = word + 1) if (^{word} === 1'bx) {word} = 0;", memory.first);
        statements.push(format!("begin : memory{} integer word; {each} end", statements.len()));
    }
    for (target, levels) in words {
        let literal = |level: Option<bool>| {
            let digits: String = levels.iter().rev().map(|&own| if own == level { '1' } else { '0' }).collect();
            format!("{}'b{digits}", levels.len())
        };
        let others = if levels.contains(&None) { format!(" | {target} & {}", literal(None)) } else { String::new() };
        statements.push(format!("{} = {}{others};", assigned(&target), literal(Some(true))));
    }
    statements
}
