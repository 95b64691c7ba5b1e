//! Our reading of Yosys's cells, held against Icarus and against Yosys's own mapping.

use fastrand::Rng;

use super::*;
use crate::design::header::Hdl;
use crate::design::{Design, TO_CELLS, Workspace};
use crate::gates::{Netlist, Schematic};
use crate::sim::Simulator;
use crate::testing::simulators::Folder;

fn workspace(text: &str) -> Workspace {
    Workspace::of_text(Hdl::Verilog, "m", text.into(), None).unwrap()
}

fn schematic(text: &str) -> Schematic {
    Design::of(workspace(text)).unwrap().sound_schematic().unwrap().clone()
}

/// Each output's bits, highest first, with `x` for one that depends on an unknown.
fn printed(netlist: &Netlist, mut inputs: u64, rng: &mut Rng) -> String {
    let mut simulator = Simulator::new(netlist);
    for bus in &netlist.inputs {
        for &net in &bus.bits {
            simulator.set(net, if bus.name == UNKNOWNS { rng.u64(..) } else { (inputs & 1).wrapping_neg() });
            inputs >>= 1;
        }
    }
    simulator.settle();
    let digit = |&net| match simulator.get(net) {
        0 => '0',
        u64::MAX => '1',
        _ => 'x',
    };
    netlist.outputs.iter().map(|bus| bus.bits.iter().rev().map(digit).collect::<String>() + " ").collect()
}

#[test]
fn every_operator_gives_what_icarus_gives_and_keeps_every_x() {
    let operands = ["a", "b", "$signed(a)", "$signed(b)"];
    let mut expressions: Vec<String> = Vec::new();
    for operator in "+ - * / % & | ^ ~^ && || == != === < <= > >= << >> <<< >>>".split(' ') {
        let pairs = [(0, 1), (1, 0), (2, 3), (3, 2), (2, 1)];
        expressions.extend(pairs.map(|(left, right)| format!("{} {operator} {}", operands[left], operands[right])));
    }
    for operator in "- ~ ! & | ^ ~^ +".split(' ') {
        expressions.extend(["a", "$signed(b)"].map(|operand| format!("{operator}{operand}")));
    }
    expressions.extend(
        ["a[b]", "a[b +: 2]", "a[$signed(b) +: 3]", "a[b -: 2]", "up[b +: 2]", "4'sb1x01 >>> b", "rom[b]"]
            .map(String::from),
    );
    let outputs = expressions.iter().flat_map(|expression| [1, 3, 7].map(|width| (width, expression)));
    let (mut ports, mut body, mut shown) = (String::new(), String::new(), String::new());
    for (index, (width, expression)) in outputs.enumerate() {
        ports += &format!(", output [{}:0] y{index}", width - 1);
        body += &format!("assign y{index} = {expression};\n");
        shown += &format!("$write(\"%b \", u.y{index});\n");
    }
    let text = format!(
        "module m (input [4:0] a, input [2:0] b{ports}); wire [1:5] up = a; reg [2:0] rom [2:6];\n\
        initial begin rom[2] = 1; rom[3] = 6; rom[5] = 3; rom[6] = 5; end\n{body} endmodule\n"
    );
    let folder = Folder::new();
    folder.write(
        "t.v",
        format!(
            "{text} module t; reg [8:0] i; m u (.a(i[4:0]), .b(i[7:5]));\n\
        initial for (i = 0; i < 256; i = i + 1) begin #1; {shown} $display; end endmodule"
        ),
    );
    folder.run("iverilog -o run t.v");
    let (netlist, mut rng) = (workspace(&text).import().unwrap().netlist, Rng::with_seed(1));
    let simulated = folder.run("vvp run").output;
    assert_eq!(simulated.lines().count(), 256);
    for (inputs, line) in simulated.lines().enumerate() {
        let ours = printed(&netlist, inputs as u64, &mut rng);
        for (index, (ours, theirs)) in ours.split(' ').zip(line.split(' ')).enumerate() {
            assert_eq!(ours, theirs, "output {index}, {}, at {inputs:08b}", expressions[index / 3]);
        }
    }
}

#[test]
fn word_level_storage_is_what_yosys_maps_it_to() {
    let text = "module m (input c, r, s, e, input [1:0] d, output reg [1:0] q0, q1, q2, q3, q4, q5, q6);
        always @(posedge c) if (!r) q0 <= 1; else if (e) q0 <= d;
        always @(negedge c) if (!e) q1 <= s ? 2 : d;
        always @(posedge c or negedge r) if (!r) q2 <= 2; else if (e) q2 <= d;
        always @(posedge c or posedge r or negedge s) if (r) q3 <= 0; else if (!s) q3 <= 3; else q3 <= d;
        always @(posedge c or posedge r) if (r) q4 <= ~d; else q4 <= d;
        always @* if (!e) q5 = d;
        always @* if (r) q6 = 1; else if (e) q6 = d;
        endmodule";
    let behaviour = |commands: &str| {
        let workspace = workspace(text);
        workspace.yosys(&format!("{commands}; {TO_CELLS}; write_json m.json")).unwrap();
        let Schematic { logic, mut registers, .. } = workspace.elaborate_file("m.json", None).unwrap().schematic;
        registers.sort_by_key(|register| register.to_string());
        let mut table = Vec::new();
        for stored in [0, u64::MAX] {
            let mut simulator = Simulator::new(&logic);
            logic.input_nets().zip(crate::gates::COUNTING).for_each(|(net, lanes)| simulator.set(net, lanes));
            registers.iter().for_each(|register| simulator.set(register.q, stored));
            simulator.settle();
            for register in &registers {
                let [when, value] =
                    register.load.map_or([0; 2], |load| [load.when, load.value].map(|net| simulator.get(net)));
                let clocked = register.clocked.map(|(edge, d)| (edge.rising, simulator.get(d) & !when));
                table.push((register.to_string(), clocked, when, when & value));
            }
        }
        table
    };
    let mapped = behaviour("proc; techmap");
    assert_eq!(mapped.len(), 2 * 14);
    for commands in ["", "proc; opt", "proc; opt; techmap"] {
        assert_eq!(behaviour(commands), mapped, "{commands}");
    }
}

#[test]
fn clocks_latches_memories_and_pads_come_with_their_names_and_lines() {
    let read = schematic(
        "module inner (input c, d, output y); reg [3:2] kept; always @(negedge c) kept <= {kept[2], d}; assign y = kept[3]; endmodule
        module m (input c, k, d, input [1:0] a, inout pad, output y, output reg held, output [3:0] word);
          inner u (c, pad, y);
          reg [3:0] store [0:3]; always @(posedge k) store[a] <= {4{d}}; assign word = store[~a];
          always @* if (k) held = d;
          reg unread; always @(posedge c) unread <= d;
          assign pad = k ? d : 1'bz;
        endmodule",
    );
    let mut registers: Vec<String> = read
        .registers
        .iter()
        .map(|register| {
            format!("{register} {} {:?}", register.origin.source, register.clocked.map(|(edge, _)| edge.rising))
        })
        .collect();
    registers.sort();
    assert_eq!(registers, ["held m.v:2 None", "u.kept[2] m.v:1 Some(false)", "u.kept[3] m.v:1 Some(false)"]);
    let memory = &read.memories[0];
    assert_eq!((memory.origin.to_string(), memory.words, memory.width), ("store (m.v:4)".into(), 4, 4));
    assert_eq!(read.edges().len(), 2);
    let net = |name: &str| read.logic.port(name).unwrap().bits[0];
    assert_eq!(net(&format!("pad{ENABLE}")), net("k"));
}

#[test]
fn a_cell_that_only_yosys_can_take_apart_is_read_too() {
    let netlist =
        workspace("module m (input [2:0] a, output [7:0] y, z); assign y = a * 3 + a; assign z = a / a; endmodule");
    netlist.yosys("proc; alumacc; write_json m.json").unwrap();
    let netlist = netlist.elaborate_file("m.json", None).unwrap().single_clock().unwrap().netlist;
    let mut rng = Rng::with_seed(1);
    assert_eq!([5, 0].map(|a| printed(&netlist, a, &mut rng)), ["00010100 00000001 ", "00000000 xxxxxxxx "]);
}
