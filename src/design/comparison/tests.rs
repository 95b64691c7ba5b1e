//! Designs that are no voters, in the real simulators. Agreement with Icarus is also the test of `sim::Levels`.

use std::path::{Path, PathBuf};

use super::{Comparison, Symptom};
use crate::design::{Design, Sources};
use crate::sim::Levels;
use crate::testing::simulators::Folder;

const STORAGE: &str = "module m (input clk, other, rst_n, gate, write, input [1:0] at, from, input [3:0] d,
    output reg [3:0] rising, falling, slow, latched, crossed, output [3:0] word);
  reg half, released;
  reg [3:0] store [0:3];
  always @(posedge clk or negedge rst_n) if (!rst_n) {half, released} <= 0; else {half, released} <= {~half, 1'b1};
  always @(posedge clk or negedge released) if (!released) rising <= 5; else rising <= #1 rising + d;
  always @(negedge clk) falling <= rising;
  always @(posedge half) slow <= falling;
  always @(posedge other) crossed <= CROSSED;
  always @* if (gate) latched = d;
  always @(posedge clk) if (write) store[at] <= d;
  assign word = store[from];
endmodule";

const SHAPES: &str = "library ieee; use ieee.std_logic_1164.all;
package p is
  type mode is (idle, up, down);
  type words is array (natural range <>) of std_logic_vector(0 to 2);
  type ask is record go : boolean; how : mode; by : integer range -3 to 2; data : words(1 to 2); end record;
end;
library ieee; use ieee.std_logic_1164.all; use work.p.all;
entity m is port (clk : in std_logic; flag : in bit; q : in ask; echo : out ask; sum : out integer range LOW to 4; inverse : out bit); end;
architecture a of m is begin
  process (clk) begin if rising_edge(clk) then echo <= q; end if; end process;
  sum <= q.by + 2 when q.go else 0;
  inverse <= not flag;
  assert q.how /= down severity failure;
end;";

fn read(file: &str, text: &str) -> (Folder, Design) {
    let folder = Folder::new();
    folder.write(file, text);
    let design = Design::read(&Sources { files: vec![folder.0.path().join(file)], ..Sources::default() }).unwrap();
    (folder, design)
}

fn compared(file: &str, text: &str) -> Comparison {
    read(file, text).1.compared_with_simulator().unwrap()
}

#[track_caller]
fn assert_agrees(comparison: Comparison) {
    assert!(
        matches!(&comparison, Comparison::Agrees { uncompared, .. } if uncompared.is_empty()),
        "{}",
        comparison.text()
    );
}

#[test]
fn every_kind_of_storage_runs_as_in_icarus() {
    assert_agrees(compared("m.v", &STORAGE.replace("CROSSED", "slow")));
    let planted = compared("m.v", &STORAGE.replace("CROSSED", "\n`ifdef SYNTHESIS\nslow\n`else\nfalling\n`endif\n"));
    assert!(planted.text().contains("differs from the gates: crossed is"), "{}", planted.text());
}

#[test]
fn ports_that_are_driven_at_times_are_compared_in_both_directions() {
    let pads = |enable: &str| {
        let text = "module m (input clk, turn, input [1:0] d, inout [1:0] bus, inout only_read, output reg [2:0] seen, output y);
          reg drives = 0;
          always @(posedge clk) {drives, seen} <= {turn, only_read, bus};
          assign bus = \n`ifdef SYNTHESIS\ndrives\n`else\nENABLE\n`endif\n ? d : 2'bz, y = turn ? d[0] : 1'bz;
        endmodule";
        compared("m.v", &text.replace("ENABLE", enable))
    };
    assert_agrees(pads("drives"));
    assert!(pads("1").difference().is_some() && pads("0").difference().is_some());
}

#[test]
fn vhdl_ports_of_every_shape_are_driven_within_their_types() {
    assert_agrees(compared("m.vhd", &SHAPES.replace("LOW", "-1")));
    let planted = compared("m.vhd", &SHAPES.replace("LOW", "0"));
    assert!(planted.text().contains("bound check failure"), "{}", planted.text());
}

#[test]
fn a_testbench_for_any_run_passes_until_one_bit_is_expected_wrongly() {
    let icarus = ["iverilog -o run tb.v m.v", "vvp run"];
    let ghdl = ["ghdl -a --std=08 m.vhd tb.vhd", "ghdl --elab-run --std=08 replay"];
    let vhdl = SHAPES.replace("LOW", "-1").replace("severity failure", "severity note");
    for (ending, text, [compile, run]) in [("v", STORAGE.replace("CROSSED", "slow"), icarus), ("vhd", vhdl, ghdl)] {
        let (folder, design) = read(&format!("m.{ending}"), &text);
        let (inputs, logic) = (super::inputs::Inputs::of(&design), &design.schematic.logic);
        let steps = &super::vectors::Vectors::new(&design.schematic, &inputs, &[]).steps[..100];
        let mut levels = Levels::new(&design.schematic, None);
        let mut outputs = Vec::new();
        for step in steps {
            logic.input_nets().zip(step).for_each(|(net, &bit)| levels.set(net, Some(bit)));
            assert!(levels.settle());
            outputs
                .push(logic.outputs.iter().flat_map(|bus| &bus.bits).map(|&net| levels.get(net)).collect::<Vec<_>>());
        }
        outputs[..20].fill(Vec::new());
        for is_right in [true, false] {
            outputs[90][0] = outputs[90][0].map(|bit| bit == is_right);
            let bench = design.testbench(steps, |step| outputs[step].clone(), |step| format!("step {step}")).unwrap();
            folder.write(format!("tb.{ending}"), bench);
            assert!(folder.run(compile).succeeded);
            let ran = folder.run(run);
            assert!(
                ran.succeeded == is_right && ran.output.contains(if is_right { "PASS" } else { "in step 90" }),
                "{ran:?}"
            );
        }
    }
}

#[test]
fn state_without_a_reset_is_started_at_zero_or_not_counted() {
    let counter = "module m (input clk, output reg [3:0] n); always @(posedge clk) n <= n + STEP; endmodule";
    assert_agrees(compared("m.v", &counter.replace("STEP", "1")));
    let planted = compared("m.v", &counter.replace("STEP", "\n`ifdef SYNTHESIS\n1\n`else\n3\n`endif\n"));
    assert!(planted.difference().is_some_and(|found| found.is_from_zero), "{}", planted.text());
    let vhdl =
        "library ieee; use ieee.std_logic_1164.all; entity m is port (clk : in std_logic; q : out std_logic); end;
        architecture a of m is signal t : std_logic; begin t <= not t when rising_edge(clk); q <= t; end;";
    assert!(matches!(compared("m.vhd", vhdl), Comparison::NotDone(reason) if reason.contains("was x")));
}

#[test]
fn a_solver_finds_the_one_value_that_matters() {
    let text =
        "module m (input [31:0] a, input b, output reg y); always @(a) y = a == 32'h5eed1e55 ? b : 1'b0; endmodule";
    let text = text.replace("? b", "?\n`ifndef SYNTHESIS\n~\n`endif\nb").replace("@(a)", "@*");
    let comparison = compared("m.v", &text);
    assert!(matches!(comparison.difference().unwrap().symptom, Symptom::Value { .. }));
    assert!(comparison.text().contains("a=0x5eed1e55"), "{}", comparison.text());
}

#[test]
fn an_upset_shows_at_the_outputs() {
    let (_folder, design) =
        read("m.v", "module m (input clk, d, output reg q); always @(posedge clk) q <= d; endmodule");
    let net = |name: &str| design.schematic.logic.port(name).unwrap().bits[0];
    let mut levels = Levels::new(&design.schematic, Some(false));
    let pulse = |levels: &mut Levels| {
        for clock in [false, true] {
            levels.set(net("clk"), Some(clock));
            levels.settle();
        }
        levels.get(net("q"))
    };
    levels.set(net("d"), Some(true));
    assert_eq!(pulse(&mut levels), Some(true));
    levels.flip(0);
    levels.settle();
    assert_eq!(levels.get(net("q")), Some(false));
}

#[test]
fn our_own_voters_agree() {
    for file in ["hybrid32.v", "hybrid32.vhd", "tmr_sync.v", "median3.vhd"] {
        let files = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("generated").join(file)];
        assert_agrees(
            Design::read(&Sources { files, ..Sources::default() }).unwrap().compared_with_simulator().unwrap(),
        );
    }
}

fn public_design(package: &str, path: &str) -> PathBuf {
    let python = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/tools/lib").read_dir().unwrap().next().unwrap();
    python.unwrap().path().join(format!("site-packages/pythondata_cpu_{package}/verilog/{path}"))
}

#[test]
fn public_processors_agree() {
    let serv = public_design("serv", "rtl").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let designs = [
        ("picorv32", vec![public_design("picorv32", "picorv32.v")]),
        ("simpleuart", vec![public_design("picorv32", "picosoc/simpleuart.v")]),
        ("serv_rf_top", serv.filter(|path| path.extension().is_some_and(|ending| ending == "v")).collect()),
    ];
    for (top, files) in designs {
        let design = Design::read(&Sources { files, top: Some(top.into()), ..Sources::default() }).unwrap();
        assert_agrees(design.compared_with_simulator().unwrap());
    }
}
