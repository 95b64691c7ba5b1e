//! What is proved of a hardened file, from its text alone.

mod equivalence;
mod frame;
mod hints;
mod ports;
mod recovery;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use self::equivalence::Outcome;
pub use self::hints::{Hints, Term};
use self::ports::PortNames;
use super::options::Ports;
use crate::design::import::Elaborated;
use crate::design::{Design, Workspace};
use crate::error::Result;
use crate::gates::Schematic;
use crate::prove::{Engine, Settings, Verdict};

pub struct Proofs {
    /// It behaves as the source does.
    pub equivalent: Outcome,
    /// It does so whatever one copy does, and the other two stay in step.
    pub contained: Outcome,
    /// Within how many edges such a copy is back in step.
    pub rejoin_edges: usize,
    /// The flip-flops of which that was not shown.
    pub stragglers: Vec<String>,
}

pub struct Claim<'a> {
    pub source: &'a Schematic,
    /// The source's black boxes are among its instances.
    pub original: &'a Elaborated,
    pub hints: &'a Hints,
    pub ports: Ports,
}

pub fn prove(claim: &Claim, hardened: &Design, workspace: &Workspace, settings: &Settings) -> Result<Proofs> {
    let (schematic, engine, hints) = (hardened.sound_schematic()?, Engine::new(settings), claim.hints);
    let names = PortNames { hints, ports: claim.ports };
    let mut equivalent = equivalence::compare(claim.source, schematic, &names, None, &engine);
    if let Some(name) = changed_black_box(claim, hardened) {
        equivalent = Outcome { verdict: Verdict::Fail, subject: format!("the instance {name}") };
    }
    let inputs = claim.source.logic.inputs.iter();
    let inputs: FxHashMap<String, &String> =
        inputs.flat_map(|bus| names.standing_for(&bus.name).into_iter().map(|(name, _)| (name, &bus.name))).collect();
    let input = |name: &str| inputs.get(name).map_or(name, |name| name).to_owned();
    let of_lane = |(lane, without): (usize, &Elaborated)| {
        let contained = equivalence::compare(claim.source, without.sound_schematic()?, &names, Some(lane), &engine);
        Ok((contained, recovery::of_copy(schematic, hints, lane, &input, &engine)))
    };
    let lanes: Vec<_> = workspace
        .elaborate_without(&[0, 1, 2].map(|lane| hints.faulty_together(lane)))?
        .par_iter()
        .enumerate()
        .map(of_lane)
        .collect::<Result<_>>()?;
    let worst = [Verdict::Fail, Verdict::Inconclusive]
        .iter()
        .find_map(|verdict| lanes.iter().find(|lane| lane.0.verdict == *verdict));
    Ok(Proofs {
        equivalent,
        contained: worst.unwrap_or(&lanes[0]).0.clone(),
        rejoin_edges: lanes.iter().map(|lane| lane.1.edges).max().unwrap_or(0),
        stragglers: lanes
            .iter()
            .flat_map(|lane| &lane.1.left)
            .map(|&index| schematic.registers[index].to_string())
            .collect(),
    })
}

/// One that is missing, or is of another module, or has another value of a parameter.
fn changed_black_box<'a>(claim: &'a Claim, hardened: &Elaborated) -> Option<&'a str> {
    let mut black_boxes = claim.original.instances.iter().filter(|instance| instance.is_black_box);
    let changed = black_boxes.find(|original| {
        let name = claim.hints.black_boxes.get(&original.origin.name);
        let own = hardened.instances.iter().find(|own| Some(&own.origin.name) == name);
        !own.is_some_and(|own| {
            own.module == original.module && original.parameters.iter().all(|value| own.parameters.contains(value))
        })
    });
    changed.map(|instance| instance.origin.name.as_str())
}
