//! What stands only once in a hardened design.

use serde::Serialize;

use super::options::{Options, Ports};
use super::singles::Singles;
use crate::dataflow::{Bit, Dataflow, Direction, Port};

/// A single point of failure: a fault there is not outvoted.
#[derive(Debug, Clone, Serialize)]
pub struct SinglePoint {
    pub name: String,
    pub kind: PointKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum PointKind {
    /// With the voters before it.
    Instance,
    Clock,
    /// An asynchronous one.
    Reset,
    Input,
    /// With its voters.
    Output,
    /// With its voters and its driver.
    Inout,
}

pub fn single_points(design: &Dataflow, singles: &Singles, options: &Options) -> Vec<SinglePoint> {
    let writes = design.memories.iter().flat_map(|memory| &memory.writes).map(|port| port.clock);
    let clocks: Vec<Bit> =
        design.flops.iter().filter_map(|flop| flop.clock()).chain(writes).map(|clock| clock.bit).collect();
    let mut resets: Vec<Bit> = design.flops.iter().filter_map(|flop| Some(flop.load?[0])).collect();
    // One that is active low is behind an inverter.
    resets.clone().into_iter().for_each(|reset| design.push_pins(reset, &mut resets));
    let kind = |port: &Port| match port.direction {
        Direction::Input if port.read.iter().any(|bit| clocks.contains(bit)) => PointKind::Clock,
        Direction::Input if port.read.len() == 1 && resets.contains(&port.read[0]) => PointKind::Reset,
        Direction::Input => PointKind::Input,
        Direction::Output => PointKind::Output,
        Direction::Inout => PointKind::Inout,
    };
    let ports = design.ports.iter().filter(|_| options.ports == Ports::Single).map(|port| (&port.name, kind(port)));
    let all = singles.outermost.iter().map(|name| (name, PointKind::Instance)).chain(ports);
    let mut points: Vec<SinglePoint> = all.map(|(name, kind)| SinglePoint { name: name.clone(), kind }).collect();
    points.sort_by_key(|point| point.kind);
    points
}
