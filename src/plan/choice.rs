//! The cheapest designs that meet a goal, counting the voter's own gates and failures.

use super::Wishes;
use crate::circuit::Circuit;
use crate::error::Result;
use crate::reliability::{Chance, Model, System};
use crate::spec::{Control, Options, Protect, Spec};

const INPUTS: [i64; 4] = [3, 5, 7, 9];
const MOST_SPARES: i64 = 4;
const MOST_STAGES: usize = 64;

pub struct Mission {
    pub rate: f64,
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
}

pub struct Plan {
    pub plain: Design,
    /// Cheapest first, and of each voter only the fewest stages that do.
    pub meeting: Vec<Design>,
    pub most_reliable: Design,
}

impl Mission {
    pub fn plan(&self) -> Result<Plan> {
        let model = Model::majority(1, self.rate);
        let plain = Design {
            spec: None,
            model,
            gates: self.module_gates,
            reliability: Chance::surviving(self.rate * self.time),
        };
        let meets = |design: &Design| design.reliability.hazard() <= self.goal.hazard();
        let (mut meeting, mut most_reliable): (Vec<Design>, _) =
            (Some(plain.clone()).filter(meets).into_iter().collect(), plain.clone());
        for spec in self.voters()? {
            let cost = Circuit::new(spec.clone())?.cost();
            let wishes = Wishes { module_gates: Some(self.module_gates), ..self.wishes.clone() };
            let model = wishes.describe_costed(self.rate, &spec, Some(&cost))?.model;
            for stages in 1..=MOST_STAGES {
                let model = Model { stages, ..model };
                let gates = spec.channels() as u64 * self.module_gates + stages as u64 * cost.g();
                let design = Design {
                    spec: Some(spec.clone()),
                    model,
                    gates,
                    reliability: System::new(model).reliability(self.time)?,
                };
                if design.reliability.hazard() < most_reliable.reliability.hazard() {
                    most_reliable = design.clone();
                }
                if meets(&design) {
                    meeting.push(design);
                    break;
                }
            }
        }
        meeting.sort_by_key(|design| design.gates);
        Ok(Plan { plain, meeting, most_reliable })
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
