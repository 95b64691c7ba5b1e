//! `check --rtl`.

use rayon::prelude::*;

use crate::shell::{Shell, with_cases};

#[test]
fn every_case_gives_its_result() {
    include_str!("../cases/cases.tsv").lines().skip(1).par_bridge().for_each(|row| {
        let [file, options, status, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let ran = with_cases().run(&format!("votersmith check --rtl cases/{file} {options}"));
        assert_eq!(ran.status.to_string(), status, "{row}: {ran:?}");
    });
}

#[test]
fn a_counter_gets_the_same_verdict_in_every_format_that_abc_writes() {
    let shell = Shell::new();
    shell.good("votersmith gen --inputs 151 --style compact --flags none --packed --lang aiger --out made/v.aig");
    shell.good("yosys-abc -c 'read made/v.aig; dc2; write_verilog v.v; write_blif v.blif'");
    for file in ["made/v.aig", "v.v", "v.blif"] {
        assert_eq!(shell.json(&format!("check --rtl {file}")).1["verdict"], "pass", "{file}");
        assert_eq!(shell.json(&format!("check --rtl {file} --threshold 75")).1["verdict"], "fail", "{file}");
    }
}

#[test]
fn the_one_wrong_vector_is_the_one_that_is_shown() {
    for method in ["exhaustive", "proof"] {
        let (_, json) = with_cases().json(&format!("check --rtl cases/needle.v --method {method}"));
        assert_eq!(json["counterexample"]["inputs"]["votes"], "0x1b6db6d5");
    }
}

#[test]
fn a_testbench_fails_on_the_fault_and_passes_once_it_is_mended() {
    let icarus = "iverilog -g2012 -o run tb.v v.sv && vvp run";
    let ghdl = "ghdl -a --std=08 v.vhd tb.vhd && ghdl --elab-run --std=08 replay";
    let verilator = "verilator --binary -Wno-fatal -Wno-lint --top replay -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0' v.sv tb.v > /dev/null && obj_dir/Vreplay";
    let cases = [
        (
            "v.sv",
            "module v #(parameter W = 1) (input clk, rst_n, input [W-1:0] a, b, c, output reg [W-1:0] y);\n\
            always @(posedge clk or negedge rst_n) if (!rst_n) y <= 0; else y <= a & b | c & (a OP b); endmodule",
            ["&", "|"],
            "--param W=4 --registered --testbench tb.v",
            icarus,
        ),
        (
            "v.sv",
            "module v (input logic [3:0] x [3], output logic [3:0] y); assign y = x[0] & x[1] | x[2] & (x[0] OP x[1]); endmodule",
            ["& ~", "|"],
            "--testbench tb.v",
            verilator,
        ),
        (
            "v.vhd",
            "library ieee; use ieee.std_logic_1164.all; package p is type lanes is array (0 to 2) of std_logic_vector(3 downto 0); end;\n\
            library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.p.all;\n\
            entity v is generic (W : natural := 1); port (x : in lanes; y : out unsigned(W - 1 downto 0)); end;\n\
            architecture r of v is begin y <= unsigned((x(0) and x(1)) or (x(2) and (x(0) OP x(1)))); end;",
            ["and not", "or"],
            "--param w=4 --testbench tb.vhd",
            ghdl,
        ),
    ];
    cases.into_par_iter().for_each(|(file, text, [wrong, right], options, simulate)| {
        let shell = Shell::new();
        shell.write(file, text.replace("OP", wrong));
        assert_eq!(shell.run(&format!("votersmith check --rtl {file} {options} --vcd run.vcd")).status, 1, "{text}");
        shell.good("grep -q ' y ' run.vcd && vcd2fst run.vcd run.fst");
        let ran = shell.run(simulate);
        assert!(ran.status != 0 && format!("{ran:?}").contains("FAIL: y"), "{ran:?}");
        shell.write(file, text.replace("OP", right));
        assert!(shell.good(&format!("votersmith check --rtl {file} {options} && {simulate}")).contains("PASS"));
    });
}

#[test]
fn a_result_that_is_right_only_by_luck_does_not_pass() {
    let arms = "casez ({a, b, c}) 3'b111: y = OP; 3'b11?: y = 1; 3'b1?1: y = 1; 3'b?11: y = 1; default: y = 0; endcase";
    let cases = [
        ("y = n[1] | (!(3'd4 / (n + OP)) && n == 0);".to_owned(), ["0", "3'd1"]),
        ("y = n[1] | (n % (n + OP) > 3);".to_owned(), ["0", "3'd1"]),
        ("y = table_[n + {a & OP, 7'd0}];".to_owned(), ["1'b1", "1'b0"]),
        ("y = 4'bOP100 >> n;".to_owned(), ["x", "1"]),
        (format!("unique {arms}"), ["0", "1"]),
        (format!("\n`define HOW unique\n`HOW {arms}"), ["0", "1"]),
        (format!("\n`ifndef PLAIN\nunique\n`endif\n{arms}"), ["0", "1"]),
        (format!("\n`define SAME(word) word\n`SAME(unique) {arms}"), ["0", "1"]),
        (format!("(* parallel_case *) {arms}"), ["0", "1"]),
        (arms.replacen("})", "}) /* synopsys parallel_case */", 1), ["0", "1"]),
    ];
    cases.into_par_iter().for_each(|(statement, [wrong, right])| {
        let shell = Shell::new();
        for (operand, status) in [(wrong, 1), (right, 0)] {
            let text = format!(
                "module v (input a, b, c, output reg y); wire [1:0] n = a + b + c; wire [3:0] table_ = 4'b1100;\n\
                always @* {} endmodule",
                statement.replace("OP", operand)
            );
            shell.write("v.sv", &text);
            assert_eq!(shell.json("check --rtl v.sv").0, status, "{text}");
        }
    });
}

#[test]
fn netlists_in_every_format_are_proved_and_refuted() {
    let shell = Shell::new();
    shell.good("votersmith gen --spares 1 --width 4 --reset sync-high --out v.v");
    shell.good("yosys -q -p 'read_verilog v.v; hierarchy -top voter; proc; write_json words.json; synth -flatten; write_json gates.json; dffunmap; write_blif v.blif; \
        aigmap; write_aiger -symbols v.aig; write_aiger -ascii -symbols v.aag'");
    for file in ["words.json", "gates.json", "v.blif", "v.aig", "v.aag"] {
        let (status, json) = shell.json(&format!("check --rtl {file} --spares 1"));
        assert_eq!((status, json["coverage"].as_array().unwrap().len()), (0, 7), "{file}: {json}");
        assert_eq!(shell.json(&format!("check --rtl {file} --spares 1 --permanent 3")).0, 1, "{file}");
    }
}

#[test]
fn junit_tells_the_three_verdicts_apart() {
    let counts = |arguments: &str| {
        let parse = "python3 -c \"import xml.etree.ElementTree as E; r = E.parse('r.xml').getroot(); print(*map(r.get, ['tests', 'failures', 'errors']))\"";
        with_cases().good(&format!("votersmith check {arguments} --junit r.xml > /dev/null; {parse}"))
    };
    assert_eq!(counts("--inputs 3"), "1 0 0\n");
    assert_eq!(counts("--rtl cases/logical_and.sv --name '<a & b>'"), "1 1 0\n");
    assert_eq!(counts("--width 32 --method exhaustive"), "1 0 1\n");
}

#[test]
fn a_voter_may_be_named_like_anything_inside_it_or_is_refused() {
    const OPTIONS: &str = "--spares 1 --width 4 --sync 3 --retry 2 --backoff 3 --restarts 3 --adaptive 2 --readmit 5";
    let shell = Shell::new();
    let vhdl = shell.good(&format!("votersmith gen {OPTIONS} --lang vhdl | sed 's/--.*//'"));
    let words = vhdl.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    let is_plain = |word: &&str| !word.is_empty() && !word.contains(|letter: char| letter.is_ascii_digit());
    let names: std::collections::BTreeSet<&str> = words.filter(is_plain).collect();
    let try_each = format!(
        "for name in {}; do votersmith gen {OPTIONS} --name $name -o v.vhd 2> /dev/null || continue; \
         ghdl -s --std=93 v.vhd || exit 1; echo $name; done",
        Vec::from_iter(names).join(" ")
    );
    let accepted = shell.good(&try_each);
    assert!(["to_unsigned", "CHANNELS", "g_monitor"].iter().all(|name| accepted.lines().any(|line| line == *name)));
}
