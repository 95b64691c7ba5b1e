//! Binding a user's ports to ours.

use rayon::prelude::*;

use crate::shell::Shell;

const MACROS: &str = "`define MAJ(a, b, c) ((a) & (b) | (c) & ((a) | (b)))\n`define ANY (a != b || b != c)\n";

/// A case is a module from its ports on, the options, the exit status, and what must be said.
fn assert_cases(cases: &[(&str, &str, i32, &str)]) {
    let problem = |&(module, options, status, said): &(&str, &str, i32, &str)| {
        let shell = Shell::new();
        shell.write("v.sv", format!("{MACROS}module v {module} endmodule\n"));
        let ran = shell.run(&format!("set -f; votersmith check --rtl v.sv {options} 2>&1"));
        let is_right =
            ran.status == status && ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ").contains(said);
        if is_right { String::new() } else { format!("\n{module}\n{options}: wanted {status}, {said}\n{}", ran.stdout) }
    };
    let problems: String = cases.par_iter().map(problem).collect();
    assert!(problems.is_empty(), "{problems}");
}

#[test]
fn the_names_of_clock_and_reset_are_claims() {
    let voter = |ports: &str, edge: &str, reset: &str| {
        format!(
            "(input {ports}, input [1:0] a, b, c, output reg [1:0] y); always @(posedge {edge}) if ({reset}) y <= 0; else y <= `MAJ(a, b, c);"
        )
    };
    let upside_down = &voter("clk, aresetn", "clk", "aresetn");
    let strobed = &voter("i_clk, rst, go", "go", "rst");
    assert_cases(&[
        (upside_down, "--registered", 1, "aresetn is named as an active-low reset"),
        (upside_down, "--latency 1", 1, "resets while it is high"),
        (upside_down, "--registered --reset sync-high", 1, "but --reset says sync-high"),
        (upside_down, "--registered --map rst_i=aresetn", 0, "--reset sync-high"),
        (&voter("clk, rst", "clk", "!rst"), "--registered", 0, "which its name does not say"),
        (&voter("clk, rst_i", "clk", "!rst_i"), "--registered", 1, "--map rst_ni=rst_i"),
        (&voter("clk, rstn", "clk", "!rstn"), "--registered --reset async-low", 1, "right with --reset sync-low"),
        (strobed, "--registered", 1, "i_clk is named as the clock"),
        (strobed, "--registered --map clk_i=go", 0, "free i_clk"),
        (&voter("coreclk, rst, go", "go", "rst"), "--registered", 1, "coreclk is named as the clock"),
        (&voter("clk, hwrstn", "clk or posedge hwrstn", "hwrstn"), "--registered", 1, "active-low reset"),
        (&voter("clk, rst, go", "clk or posedge go", "go"), "--registered", 1, "rst is named as the reset"),
        (&voter("clk, clr", "clk", "clr"), "--registered", 0, "rst_i clr"),
        (&voter("phi, rst, clk_en", "phi", "rst"), "--registered", 0, "clk_i phi"),
    ]);
}

#[test]
fn flags_are_bound_by_name_or_by_proof() {
    let voter = |flags: &str, logic: &str| {
        format!("(input [3:0] a, b, c, output [3:0] y, output {flags}); assign y = `MAJ(a, b, c), {logic};")
    };
    let partial = &voter("odd", "odd = a != b");
    assert_cases(&[
        (&voter("o_MisMatch", "o_MisMatch = a != b"), "", 1, "wrong o_MisMatch"),
        (&voter("mismatch_n", "mismatch_n = `ANY"), "", 1, "wrong mismatch_n"),
        (&voter("err_n", "err_n = `ANY"), "", 1, "its name says the opposite"),
        (&voter("err_n, ok_n", "err_n = !`ANY, ok_n = `ANY"), "--all-outputs", 0, "mismatch_o ~err_n"),
        (&voter("err_o", "err_o = a != b"), "", 1, "err_o has one bit, so it was compared with mismatch_o"),
        (&voter("[3:0] mismatch", "mismatch = a ^ b"), "", 0, "mismatch is NOT checked"),
        (&voter("e0, e1, e2", "e0 = a != y, e1 = b != y, e2 = c != y"), "--flags err", 0, "err_o e2,e1,e0"),
        (&voter("err_a, err_b, err_c", "err_a = a != y, err_b = b != y, err_c = b != y"), "", 1, "wrong err_c"),
        (&voter("[0:2] err", "err = {a != y, b != y, c != y}"), "--all-outputs", 0, "err_o err[2],err[1],err[0]"),
        (&voter("[2:0] err", "err = {a != y, b != y, c != y}"), "", 1, "--map 'err_o=err[0],err[1],err[2]'"),
        (partial, "", 0, "v: pass (exhaustive), 1 output not checked"),
        (partial, "--all-outputs", 3, "nothing checks odd"),
        ("(input a, b, c, output y, fault); assign y = `MAJ(a, b, c), fault = 0;", "--all-outputs", 3, "checks fault"),
    ]);
}

#[test]
fn no_reading_of_the_ports_hides_a_fault() {
    let two = |y: &str, z: &str| format!("(input a, b, c, output y, z); assign y = {y}, z = {z};");
    let three = |last: &str| {
        format!("(input [1:0] a, b, c, output [1:0] p, q, r); assign p = `MAJ(a, b, c), q = p, r = {last};")
    };
    let fields = |tag: &str| {
        format!(
            "(input [1:0] d0, d1, d2, t0, t1, t2, output [1:0] word, mark); assign word = `MAJ(d0, d1, d2), mark = {tag};"
        )
    };
    assert_cases(&[
        (&two("`ANY", "`MAJ(a, b, c)"), "--all-outputs", 0, "vote_o z"),
        (&two("`ANY", "a & b"), "", 1, "wrong z"),
        (&two("a & b", "`MAJ(a, b, c)"), "", 2, "more than one way"),
        (&two("`MAJ(a, b, c)", "!y"), "", 2, "more than one way"),
        (&three("p"), "", 2, "passes with --protect triple"),
        (&three("a"), "", 2, "--protect triple (three voters"),
        (&three("a"), "--protect triple", 1, "wrong r"),
        (&three("a"), "--protect triple --map vote_a_o=p", 1, "wrong r"),
        (&fields("`MAJ(t0, t1, t2)"), "", 0, "in1_i d1,t1"),
        (
            "(input a, b, c, output vote, vote_b, vote_c); assign vote = `MAJ(a, b, c), vote_b = vote, vote_c = a;",
            "",
            2,
            "--protect triple",
        ),
        (&fields("t0"), "", 1, "wrong mark"),
        (
            "(input [1:0] aData, bData, cData, input aLast, bLast, cLast, output [1:0] data, output last);
            assign data = `MAJ(aData, bData, cData), last = 0;",
            "",
            1,
            "wrong last",
        ),
        (
            "(input [5:0] data_i, input [2:0] tag_i, output [1:0] data_o, output tag_o);
            assign data_o = `MAJ(data_i[1:0], data_i[3:2], data_i[5:4]), tag_o = tag_i[0];",
            "",
            1,
            "wrong tag_o",
        ),
    ]);
}

#[test]
fn a_failure_names_the_option_that_would_pass() {
    let voter = |vote: &str| format!("(input [2:0] a, b, c, output [2:0] y); assign y = {vote};");
    let late = "(input clk, input [1:0] a, b, c, output reg [1:0] y, output reg mismatch); reg early;
        always @(posedge clk) {y, early, mismatch} <= {`MAJ(a, b, c), `ANY, early};";
    assert_cases(&[
        (&voter("b == c ? b : a"), "", 1, "right with --vote word"),
        (
            &voter("a < b ? (b < c ? b : a < c ? c : a) : (a < c ? a : b < c ? c : b)"),
            "",
            1,
            "right with --vote median",
        ),
        (&voter("a == b ? a : c"), "--vote word", 1, "right with --majority-only"),
        (&voter("a == b ? a : c"), "--vote word --majority-only --flags none", 0, "--majority-only"),
        (&voter("a == b ? a : 0"), "--majority-only", 1, "wrong y"),
        (late, "--flags none", 1, "right with --latency 1"),
        (late, "--latency 1", 1, "right with --latency mismatch_o=2"),
        (late, "--latency 1 --latency mismatch_o=2", 0, "mismatch_o proved"),
        (late, "--latency 1 --latency err_o=2", 2, "no output is bound to it"),
        (late, "--latency y=1", 2, "takes our name"),
    ]);
}

#[test]
fn records_and_arrays_are_named_by_field_and_element() {
    let shell = Shell::new();
    let text = "library ieee; use ieee.std_logic_1164.all; package p is
          type beat is record data : std_logic_vector(3 downto 0); last : std_logic; end record;
          type beats is array (1 to 3) of beat;
          type reply is record word : beat; mismatch : boolean; end record;
        end;
        library ieee; use ieee.std_logic_1164.all; use work.p.all;
        entity v is port (x : in beats; y : out reply); end;
        architecture r of v is begin
          y.word.data <= (x(1).data and x(2).data) or (x(3).data and (x(1).data or x(2).data));
          y.word.last <= (x(1).last and x(2).last) or (x(3).last and (x(1).last OP x(2).last));
          y.mismatch <= x(1) /= x(2) or x(2) /= x(3);
        end;";
    shell.write("v.vhd", text.replace("OP", "or"));
    let (status, json) = shell.json("check --rtl v.vhd --all-outputs");
    assert_eq!(status, 0, "{json}");
    assert_eq!([&json["ports"]["in0_i"], &json["ports"]["vote_o"]], ["x[1]", "y.word"]);
    shell.write("v.vhd", text.replace("OP", "and"));
    assert_eq!(shell.json("check --rtl v.vhd").0, 1);
    let maps = "--map 'in_i=x(3).data,x(2).data,x(1).data' --map vote_o=Y.Word.Data --flags none";
    assert_eq!(shell.json(&format!("check --rtl v.vhd {maps}")).0, 0);
}

#[test]
fn faults_and_synth_skip_no_safeguard() {
    let shell = Shell::new().with("tests/cases/designs");
    for (command, file) in [("synth", "overlapping_unique.sv"), ("faults", "short_list.v")] {
        let (status, json) = shell.json(&format!("{command} --target ice40 --rtl designs/{file}"));
        assert_eq!((status, json["verdict"].as_str()), (1, Some("fail")), "{json}");
    }
}

#[test]
fn our_netlists_pass_under_the_options_that_made_them() {
    let choices: [&[&str]; 7] = [
        &["", "--inputs 2", "--inputs 4", "--inputs 3 --weights 2,1,1"],
        &["", "--width 2", "--width 3 --vote word", "--width 2 --vote median"],
        &["", "--spares 1 --window 4 --intermittent 2", "--control external --restarts 1", "--sync 2", "--retry 2"],
        &["", "--protect triple", "--protect dual", "--protect standby"],
        &["", "--registered", "--reset sync-low", "--registered --reset async-high", "--registered --reset sync-high"],
        &["", "--packed"],
        &["", "--flags none", "--flags err-bits,mismatch"],
    ];
    let is_checked = |seed: u64| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let flags = choices.map(|options| options[rng.usize(..options.len())]).join(" ");
        let (language, file) = [("blif", "v.blif"), ("aiger", "v.aig")][seed as usize % 2];
        let shell = Shell::new();
        let is_a_voter = shell.run(&format!("votersmith gen {flags} --lang {language} --out {file}")).status == 0;
        if is_a_voter {
            shell.good(&format!("votersmith check --rtl {file} {flags} --all-outputs"));
        }
        is_a_voter
    };
    assert!((0..24).into_par_iter().filter(|&seed| is_checked(seed)).count() >= 12);
}

#[test]
fn vhdl_as_people_write_it() {
    const TYPES: &str = "package p is type lanes is array (0 to 2) of std_logic; type beat is record d : std_logic_vector(1 downto 0); t : std_logic; end record; end;";
    const BITS: &str = "a, b, c : std_logic; y : out std_logic";
    let listed = "signal s : std_logic_vector(2 downto 0); begin s <= a & b & c;";
    let matching = &format!(
        r#"{listed} process (all) begin case? s is when "11-" | "101" | "011" => y <= '1'; when others => y <= '0'; end case?; end process;"#
    );
    let cases = [
        ("x : lanes; y : out std_logic", "begin y <= x(0);", "--weights 3,1,1", 0),
        (
            "a, b, c : beat; d : out std_logic_vector(1 downto 0); t : out std_logic",
            "begin d <= (a.d and b.d) or (c.d and (a.d or b.d)); t <= a.t;",
            "",
            1,
        ),
        // The reset is missing from the list, and the inputs are few enough to be enumerated.
        (
            "clk, rst : std_logic; a, b, c : std_logic_vector(3 downto 0); y : out std_logic_vector(3 downto 0)",
            "begin process (clk) begin if rst then y <= x\"0\"; elsif rising_edge(clk) then y <= (a and b) or (c and (a or b)); end if; end process;",
            "--registered",
            1,
        ),
        (BITS, matching, "", 0),
        (
            "x : std_logic_vector; y : out std_logic",
            "begin y <= (x(0) and x(1)) or (x(2) and (x(0) or x(1)));",
            "--inputs 3",
            0,
        ),
    ];
    cases.into_par_iter().for_each(|(ports, body, options, status)| {
        let (shell, ieee) = (Shell::new(), "library ieee; use ieee.std_logic_1164.all;");
        shell.write("v.vhd", format!("{ieee} {TYPES} {ieee} use work.p.all; entity v is port ({ports}); end; architecture r of v is {body} end;"));
        let ran = shell.run(&format!("votersmith check --rtl v.vhd {options}"));
        assert_eq!(ran.status, status, "{body}\n{ran:?}");
    });
}

#[test]
fn a_testbench_is_not_taken_for_the_voter() {
    let shell = Shell::new().with("tests/cases/plain.v");
    shell.write("tb.v", "module tb; plain u (); endmodule");
    assert!(
        shell.run("votersmith check --rtl plain.v tb.v").stderr.contains("testbench; choose the top with --top: plain")
    );
}

#[test]
fn the_polarity_in_the_name_of_a_vote_is_a_claim() {
    assert_cases(&[
        ("(input a, b, c, output voted_n); assign voted_n = `MAJ(a, b, c);", "", 1, "--map vote_o=voted_n"),
        ("(input a, b, c, output y_n); assign y_n = ~`MAJ(a, b, c);", "", 0, "vote_o ~y_n"),
        ("(input a_n, b_n, c_n, output y_n); assign y_n = `MAJ(a_n, b_n, c_n);", "", 0, "vote_o y_n"),
        ("(input a, b, c, output irq_n); assign irq_n = `MAJ(a, b, c);", "", 0, "vote_o irq_n"),
    ]);
}

#[test]
fn numbered_blame_is_checked_whatever_the_channels_are_called() {
    let voter = |last: &str| {
        format!(
            "(input [1:0] a, b, c, output [1:0] y, output err1, err2, err3);
            assign y = `MAJ(a, b, c), err1 = a != y, err2 = b != y, err3 = {last} != y;"
        )
    };
    assert_cases(&[(&voter("c"), "--all-outputs", 0, "err_o err3,err2,err1"), (&voter("b"), "", 1, "wrong err3")]);
}

#[test]
fn a_second_output_of_our_name_is_checked_too() {
    let voter = "(input [1:0] a, b, c, output [1:0] y, output mismatch_o, mismatch_n);
        assign y = `MAJ(a, b, c), mismatch_o = `ANY, mismatch_n = a == b;";
    assert_cases(&[(voter, "", 1, "wrong mismatch_n"), (voter, "--map mismatch_o=mismatch_o", 0, "not checked")]);
}

#[test]
fn a_control_is_known_by_its_name_and_held_to_its_polarity() {
    let shell = Shell::new();
    shell.good("votersmith gen --spares 1 --width 1 --out ours.v");
    let ignored = "/input/s/clear_i/clear/; s/clear_i.[0-9]./1'b0/g";
    for (edit, status) in [("s/clear_i/i_clear/g", 0), ("s/clear_i/clear_n/g", 1), (ignored, 1)] {
        shell.good(&format!("sed \"{edit}\" ours.v > m.v"));
        assert_eq!(shell.json("check --rtl m.v --spares 1").0, status, "{edit}");
    }
}
