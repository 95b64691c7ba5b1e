//! The comparison as a whole: which simulator is believed, and the shortest run that shows a difference.

use super::bench::Wiring;
use super::inputs::{Inputs, Step, places};
use super::outcome::{Comparison, Difference, Symptom};
use super::presets::{presets, restorations};
use super::simulator::{Attempt, Simulator, without_stops};
use super::tally::{Tally, tally};
use super::vectors::Vectors;
use super::weaknesses::{has_sensitivity_list, may_mislead_icarus};
use crate::design::header::Hdl;
use crate::design::import::UNKNOWNS;
use crate::design::{Design, Workspace};
use crate::error::Result;
use crate::sim::Level;

/// What matters to the caller.
#[derive(Default)]
pub struct Focus {
    /// Places in a step that keep one level.
    pub held: Vec<(usize, bool)>,
    /// A difference on one of these outputs is reported before any other.
    pub outputs: Vec<String>,
}

struct Job<'a> {
    design: &'a Design,
    inputs: &'a Inputs,
    steps: &'a [Step],
    focus: &'a Focus,
    /// How many steps a shorter run keeps from the start; None if the run is to stay as it is.
    opening: Option<usize>,
}

impl Design {
    pub fn compared_with_simulator(&self) -> Result<Comparison> {
        self.compared_with_focus(&Focus::default())
    }

    pub fn compared_with_focus(&self, focus: &Focus) -> Result<Comparison> {
        if let Some(reason) = self.obstacle() {
            return Ok(Comparison::NotDone(reason.into()));
        }
        let inputs = Inputs::of(self);
        let Vectors { steps, opening, .. } = Vectors::new(&self.schematic, &inputs, &focus.held);
        Job { design: self, inputs: &inputs, steps: &steps, focus, opening: Some(opening) }.run()
    }

    /// On the given steps only, such as those of a counterexample. A difference holds the source's output.
    pub fn compared_on(&self, steps: &[Step], focus: &Focus) -> Result<Comparison> {
        match self.obstacle() {
            Some(reason) => Ok(Comparison::NotDone(reason.into())),
            None => Job { design: self, inputs: &Inputs::of(self), steps, focus, opening: None }.run(),
        }
    }

    /// Steps that set each cycle's inputs and then pulse every clock; and for each cycle, the step before its pulse.
    pub fn steps_of_cycles(&self, cycles: &[Step]) -> (Vec<Step>, Vec<usize>) {
        let (inputs, mut steps, mut settled) = (Inputs::of(self), Vec::new(), Vec::new());
        for (number, cycle) in cycles.iter().enumerate() {
            Inputs::toggle(&mut steps, inputs.pulse().into_iter().filter(|_| number > 0));
            inputs.go_to(&mut steps, &inputs.at_rest(cycle.clone()));
            settled.push(steps.len() - 1);
        }
        (steps, settled)
    }

    /// With each integer and enumeration brought into the range of its type.
    pub fn legal_steps(&self, steps: &[Step]) -> Vec<Step> {
        let (inputs, mut steps) = (Inputs::of(self), steps.to_vec());
        steps.iter_mut().for_each(|step| inputs.fields.iter().for_each(|field| field.make_legal(step)));
        steps
    }

    fn obstacle(&self) -> Option<&'static str> {
        let Some(workspace) = &self.workspace else { return Some("a netlist has no source to simulate") };
        if workspace.compile_order().any(|copy| copy.language != workspace.language) {
            Some("none of our simulators runs Verilog and VHDL together")
        } else if workspace.language == Hdl::Vhdl && workspace.top.ports.iter().any(|port| port.keyword == "inout") {
            Some("the top is VHDL with an inout port")
        } else if self.instances.iter().any(|instance| instance.is_black_box) {
            Some("the design has a black box, which no simulator can run")
        } else if !self.defects.is_empty() {
            Some("the design has a wiring fault, so its gates have no defined behaviour")
        } else {
            self.schematic.logic.outputs.is_empty().then_some("the design has no outputs")
        }
    }
}

impl Job<'_> {
    fn run(&self) -> Result<Comparison> {
        let Some(workspace) = &self.design.workspace else {
            return Ok(Comparison::NotDone("there is no source".into()));
        };
        let wiring = self.design.wiring()?;
        let comparison = if workspace.language == Hdl::Vhdl {
            Simulator::ghdl(workspace, &wiring).and_then(|ghdl| self.in_one(ghdl))
        } else {
            self.in_verilog(workspace.edited(without_stops)?.as_ref().unwrap_or(workspace), &wiring)
        };
        match comparison {
            Err(error) if error.is_limit() => Ok(Comparison::NotDone(error.to_string())),
            comparison => comparison,
        }
    }

    fn in_one(&self, attempt: Attempt) -> Result<Comparison> {
        match attempt {
            Ok(simulator) => Ok(self.in_simulator(&simulator)?.0),
            Err(reason) => Ok(Comparison::NotDone(reason)),
        }
    }

    fn in_verilog(&self, workspace: &Workspace, wiring: &Wiring) -> Result<Comparison> {
        let icarus = match Simulator::icarus(workspace, wiring, Vec::new())? {
            Ok(icarus) => icarus,
            Err(reason) => {
                return self
                    .in_one(Simulator::verilator(workspace, wiring)?.map_err(|more| format!("{reason}; {more}")));
            }
        };
        let (mut comparison, has_gaps) = self.in_simulator(&icarus)?;
        let presets = presets(&self.design.schematic);
        let is_unknown = |difference: &Difference| matches!(&difference.symptom, Symptom::Value { source, .. } if source.contains(&None));
        let may_be_from_power_up =
            comparison.difference().is_some_and(is_unknown) && !restorations(&self.design.schematic).is_empty();
        if (has_gaps || may_be_from_power_up) && self.opening.is_some() && !presets.is_empty() {
            comparison = match self.in_one(Simulator::icarus(workspace, wiring, presets)?)? {
                Comparison::NotDone(_) => comparison,
                fuller => fuller,
            };
        }
        let is_fallible = icarus.reads_system_verilog && workspace.texts().any(may_mislead_icarus);
        if !is_fallible || matches!(comparison, Comparison::Agrees { .. }) {
            return Ok(comparison);
        }
        // Verilator overrules Icarus, except on sensitivity lists, which it ignores.
        let may_be_a_list = comparison.difference().is_some_and(|_| workspace.texts().any(has_sensitivity_list));
        if may_be_a_list {
            return Ok(comparison);
        }
        Ok(match self.in_one(Simulator::verilator(workspace, wiring)?)? {
            Comparison::NotDone(_) => comparison,
            Comparison::Differs(_) if comparison.difference().is_some() => comparison,
            second_opinion => second_opinion,
        })
    }

    /// Also says whether `x` hid a good part of the run.
    fn in_simulator(&self, simulator: &Simulator) -> Result<(Comparison, bool)> {
        let tally = match self.tally(simulator, self.steps)? {
            Ok(tally) => tally,
            Err(stop) => {
                return Ok((Comparison::NotDone(format!("{} stops at power-up ({stop})", simulator.name)), false));
            }
        };
        if let Some(found) = self.chosen(&tally, self.steps) {
            let (steps, symptom) = self.shortened(simulator, found)?;
            let inputs = places(&self.design.schematic.logic.inputs).filter(|port| port.0 != UNKNOWNS).collect();
            let is_from_zero = !simulator.presets.is_empty();
            let difference = Difference { simulator: simulator.name, steps, inputs, is_from_zero, symptom };
            return Ok((Comparison::Differs(difference), false));
        }
        let outputs = self.design.schematic.logic.outputs.iter().zip(&tally.compared);
        let uncompared: Vec<String> =
            outputs.filter(|port| *port.1 == Some(0)).map(|port| port.0.name.clone()).collect();
        let compared: usize = tally.compared.iter().flatten().sum();
        let has_gaps = tally.doubt.is_some() || !uncompared.is_empty() || tally.unknown > compared / 10;
        let comparison = match tally.doubt {
            Some(doubt) => {
                Comparison::NotDone(format!("in {} {doubt}, but only while registers are x", simulator.name))
            }
            None if compared == 0 && !uncompared.is_empty() => {
                Comparison::NotDone("every output was x throughout the run".into())
            }
            None => Comparison::Agrees { simulator: simulator.name, vectors: self.steps.len(), uncompared },
        };
        Ok((comparison, has_gaps))
    }

    /// The error is the message of a simulator that did not get as far as the first step.
    fn tally(&self, simulator: &Simulator, steps: &[Step]) -> Result<std::result::Result<Tally, String>> {
        let schematic = &self.design.schematic;
        let mut is_driven = vec![false; self.inputs.nets.len()];
        self.inputs.fields.iter().flat_map(|field| &field.places).for_each(|&place| is_driven[place] = true);
        // The clocks get their levels first, while all that can be `x` still is.
        let mut is_early = vec![false; is_driven.len()];
        let numbers = self.inputs.fields.iter().filter(|field| field.legal.is_some()).flat_map(|field| &field.places);
        numbers.chain(self.inputs.clocks.iter().map(|clock| &clock.0)).for_each(|&place| is_early[place] = true);
        let only =
            |step: &Step, mask: &[bool]| step.iter().zip(mask).map(|(&bit, is_set)| is_set.then_some(bit)).collect();
        let first = steps.first().map(|step| only(step, &is_early));
        let levels: Vec<Vec<Level>> =
            first.into_iter().chain(steps.iter().map(|step| only(step, &is_driven))).collect();
        let played = simulator.play(&levels, schematic.logic.outputs.iter().map(|bus| bus.bits.len()).sum())?;
        Ok(match &played.stop {
            Some(stop) if played.outputs.is_empty() => Err(stop.clone()),
            _ => Ok(tally(schematic, &levels, &simulator.presets, &played)),
        })
    }

    fn is_in_focus(&self, symptom: &Symptom) -> bool {
        match symptom {
            Symptom::Value { port, .. } => self.focus.outputs.is_empty() || self.focus.outputs.contains(port),
            Symptom::Stop(_) => true,
        }
    }

    fn chosen(&self, tally: &Tally, steps: &[Step]) -> Option<(Vec<Step>, Symptom)> {
        let (count, symptom) = tally.differences.iter().min_by_key(|found| !self.is_in_focus(&found.1))?;
        Some((steps[..*count].to_vec(), symptom.clone()))
    }

    /// Tries the first reset followed by ever longer ends of the run.
    fn shortened(&self, simulator: &Simulator, found: (Vec<Step>, Symptom)) -> Result<(Vec<Step>, Symptom)> {
        let Some(opening) = self.opening else { return Ok(found) };
        let opening = if self.inputs.clocks.is_empty() { 0 } else { opening };
        for kept in [1, 2, 4, 16, 64, 256].into_iter().filter(|kept| opening + kept < found.0.len()) {
            let mut steps = found.0[..opening].to_vec();
            found.0[found.0.len() - kept..].iter().for_each(|goal| self.inputs.go_to(&mut steps, goal));
            let shorter = self.tally(simulator, &steps)?.ok().and_then(|tally| self.chosen(&tally, &steps));
            if let Some(shorter) = shorter.filter(|shorter| self.is_in_focus(&shorter.1) == self.is_in_focus(&found.1))
            {
                return Ok(shorter);
            }
        }
        Ok(found)
    }
}
