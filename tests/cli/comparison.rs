//! Sources that a simulator and a front end read differently, each beside its mended twin.

use rayon::prelude::*;

use crate::shell::Shell;

const VOTE: &str = "a & b | a & c | b & c";
const ICARUS: &str = "iverilog -g2012 -o run tb.v v.*v && vvp run";
const GHDL: &str = "ghdl -a --std=08 v.vhd tb.vhd && ghdl --elab-run --std=08 replay";

fn verilog(ports: &str, body: &str) -> String {
    format!("module v (input [3:0] a, b, c, {ports});\n{}\nendmodule\n", body.replace("VOTE", VOTE))
}

fn vhdl(declarations: &str, body: &str) -> String {
    format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n\
        entity v is port (a, b, c : in std_logic; y : out std_logic); end;\n\
        architecture r of v is {declarations} begin {body} end;\n"
    )
}

#[test]
fn a_source_that_simulates_wrongly_fails_with_a_testbench_that_shows_it() {
    let (wire, register) = ("output [3:0] y", "output reg [3:0] y");
    let clocked = "input clk, rst, output reg [3:0] y";
    let cases = [
        ("v.v", verilog(register, "always @(SLIP) y = VOTE;"), ["a or b", "a or b or c"], ""),
        ("v.sv", verilog(wire, "SLIP [3:0] most = VOTE; assign y = most;"), ["logic", "wire"], ""),
        ("v.v", verilog(wire, "`ifdef SYNTHESIS\nassign y = VOTE;\n`else\nassign y = SLIP;\n`endif"), ["a", VOTE], ""),
        (
            "v.v",
            verilog(
                register,
                "reg [3:0] both; always @(a or b or c) begin both SLIP a & b; y = both | c & (a | b); end",
            ),
            ["<=", "="],
            "",
        ),
        (
            "v.v",
            verilog(
                clocked,
                "reg [3:0] most; always @(a, SLIP) most = VOTE; always @(posedge clk) y <= rst ? 0 : most;",
            ),
            ["b", "b, c"],
            "--registered",
        ),
        (
            "v.vhd",
            vhdl("", "process (SLIP) begin y <= (a and b) or (c and (a or b)); end process;"),
            ["a, b", "a, b, c"],
            "",
        ),
        (
            "v.vhd",
            vhdl(
                "signal n : natural range 0 to SLIP; signal u : unsigned(1 downto 0) := \"00\";",
                "u <= unsigned'('0' & a) + unsigned'('0' & b) + unsigned'('0' & c); n <= to_integer(u); y <= '1' when n > 1 else '0';",
            ),
            ["2", "3"],
            "",
        ),
        (
            "v.vhd",
            vhdl(
                "constant t : std_logic_vector(SLIP) := (3 | 5 | 6 => '1', others => '0'); signal u : unsigned(2 downto 0);",
                "u <= a & b & c; y <= t(to_integer(u)) or (a and b);",
            ),
            ["6 downto 0", "7 downto 0"],
            "",
        ),
    ];
    cases.into_par_iter().for_each(|(file, text, [wrong, right], options)| {
        let shell = Shell::new();
        let (bench, simulate) = if file == "v.vhd" { ("tb.vhd", GHDL) } else { ("tb.v", ICARUS) };
        shell.write(file, text.replace("SLIP", wrong));
        let (status, report) = shell.json(&format!("check --rtl {file} {options} --testbench {bench} --vcd run.trace"));
        assert_eq!((status, report["simulation"]["status"].as_str()), (1, Some("differs")), "{text}\n{report}");
        let ran = shell.run(simulate);
        assert!(
            ran.status != 0 && ["FAIL: y", "bound"].iter().any(|sign| format!("{ran:?}").contains(sign)),
            "{text}\n{ran:?}"
        );

        shell.write(file, text.replace("SLIP", right));
        let (status, report) = shell.json(&format!("check --rtl {file} {options}"));
        assert_eq!((status, report["simulation"]["status"].as_str()), (0, Some("agrees")), "{text}\n{report}");
        assert!(shell.good(simulate).contains("PASS"), "{text}");
    });
}

#[test]
fn a_fault_that_only_synthesis_sees_is_named_as_such() {
    let shell = Shell::new();
    shell.write(
        "v.v",
        verilog("output [3:0] y", "`ifdef SYNTHESIS\nassign y = a & b | c;\n`else\nassign y = VOTE;\n`endif"),
    );
    let ran = shell.run("votersmith check --rtl v.v");
    assert!(ran.status == 1 && ran.stdout.contains("the fault arises in synthesis"), "{ran:?}");
}

#[test]
fn a_difference_on_an_unchecked_output_is_inconclusive_unless_a_tie_hides_it() {
    let shell = Shell::new();
    let body = "assign y = VOTE; always @(a or debug) probe = debug ? {a, b[0]} : 5'd0;";
    shell.write("v.v", verilog("input debug, output [3:0] y, output reg [4:0] probe", body));
    let (status, report) = shell.json("check --rtl v.v");
    assert_eq!((status, report["simulation"]["difference"]["port"].as_str()), (3, Some("probe")), "{report}");
    shell.good("votersmith check --rtl v.v --tie debug=0");
}

#[test]
fn delays_messages_and_stops_are_no_differences() {
    let shell = Shell::new();
    let body =
        "assign #3 y = VOTE;\n`ifndef SYNTHESIS\nalways @* if (a != b) begin $display(\"1\"); $finish; end\n`endif";
    shell.write("v.v", format!("`timescale 10ns/1ns\n{}", verilog("output [3:0] y", body)));
    assert_eq!(shell.json("check --rtl v.v").1["simulation"]["status"], "agrees");
}

#[test]
fn without_a_simulator_the_report_says_so_and_the_verdict_stands() {
    let shell = Shell::new();
    shell.write("v.v", verilog("output [3:0] y", "assign y = VOTE;"));
    let alone = "mkdir -p bin && ln -sf $(which yosys votersmith) bin && PATH=$PWD/bin votersmith check --rtl v.v";
    assert!(shell.good(alone).contains("not simulated as a cross-check: Icarus Verilog is not installed"));
    assert!(shell.good(&format!("{alone} --json")).contains("not-done"));
    let ran = shell.run("VOTERSMITH_IVERILOG=nowhere votersmith check --rtl v.v");
    assert!(ran.status == 2 && ran.stderr.contains("VOTERSMITH_IVERILOG"), "{ran:?}");
}

#[test]
fn verilator_runs_what_icarus_cannot_compile() {
    let shell = Shell::new();
    let body = "always_comb for (int k = 0; k < 4; k++) y[k] = {a[k], b[k], c[k]} inside {3, [5:7]};";
    shell.write("v.sv", verilog("output logic [3:0] y", body));
    let (status, report) = shell.json("check --rtl v.sv");
    let simulation = &report["simulation"];
    assert!(status == 0 && simulation["simulator"] == "Verilator" && simulation["status"] == "agrees", "{report}");
}
