//! Scenario files. Each table takes only the keys that its kind uses, so none is ignored.

use serde::Deserialize;

use super::{Data, Drive, Effect, Fault, Pattern, Scenario, Window, mix};
use crate::error::{Result, shown, suggestion};
use crate::files::{Document, Table};
use crate::sim::{Pins, limbs, value};

const FORMAT_VERSION: i64 = 1;
const USUAL_CYCLES: u64 = 100;

/// TOML integers end at 64 bits; a wider value is written as a string.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a whole number, or a string such as \"0xffff\"")]
enum Literal {
    Number(i64),
    Text(String),
}

impl Scenario {
    pub fn read(document: &Document, pins: &Pins) -> Result<Self> {
        let root = document.root()?;
        root.require_version(FORMAT_VERSION)?;
        root.allow_only(&["version", "cycles", "seed", "data", "fault", "drive"])?;
        if root.is_empty() {
            return Err(root.error("cycles", "the scenario is empty; give `cycles`, [data] or a [[fault]]"));
        }
        let (cycles, seed) =
            (count(&root, "cycles", 1)?.unwrap_or(USUAL_CYCLES), count(&root, "seed", 0)?.unwrap_or(1));
        let data = match root.tables("data")?.as_slice() {
            [] => Data::COUNTING,
            [table] => data(table, pins, seed)?,
            [_, second, ..] => return Err(second.error("data", "a scenario has one [data] table; remove this one")),
        };
        let faults = root.tables("fault")?.iter().map(|table| fault(table, pins, cycles)).collect::<Result<_>>()?;
        let drives = root.tables("drive")?.iter().map(|table| drive(table, pins, cycles)).collect::<Result<_>>()?;
        Ok(Self::new(pins, (cycles, seed), data, faults, drives))
    }
}

fn data(table: &Table, pins: &Pins, seed: u64) -> Result<Data> {
    let allow = |own: &[&str]| table.allow_only(&[&["pattern", "noise", "period"], own].concat());
    let usual = if table.has("values") { "list" } else { "count" };
    let pattern = match choice(table, "pattern", &["count", "constant", "list", "random", "walk"])?.unwrap_or(usual) {
        "count" => {
            allow(&["start", "step"])?;
            let start = table.get("start")?.unwrap_or(0);
            bits(table, "start", &Literal::Number(start), pins.width, pins.signed)?;
            Pattern::Count { start, step: table.get("step")?.unwrap_or(1) }
        }
        "constant" => {
            allow(&["value"])?;
            Pattern::List(vec![bits(
                table,
                "value",
                &needed(table, "value", table.get("value")?)?,
                pins.width,
                pins.signed,
            )?])
        }
        "list" => {
            allow(&["values"])?;
            let values = table.get::<Vec<Literal>>("values")?.filter(|values| !values.is_empty());
            let word = |literal| bits(table, "values", literal, pins.width, pins.signed);
            Pattern::List(needed(table, "values", values)?.iter().map(word).collect::<Result<_>>()?)
        }
        "random" => allow(&[]).map(|()| Pattern::Random { key: mix(0, &[seed, 0]) })?,
        _ => allow(&[]).map(|()| Pattern::Walk)?,
    };
    Ok(Data { pattern, noise: count(table, "noise", 0)?.unwrap_or(0), period: count(table, "period", 1)?.unwrap_or(1) })
}

fn fault(table: &Table, pins: &Pins, cycles: u64) -> Result<Fault> {
    let allow = |own: &[&str]| table.allow_only(&[&["kind", "channel", "start", "end"], own].concat());
    allow(&["mask", "value", "every", "probability", "delay"])?;
    let kind = choice(table, "kind", &["stuck-at", "bit-flip", "intermittent", "late"])?;
    let effect = match needed(table, "kind", kind)? {
        "stuck-at" => {
            allow(&["mask", "value"])?;
            match needed(table, "value", table.get::<i64>("value")?)? {
                level @ (0 | 1) => Effect::StuckAt(level == 1),
                _ => return Err(table.error("value", "bits stick at `value` 0 or 1; choose which bits with `mask`")),
            }
        }
        "bit-flip" => allow(&["mask"]).map(|()| Effect::FlipEvery(1))?,
        "intermittent" => {
            allow(&["mask", "every", "probability"])?;
            match (count(table, "every", 1)?, table.get::<f64>("probability")?) {
                (Some(every), None) => Effect::FlipEvery(every),
                (None, Some(chance)) if (0.0..=1.0).contains(&chance) => Effect::FlipByChance(chance),
                _ => return Err(table.error("probability", "give either `every`, or a `probability` from 0 to 1")),
            }
        }
        _ => {
            allow(&["delay"])?;
            Effect::Late(needed(table, "delay", count(table, "delay", 1)?)?)
        }
    };
    let channel = needed(table, "channel", count(table, "channel", 0)?)?;
    if channel >= pins.channels as u64 {
        return Err(table.error("channel", format!("there is no channel {channel}; give 0 to {}", pins.channels - 1)));
    }
    let mask = table
        .get("mask")?
        .map_or(Ok(limbs::filled(true, pins.width)), |mask| bits(table, "mask", &mask, pins.width, false))?;
    Ok(Fault { channel: channel as usize, window: window(table, cycles)?, effect, mask })
}

fn drive(table: &Table, pins: &Pins, cycles: u64) -> Result<Drive> {
    table.allow_only(&["port", "value", "start", "end"])?;
    let name: String = needed(table, "port", table.get("port")?)?;
    let Some(pin) = pins.position(&name) else {
        return Err(table
            .error("port", format!("the voter has no input `{}`; {}", shown(&name), suggestion(&name, pins.names()))));
    };
    let signed = pins.signed && pins.driven[pin].idle.is_none();
    let value = bits(table, "value", &needed(table, "value", table.get("value")?)?, pins.driven[pin].width, signed)?;
    Ok(Drive { place: pins.places().swap_remove(pin), window: window(table, cycles)?, value })
}

fn window(table: &Table, cycles: u64) -> Result<Window> {
    let (start, end) = (count(table, "start", 0)?.unwrap_or(0), count(table, "end", 0)?.unwrap_or(u64::MAX));
    if end < start {
        return Err(
            table.error("end", format!("`end` {end} is before `start` {start}; both are cycles, and both count"))
        );
    }
    if start >= cycles {
        return Err(
            table.error("start", format!("`start` {start} is past the last cycle, {}; raise `cycles`", cycles - 1))
        );
    }
    Ok(start..=end)
}

fn needed<T>(table: &Table, key: &str, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| table.error(key, format!("this table needs `{key}`")))
}

fn count(table: &Table, key: &str, least: i64) -> Result<Option<u64>> {
    match table.get::<i64>(key)? {
        Some(number) if number < least => Err(table.error(key, format!("`{key}` is {number}; give {least} or more"))),
        number => Ok(number.map(|number| number as u64)),
    }
}

fn choice(table: &Table, key: &str, words: &[&'static str]) -> Result<Option<&'static str>> {
    let Some(word) = table.get::<String>(key)? else { return Ok(None) };
    let unknown =
        || table.error(key, format!("unknown {key} `{}`; {}", shown(&word), suggestion(&word, words.iter().copied())));
    words.iter().find(|known| **known == word).map(|known| Some(*known)).ok_or_else(unknown)
}

fn bits(table: &Table, key: &str, literal: &Literal, width: usize, signed: bool) -> Result<Vec<u64>> {
    let text = match literal {
        Literal::Number(number) => number.to_string(),
        Literal::Text(text) => text.clone(),
    };
    let mut bits = vec![0; limbs::count(width)];
    value::parse(&text, signed, width, &mut bits)
        .map_err(|problem| table.error(key, format!("`{key}`: `{}` {problem}", shown(&text))))?;
    Ok(bits)
}
