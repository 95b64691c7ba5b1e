//! The clock rate of a design between flip-flops, from place and route.

use serde_json::{Value, json};

use crate::design::import::{ENABLE, UNKNOWNS};
use crate::design::{Design, Workspace};
use crate::emit::{Template, render};
use crate::error::{Result, refuse};
use crate::gates::{Bus, Netlist};

pub const DEVICE: &str = "iCE40 HX8K";

/// In MHz. `netlist` gives the ports of the workspace's design.
pub fn clock_rate(workspace: &Workspace, netlist: &Netlist) -> Result<f64> {
    between_flip_flops(workspace, netlist, |bus| netlist.is_clock(bus))
}

/// In MHz, with all the design's clock inputs on one clock.
pub fn design_clock_rate(design: &Design) -> Result<f64> {
    let (schematic, name) = (design.sound_schematic()?, &design.schematic.logic.name);
    let Some(workspace) = &design.workspace else { refuse!("{name} is a netlist, and timing needs its source") };
    if design.instances.iter().any(|instance| instance.is_black_box) {
        refuse!("{name} has black boxes, which cannot be placed and routed");
    }
    if schematic.logic.outputs.iter().any(|bus| bus.name.ends_with(ENABLE)) {
        refuse!("{name} has three-state ports, which cannot be put between flip-flops; time the part inside its pads");
    }
    let edges = schematic.edges();
    between_flip_flops(workspace, &schematic.logic, |bus| edges.iter().any(|edge| bus.bits.contains(&edge.clock)))
}

fn between_flip_flops(workspace: &Workspace, netlist: &Netlist, is_clock: impl Fn(&Bus) -> bool) -> Result<f64> {
    let clocks: Vec<&Bus> = netlist.inputs.iter().filter(|bus| is_clock(bus)).collect();
    let view = |buses: &[Bus]| {
        let mut low = 0;
        let port = |bus: &Bus| {
            low += bus.bits.len();
            json!({"name": bus.name, "high": low - 1, "low": low - bus.bits.len()})
        };
        let ports: Vec<Value> = buses
            .iter()
            .filter(|bus| bus.name != UNKNOWNS && clocks.iter().all(|clock| clock.name != bus.name))
            .map(port)
            .collect();
        json!({"ports": ports, "bits": low})
    };
    let ports: Vec<Value> = clocks.iter().map(|bus| json!({"name": bus.name, "bits": bus.bits.len()})).collect();
    let values = json!({"top": workspace.top.name, "clocks": ports, "inputs": view(&netlist.inputs), "outputs": view(&netlist.outputs)});
    workspace.write("timing.v", &render(Template::TIMING_HARNESS, &values)?)?;
    // A new Yosys leaves a `$scopeinfo` cell for each instance that it flattens, and an old nextpnr cannot place one.
    workspace.yosys(
        "read_verilog timing.v; synth_ice40 -top votersmith_timing; delete t:$scopeinfo; write_json timing.json",
    )?;
    workspace.place_and_route("timing.json")
}
