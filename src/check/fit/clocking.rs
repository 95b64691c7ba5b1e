//! Finds the clock and the reset. What their names state is checked, and only `--map` overrules it.

use super::cone::Cone;
use super::draft::Draft;
use super::flaw::Flaw;
use super::selection::{PortBit, Selection};
use crate::design::port_names;
use crate::error::{Result, refuse};
use crate::spec::{Reset, word_for};

pub fn clock(draft: &mut Draft) -> Result<Option<Flaw>> {
    let real = draft.circuit.netlist.clock_port().map(|port| {
        let bits = vec![(PortBit { is_output: false, port, place: 0 }, false)];
        let plain = Selection { text: draft.circuit.netlist.inputs[port].name.clone(), bits };
        draft.ports.part_with(&plain.bits).map_or(plain, |part| part.whole.clone())
    });
    if let Some(said) = draft.linked("clk_i") {
        return match real {
            Some(real) if said.bits != real.bits => {
                refuse!("--map clk_i={}: the flip-flops are clocked by `{}`", said.text, real.text)
            }
            _ => Ok(None),
        };
    }
    let named = single_bits(draft, port_names::is_clock);
    let Some(real) = real else {
        if let [port] = named.as_slice() {
            draft.link("clk_i", port.clone(), true)?;
        }
        return Ok(None);
    };
    // Beside a plain `clk`, even a `scan_clk` is the wrong pin.
    let rank = |port: &Selection| match port_names::is_clock(&port.text) {
        true if port_names::meaning(&port.text).len() == 1 => 2,
        is_clock => u8::from(is_clock),
    };
    let flaw = named.iter().find(|port| rank(port) > rank(&real)).map(|idle| {
        let sentence = format!(
            "{0} is named as the clock, but the flip-flops are clocked by {1}; if that is meant, give --map clk_i={1}",
            idle.text, real.text
        );
        Flaw::misnamed("unused-clock", &idle.text, sentence)
    });
    draft.link("clk_i", real, true)?;
    Ok(flaw)
}

pub fn reset(draft: &mut Draft) -> Result<Option<Flaw>> {
    let netlist = &draft.circuit.netlist;
    let pin_of = |port: &Selection| netlist.inputs[port.bits[0].0.port].bits[port.bits[0].0.place];
    let is_asynchronous = |port: &Selection| netlist.asynchronous_resets().any(|(_, reset)| reset.net == pin_of(port));
    let said = [("rst_i", true), ("rst_ni", false)]
        .into_iter()
        .find_map(|(name, level)| Some((draft.linked(name)?.clone(), level)));
    let (port, is_high) = match said {
        Some((port, _)) if port.width() > 1 => refuse!("a reset has one bit, and `{}` has {}", port.text, port.width()),
        Some(said) => said,
        None => {
            let wired = single_bits(draft, |_| true).into_iter().find(is_asynchronous);
            let mut named = single_bits(draft, port_names::is_reset);
            if named.is_empty() && wired.is_none() {
                named = single_bits(draft, port_names::is_clear);
                named.retain(|port| built_level(draft, port).is_some());
            }
            let named = <[Selection; 1]>::try_from(named).ok().map(|[port]| port);
            let Some(port) = wired.or(named.clone()) else { return Ok(None) };
            let idle = named.filter(|named| named.bits != port.bits).map(|idle| passed_over(draft, &idle, &port));
            if let Some(flaw) = idle.or_else(|| against_the_option(draft, &port.text)) {
                return Ok(Some(flaw));
            }
            let is_high = level(draft, &port);
            draft.link(our_name(is_high), port.clone(), true)?;
            (port, is_high)
        }
    };
    let is_gated = netlist.has_gated_reset();
    let kind = match (draft.options.reset.map_or(is_asynchronous(&port) || is_gated, Reset::is_asynchronous), is_high) {
        (true, true) => Reset::AsyncHigh,
        (true, false) => Reset::AsyncLow,
        (false, true) => Reset::SyncHigh,
        (false, false) => Reset::SyncLow,
    };
    draft.reset = Some((port.inverted_if(!is_high), kind));
    Ok(None)
}

/// BLIF and AIGER have no asynchronous reset. There it is logic that reaches an output within the cycle.
pub fn see_reset_in_logic(draft: &mut Draft) {
    if draft.design.workspace.is_some() || draft.options.reset.is_some() {
        return;
    }
    let outputs: Vec<PortBit> =
        draft.links.iter().filter(|link| link.is_output()).flat_map(|link| link.theirs.port_bits()).collect();
    let cone = Cone::within_a_cycle(&draft.circuit.netlist, &outputs);
    if let Some((port, kind)) = &mut draft.reset
        && cone.reads(port.bits[0].0)
    {
        *kind = if kind.is_active_high() { Reset::AsyncHigh } else { Reset::AsyncLow };
    }
}

fn passed_over(draft: &Draft, idle: &Selection, real: &Selection) -> Flaw {
    let sentence = format!(
        "{0} is named as the reset, but the flip-flops are reset by {1}; if that is meant, give --map {2}={1}",
        idle.text,
        real.text,
        our_name(built_level(draft, real).unwrap_or(true))
    );
    Flaw::misnamed("unused-reset", &idle.text, sentence)
}

/// The level that settles more flip-flops.
fn built_level(draft: &Draft, port: &Selection) -> Option<bool> {
    let netlist = &draft.circuit.netlist;
    let bus = &netlist.inputs[port.bits[0].0.port].name;
    let [low, high] = [false, true].map(|level| netlist.state_after(bus, level).iter().flatten().count());
    (low != high).then_some(high > low)
}

fn against_the_option(draft: &Draft, name: &str) -> Option<Flaw> {
    let (stated, kind) = (port_names::reset_level(name)?, draft.options.reset?);
    let sentence = format!(
        "{name} is named as an active-{} reset, but --reset says {}; if the name is wrong, add --map {}={name}",
        word(stated),
        word_for(kind),
        our_name(!stated)
    );
    (stated != kind.is_active_high()).then(|| Flaw::misnamed("reset-polarity", name, sentence))
}

/// The level of `--reset`, else that of the name, else that of the circuit.
fn level(draft: &mut Draft, port: &Selection) -> bool {
    let (name, built) = (&port.text, built_level(draft, port));
    if let Some(kind) = draft.options.reset {
        return kind.is_active_high();
    }
    match (port_names::reset_level(name).or(name.eq_ignore_ascii_case("rst_i").then_some(true)), built) {
        (Some(stated), Some(built)) if stated != built => {
            draft.doubts.push(format!(
                "{name} is named as an active-{} reset, but the design resets while it is {}; if that is meant, give --map {}={name}",
                word(stated),
                word(built),
                our_name(built)
            ));
            stated
        }
        (None, Some(false)) => {
            draft.remarks.push(format!("{name} resets the design while it is low, which its name does not say"));
            false
        }
        (stated, built) => stated.or(built).unwrap_or(true),
    }
}

fn single_bits(draft: &Draft, is_named: fn(&str) -> bool) -> Vec<Selection> {
    let parts = draft.unused_parts(false).into_iter();
    parts
        .filter(|part| part.whole.width() == 1 && !part.is_composite() && is_named(part.name()))
        .map(|part| part.whole.clone())
        .collect()
}

fn our_name(is_high: bool) -> &'static str {
    if is_high { "rst_i" } else { "rst_ni" }
}

fn word(is_high: bool) -> &'static str {
    if is_high { "high" } else { "low" }
}
