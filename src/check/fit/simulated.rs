//! Holds the verdict on the gates against a simulator's run of the source. If they differ, there is no pass.

use super::adapter::Fitted;
use super::evidence::{places, run_of};
use super::judgement::Judgement;
use super::selection::PortBit;
use crate::check::{Counterexample, Output, Settings, Verdict};
use crate::design::Design;
use crate::design::comparison::{Comparison, Difference, Focus, Step, Symptom};
use crate::design::import::Imported;
use crate::error::Result;
use crate::gates::Netlist;
use crate::sim::Level;

const SOURCE_IS_WRONG: &str = "the source is wrong in simulation, though its gates are right. Look for a signal that is \
    missing from a sensitivity list, an initialiser in place of an assignment, an index out of range, `=` in place of \
    `<=`, or code that synthesis skips; failing those, the front end has mistranslated the source";
const GATES_ARE_WRONG: &str = "the source gives the right outputs when this counterexample is simulated, so the fault arises in synthesis: the \
    front end mistranslates the source, or the source means one thing to a simulator and another to synthesis";

/// Called with every verdict. `circuit` is the design's gates: those in `fitted`, and those that a counterexample runs.
pub fn confirm(
    design: &Design,
    circuit: &Imported,
    fitted: &Fitted,
    _settings: &Settings,
    judgement: &mut Judgement,
) -> Result<()> {
    let netlist = &circuit.netlist;
    let comparison = match judgement.report.counterexample.clone() {
        Some(example) => {
            let focus = Focus { outputs: example.broken.clone(), ..Focus::default() };
            let steps = run_of(design, netlist, fitted, &example).0;
            let comparison = design.compared_on(&steps, &focus)?;
            judgement.text += &comparison.difference().map_or_else(|| comparison.text(), Difference::headline);
            if comparison
                .difference()
                .is_some_and(|found| found.steps.len() == steps.len() && is_right(found, &example))
            {
                judgement.note(GATES_ARE_WRONG);
            }
            comparison
        }
        None => {
            let focus = focus(design, netlist, fitted);
            let comparison = design.compared_with_focus(&focus)?;
            match comparison.difference() {
                Some(difference) => withdraw_pass(design, netlist, fitted, (difference, &focus), judgement)?,
                // Every voter's netlist would get this line, to no purpose.
                None if design.workspace.is_none() => {}
                None => judgement.text += &comparison.text(),
            }
            comparison
        }
    };
    judgement.json.insert("simulation".into(), comparison.json());
    Ok(())
}

/// The tied inputs, and the outputs that were checked.
fn focus(design: &Design, netlist: &Netlist, fitted: &Fitted) -> Focus {
    let nets: Vec<_> = netlist.input_nets().collect();
    let places = places(design, netlist);
    let place = |bit: PortBit| places[nets.iter().position(|&net| net == netlist.inputs[bit.port].bits[bit.place])?];
    let ties = fitted.binding.ties.iter().flat_map(|(port, value)| port.bits.iter().zip(value));
    let bound = fitted.binding.links.iter().flat_map(|link| &link.theirs.bits).filter(|bit| bit.0.is_output);
    let mut outputs: Vec<String> = bound.map(|bit| netlist.outputs[bit.0.port].name.clone()).collect();
    outputs.dedup();
    Focus {
        held: ties.filter_map(|(&(bit, inverted), &level)| Some((place(bit)?, level ^ inverted))).collect(),
        outputs,
    }
}

/// Whether the source gives what the model expects, where the gates do not.
fn is_right(difference: &Difference, example: &Counterexample) -> bool {
    let Symptom::Value { port, source, .. } = &difference.symptom else { return false };
    let is_expected = |output: &Output| output.port == *port && definite(source).as_ref() == Some(&output.expected);
    example.broken.contains(port) && example.outputs.iter().any(is_expected)
}

fn withdraw_pass(
    design: &Design,
    netlist: &Netlist,
    fitted: &Fitted,
    (difference, focus): (&Difference, &Focus),
    judgement: &mut Judgement,
) -> Result<()> {
    let is_checked = !matches!(&difference.symptom, Symptom::Value { port, .. } if !focus.outputs.contains(port));
    if !is_checked || judgement.report.verdict != Verdict::Pass {
        judgement.text += &(difference.headline() + &difference.run());
        judgement.note(
            "nothing was proved about that output, so either may be the wrong one; while they differ there is no pass",
        );
        judgement.report.verdict = Verdict::Inconclusive;
        return Ok(());
    }
    let report = &mut judgement.report;
    (report.verdict, report.method) = (Verdict::Fail, "simulation");
    report.coverage.clear();
    match in_cycles(design, netlist, fitted, difference, focus)? {
        Some((example, shown)) => {
            report.counterexample = Some(example);
            judgement.text += &shown.headline();
        }
        None => judgement.text += &(difference.headline() + &difference.run()),
    }
    judgement.note(SOURCE_IS_WRONG);
    Ok(())
}

/// The run in whole clock cycles, as a trace and a testbench have it, if the difference shows in that form too.
fn in_cycles(
    design: &Design,
    netlist: &Netlist,
    fitted: &Fitted,
    difference: &Difference,
    focus: &Focus,
) -> Result<Option<(Counterexample, Difference)>> {
    let (places, steps) = (places(design, netlist), &difference.steps);
    let clock = netlist.input_nets().position(|net| Some(net) == netlist.clock).and_then(|bit| places[bit]);
    let ends_cycle = |number: &usize| match (clock, steps.get(number + 1)) {
        (Some(clock), Some(next)) => !steps[*number][clock] && next[clock],
        _ => true,
    };
    let cycle =
        |step: &Step| places.iter().map(|&place| place != clock && place.is_some_and(|place| step[place])).collect();
    let mut example = Counterexample {
        broken: Vec::new(),
        start: netlist.flops.iter().map(|flop| flop.initial == Some(true)).collect(),
        cycles: (0..steps.len()).filter(ends_cycle).map(|number| cycle(&steps[number])).collect(),
        outputs: Vec::new(),
    };
    let (steps, settled) = run_of(design, netlist, fitted, &example);
    let shown = if steps == difference.steps {
        difference.clone()
    } else {
        let Comparison::Differs(shown) = design.compared_on(&steps, focus)? else { return Ok(None) };
        shown
    };
    // What first shows just after an edge is still there in the cycle that follows.
    let unused = settled.iter().filter(|&&step| step + 1 >= shown.steps.len()).count().saturating_sub(1);
    example.cycles.truncate(example.cycles.len().saturating_sub(unused).max(1));
    if let Symptom::Value { port, source, gates } = &shown.symptom {
        example.broken.push(port.clone());
        let values = definite(gates).zip(definite(source));
        example.outputs.extend(values.map(|(expected, actual)| Output { port: port.clone(), expected, actual }));
    } else {
        example.broken.push("the simulation stops".into());
    }
    Ok(Some((example, shown)))
}

fn definite(levels: &[Level]) -> Option<Vec<bool>> {
    levels.iter().copied().collect()
}
