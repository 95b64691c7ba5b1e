//! The cheapest designs that meet a goal, counting the voter's own gates and failures.

use super::{Described, Rate, Wishes};
use crate::error::Result;
use crate::reliability::{Chance, Model, System};
use crate::spec::{Control, Options, Protect, Spec};
use crate::voter_circuit::Circuit;

const INPUTS: [i64; 4] = [3, 5, 7, 9];
const MOST_SPARES: i64 = 4;
const MOST_STAGES: usize = 64;

pub struct Mission {
    pub rate: Rate,
    pub module_gates: u64,
    /// Bits that each voter takes.
    pub width: usize,
    pub time: f64,
    pub goal: Chance,
    /// Repair, coverage and the like, which are the same for every design.
    pub wishes: Wishes,
}

#[derive(Clone)]
pub struct Design {
    /// None for one plain module.
    pub spec: Option<Spec>,
    pub model: Model,
    /// Of all modules and voters.
    pub gates: u64,
    pub reliability: Chance,
    pub assumptions: Vec<String>,
}

pub struct Plan {
    pub plain: Design,
    /// Cheapest first, and of each voter only the fewest stages that do.
    pub meeting: Vec<Design>,
    pub most_reliable: Design,
    /// Where no scrub period was given: the cheaper designs that scrubbing would take to the goal, each with its longest period.
    pub with_scrubbing: Vec<Design>,
}

impl Mission {
    pub fn plan(&self) -> Result<Plan> {
        let model = Model::majority(1, self.rate.per_hour);
        let reliability = Chance::surviving(model.rate * self.time);
        let plain = Design { spec: None, model, gates: self.module_gates, reliability, assumptions: Vec::new() };
        let meets = |design: &Design| design.reliability.hazard() <= self.goal.hazard();
        let (mut meeting, mut most_reliable): (Vec<Design>, _) =
            (Some(plain.clone()).filter(meets).into_iter().collect(), plain.clone());
        let mut with_scrubbing = Vec::new();
        for spec in self.voters()? {
            let cost = Circuit::new(spec.clone())?.cost();
            let design = |wishes: Wishes| -> Result<Design> {
                let wishes = Wishes { module_gates: Some(self.module_gates), ..wishes };
                let Described { model, assumptions, .. } = wishes.describe_costed(&self.rate, &spec, Some(&cost))?;
                let gates = spec.channels() as u64 * self.module_gates + model.stages as u64 * cost.g();
                let reliability = System::new(model).reliability(self.time)?;
                Ok(Design { spec: Some(spec.clone()), model, gates, reliability, assumptions })
            };
            for stages in 1..=MOST_STAGES {
                let design = design(Wishes { stages: Some(stages), ..self.wishes.clone() })?;
                if design.reliability.hazard() < most_reliable.reliability.hazard() {
                    most_reliable = design.clone();
                }
                if meets(&design) {
                    meeting.push(design);
                    break;
                }
            }
            if self.wishes.scrub.is_none()
                && let Ok(period) =
                    System::longest_scrub_period(design(self.wishes.clone())?.model, self.time, self.goal)?
            {
                with_scrubbing.push(design(Wishes { scrub: Some(period), repair_rate: None, ..self.wishes.clone() })?);
            }
        }
        meeting.sort_by_key(|design| design.gates);
        with_scrubbing.sort_by_key(|design| design.gates);
        with_scrubbing.retain(|design| meeting.first().is_none_or(|cheapest| design.gates < cheapest.gates));
        Ok(Plan { plain, meeting, most_reliable, with_scrubbing })
    }

    /// Plain majorities, and monitored voters that work down to two channels.
    fn voters(&self) -> Result<Vec<Spec>> {
        let mut specs = Vec::new();
        for (inputs, protect) in
            INPUTS.into_iter().flat_map(|inputs| [Protect::None, Protect::Triple].map(|protect| (inputs, protect)))
        {
            let plain = Options {
                inputs: Some(inputs),
                width: Some(self.width as i64),
                protect: Some(protect),
                ..Options::default()
            };
            // Three channels and spares do what more channels would, with a smaller voter.
            let spares = (0..=MOST_SPARES).filter(|&spares| (inputs == 3) == (spares > 0));
            let monitored =
                spares.map(|spares| Options { spares: Some(spares), control: Some(Control::Auto), ..plain.clone() });
            for options in [plain.clone()].into_iter().chain(monitored) {
                specs.push(options.validate()?);
            }
        }
        Ok(specs)
    }
}
