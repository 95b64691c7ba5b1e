//! The clock rate of a design between flip-flops, from place and route.

use serde_json::{Value, json};

use crate::design::Workspace;
use crate::design::import::UNKNOWNS;
use crate::emit::{Template, render};
use crate::error::Result;
use crate::gates::{Bus, Netlist};

pub const DEVICE: &str = "iCE40 HX8K";

/// In MHz. `netlist` gives the ports of the workspace's design.
pub fn clock_rate(workspace: &Workspace, netlist: &Netlist) -> Result<f64> {
    let view = |buses: &[Bus]| {
        let mut low = 0;
        let port = |bus: &Bus| {
            low += bus.bits.len();
            json!({"name": bus.name, "high": low - 1, "low": low - bus.bits.len()})
        };
        let ports: Vec<Value> =
            buses.iter().filter(|bus| bus.name != UNKNOWNS && !netlist.is_clock(bus)).map(port).collect();
        json!({"ports": ports, "bits": low})
    };
    let clock = netlist.clock_port().map(|port| &netlist.inputs[port].name);
    let values = json!({"top": workspace.top.name, "clock": clock, "inputs": view(&netlist.inputs), "outputs": view(&netlist.outputs)});
    workspace.write("timing.v", &render(Template::TIMING_HARNESS, &values)?)?;
    // A new Yosys leaves a `$scopeinfo` cell for each instance that it flattens, and an old nextpnr cannot place one.
    workspace.yosys(
        "read_verilog timing.v; synth_ice40 -top votersmith_timing; delete t:$scopeinfo; write_json timing.json",
    )?;
    workspace.place_and_route("timing.json")
}
