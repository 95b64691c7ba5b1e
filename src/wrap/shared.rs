//! The module's clock and reset, which a voter with flip-flops uses too.

use super::clock::clock_inputs;
use super::reset::{self, ResetPort};
use crate::design::Design;
use crate::design::header::Interface;
use crate::design::ports::Shape;
use crate::error::{Result, refuse, shown, suggestion};
use crate::gates::Net;
use crate::spec::{Role, Spec};

/// What the user has chosen. The rest is found in the design.
#[derive(Debug, Default)]
pub struct Sharing {
    pub clock_port: Option<String>,
    pub reset_port: Option<String>,
    /// The voter gets a reset port of its own.
    pub own_reset: bool,
}

#[derive(Default)]
pub struct Shared {
    pub clock: Option<String>,
    pub reset: Option<ResetPort>,
    /// The module's clocks, if it has several and none was chosen.
    undecided: Vec<String>,
    finds_no_reset: bool,
}

impl Shared {
    pub fn new(design: &Design, top: &Interface, spec: &Spec, sharing: &Sharing) -> Result<Self> {
        if !spec.has_state() {
            let given = [
                ("--clock-port", sharing.clock_port.is_some()),
                ("--reset-port", sharing.reset_port.is_some()),
                ("--own-reset", sharing.own_reset),
            ];
            if let Some((option, _)) = given.iter().find(|option| option.1) {
                refuse!("{option} cannot be combined with a voter without flip-flops; add --registered or drop it");
            }
            return Ok(Self::default());
        }
        let inputs = single_bits(design, top);
        let named = |name: &str| {
            let exact = inputs.iter().find(|input| input.0 == name);
            exact.or(inputs.iter().find(|input| input.0.eq_ignore_ascii_case(name))).copied()
        };
        let chosen = |option: &str, name: &Option<String>| match name.as_deref().map(|name| (name, named(name))) {
            Some((name, None)) => refuse!(
                "{option}: {} has no one-bit input `{}`; {}",
                top.name,
                shown(name),
                suggestion(name, inputs.iter().map(|input| input.0))
            ),
            given => Ok(given.and_then(|given| given.1)),
        };
        let as_the_voter_names =
            |role: Role| spec.input_ports().iter().find(|port| port.role == role).and_then(|port| named(&port.name));

        let clocks = clock_inputs(&design.schematic, &inputs);
        let only_clock = clocks.first().copied().filter(|_| clocks.len() == 1);
        let clock = chosen("--clock-port", &sharing.clock_port)?.or(as_the_voter_names(Role::Clock)).or(only_clock);
        let undecided = clocks.iter().filter(|_| clock.is_none()).map(|clock| clock.0.to_owned()).collect();

        let clock_net = clock.map(|clock| clock.1);
        let others: Vec<_> =
            inputs.iter().filter(|input| !clocks.contains(input) && Some(**input) != clock).copied().collect();
        let reset = match chosen("--reset-port", &sharing.reset_port)?.or(as_the_voter_names(Role::Reset)) {
            _ if sharing.own_reset => None,
            Some(input) if Some(input) == clock => {
                refuse!("--reset-port: `{}` is the clock; name another input", input.0)
            }
            Some(input) => Some(reset::described(&design.schematic, clock_net, input)),
            // Which reset is right depends on the clock that the user will connect.
            None if clocks.len() > 1 && clock.is_none() => None,
            None => reset::find(&design.schematic, clock_net, &others),
        };
        let clock = clock.map(|clock| clock.0.to_owned());
        let finds_no_reset = reset.is_none() && !sharing.own_reset;
        Ok(Self { clock, reset, undecided, finds_no_reset })
    }

    /// Whether the module's reset has to be inverted for the voter.
    pub fn inverts_reset(&self, spec: &Spec) -> bool {
        self.reset.as_ref().is_some_and(|reset| reset.kind.is_active_high() != spec.reset.is_active_high())
    }

    pub fn notes(&self, top: &Interface, spec: &Spec) -> Vec<String> {
        let mut notes = Vec::new();
        notes.extend(self.clock.iter().map(|clock| format!("the voter shares the clock {clock}.")));
        if let Some(ResetPort { port, kind }) = &self.reset {
            let timing = if spec.reset.is_asynchronous() { "an asynchronous" } else { "a synchronous" };
            let level = if kind.is_active_high() { "high" } else { "low" };
            notes.push(format!("the voter shares {port} as {timing} reset, active {level}."));
        }
        if !self.undecided.is_empty() {
            notes.push(format!(
                "{} has several clocks ({}), so the voter has a clock port of its own. --clock-port shares one of them.",
                top.name,
                self.undecided.join(", ")
            ));
        } else if self.finds_no_reset {
            notes.push(format!(
                "no input of {} was recognised as its reset, so the voter has a reset port of its own. --reset-port shares one.",
                top.name
            ));
        }
        notes
    }
}

/// The inputs that could be a clock or a reset, in the order of their declaration.
fn single_bits<'a>(design: &Design, top: &'a Interface) -> Vec<(&'a str, Net)> {
    let net = |name: &str| {
        let shape = &design.ports.iter().find(|port| !port.is_output && port.name == name)?.shape;
        let is_single = match shape {
            Shape::Enumeration { literals, .. } => literals == &["false", "true"],
            other => matches!(other, Shape::Bit(..)),
        };
        let (bus, place) = shape.bits().pop().filter(|_| is_single)?;
        Some(design.schematic.logic.port(&bus)?.bits[place])
    };
    top.ports.iter().filter_map(|port| Some((port.name.as_str(), net(&port.name)?))).collect()
}
