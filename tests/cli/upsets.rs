//! `votersmith upsets`: its findings, and the runs behind them in real simulators.

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::shell::{Shell, with_cases};

const SLIP: &str = "upsets cases/designs/tmr_counters.v --param SLIP";

fn entry<'a>(list: &'a Value, name: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|entry| entry["name"] == name).unwrap_or_else(|| panic!("no {name} in {list}"))
}

#[test]
fn each_slip_is_named_with_its_line_and_cause() {
    let (status, json) = with_cases().json("upsets cases/upsets/causes.sv");
    let expected = [
        ("ready", "escapes", 32, "it has no copies"),
        ("first", "escapes", 43, "only one copy"),
        ("lanes[1].u.ticks", "stays", 8, "a loop that has no voter"),
        ("lanes[2].u.setting", "stays", 8, "while lanes[0].u.store is low"),
        ("lanes[0].u.staged", "stays", 12, "written into the memory lanes[0].u.log"),
    ];
    for (name, class, line, words) in expected {
        let finding = entry(&json["findings"], name);
        assert_eq!(
            (&finding["class"], &finding["source"]),
            (&json!(class), &json!(format!("cases/upsets/causes.sv:{line}")))
        );
        assert!(finding["explanation"].as_str().unwrap().contains(words), "{finding}");
    }
    assert_eq!((status, &json["findings"][0]["name"], &json["started_at_zero"]), (1, &json!("ready"), &json!(45)));
    assert_eq!(entry(&json["memories"], "lanes[1].u.log")["class"], "stays");
}

/// Each testbench must fail with its upset, and pass without it.
fn assert_shown(file: &str, names: &[(&str, &str)], [with_upset, without]: [&str; 2]) {
    names.par_iter().for_each(|(name, message)| {
        let shell = with_cases();
        let (status, json) = shell.json(&format!("upsets cases/upsets/{file} --replay '{name}' --testbench tb"));
        assert_eq!((status, &json["testbench"]["shows_it"]), (1, &json!(true)), "{name}: {}", json["testbench"]);
        let ran = shell.run(with_upset);
        assert!(ran.status != 0 && ran.stdout.contains(message), "{name}: {ran:?}");
        assert!(shell.good(without).contains("PASS"), "{name}");
    });
}

#[test]
fn a_testbench_shows_the_finding_in_icarus() {
    let names = [
        ("ready", "FAIL: ready is"),
        ("lanes[1].u.ticks[2]", "FAIL: lanes[1].u.ticks[2] is still wrong"),
        ("lanes[2].u.staged", "FAIL: lanes[2].u.log["),
        ("lanes[0].u.log", "FAIL: lanes[0].u.log["),
    ];
    assert_shown(
        "causes.sv",
        &names,
        ["iverilog -g2012 cases/upsets/causes.sv tb && vvp -n a.out", "vvp -n a.out +no_upset"],
    );
}

#[test]
fn a_testbench_shows_the_finding_in_ghdl() {
    let names = [
        ("copies_n1_u.r[3]", "FAIL: copies_n1_u.r[3] is still wrong"),
        ("copies_n3_u.ticks[1]", "FAIL: copies_n3_u.ticks[1] is still wrong"),
        ("copies_n2_mark_was", "FAIL: alive is"),
        ("log", "FAIL: z is"),
    ];
    assert_shown_in_ghdl("lanes.vhd", &names);
}

fn assert_shown_in_ghdl(file: &str, names: &[(&str, &str)]) {
    let run = format!("ghdl -c --std=08 cases/upsets/{file} tb -r replay");
    assert_shown(file, names, [&run, &format!("sed -i 's/boolean := true/boolean := false/' tb && {run}")]);
}

#[test]
fn a_testbench_reaches_variables_and_ports_in_ghdl() {
    let names = [("counting_total", "FAIL: y is"), ("*_was", "FAIL: late is"), ("whole[31]", "FAIL: sign is")];
    assert_shown_in_ghdl("variables.vhd", &names);
}

#[test]
fn a_testbench_shows_the_finding_on_a_pad() {
    let runs = ["iverilog cases/upsets/pad.v tb && vvp -n a.out", "vvp -n a.out +no_upset"];
    assert_shown("pad.v", &[("value", "FAIL: pin is")], runs);
}

#[test]
fn the_testbench_of_a_verilog_finding_passes_on_the_mended_design() {
    let shell = with_cases();
    shell.json(&format!("{SLIP}=1 --testbench tb.v"));
    let run = "iverilog cases/designs/tmr_counters.v tb.v && vvp -n a.out";
    assert_ne!(shell.run(run).status, 0);
    assert!(shell.good(&format!("sed -i 's/SLIP(1)/SLIP(0)/' tb.v && {run}")).contains("PASS"));
}

#[test]
fn a_trace_parts_from_its_twin_at_the_upset() {
    let shell = with_cases();
    let (_, json) = shell.json(&format!("{SLIP}=3 --replay 'b[2]' --vcd run.vcd"));
    let text = shell.read("run.vcd");
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let codes = ["no_upset", "upset"].map(|scope| header.find_var(&["tmr_counters", scope, "b"]).unwrap().code);
    let (mut values, mut now) = ([String::new(), String::new()], 0);
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(_) if values[0] != values[1] => break,
            vcd::Command::Timestamp(time) => now = time,
            vcd::Command::ChangeVector(code, value) => {
                (0..2).filter(|&side| codes[side] == code).for_each(|side| values[side] = value.to_string())
            }
            _ => {}
        }
    }
    let [good, bad] = values.map(|value| u8::from_str_radix(&value, 2).unwrap());
    assert_eq!((json!(now), good ^ bad), (json["replay"]["upset_ns"].clone(), 0b100));
}

#[test]
fn attributes_stand_for_the_options() {
    let shell = with_cases();
    let (status, json) = shell.json("upsets cases/upsets/marked.v");
    let copies = json!([["clk_a", "clk_b", "clk_c"], ["q_a", "q_b", "q_c"]]);
    assert_eq!((status, &json["attributes"]), (0, &json!({"copies": copies, "ignored": ["mismatch"]})));
    shell.good(r"sed 's/(\*.*\*)//' cases/upsets/marked.v > plain.v");
    let (status, json) = shell.json("upsets plain.v");
    assert_eq!((status, &json["suggested"]["copies"][0]), (1, &copies[0]));
    let (status, json) = shell.json("upsets plain.v --copies clk_a,clk_b,clk_c --copies q_a,q_b,q_c");
    assert_eq!((status, &json["suggested"]), (1, &json!({"copies": [], "ignored": ["mismatch"]})));
}

#[test]
fn nothing_heals_in_a_source_that_was_misread() {
    let shell = Shell::new();
    let design = |list: &str| {
        format!(
            "module top (input clk, d, output reg y);
               reg a = 0, b = 0, c = 0;
               always @(posedge clk) {{a, b, c}} <= {{3{{d}}}};
               always @({list}) y = (a & b | a & c | b & c) ^ d;
             endmodule"
        )
    };
    shell.write("right.v", design("a, b, c, d"));
    shell.write("short.v", design("a, b, c"));
    assert_eq!(shell.json("upsets right.v").0, 0);
    let (status, json) = shell.json("upsets short.v --allow '*'");
    assert_eq!((status, &json["heals"], &json["simulation"]["status"]), (3, &json!(0), &json!("differs")));
}

#[test]
fn a_black_box_is_listed_and_the_missing_comparison_is_told() {
    let shell = Shell::new();
    shell.write(
        "top.v",
        "(* blackbox *) module pad (input i, output o); endmodule
         module top (input clk, d, output y); reg q = 0; always @(posedge clk) q <= d; pad u (q, y); endmodule",
    );
    let (status, json) = shell.json("upsets top.v");
    assert_eq!(json["black_boxes"], json!([{"name": "u", "module": "pad", "source": "top.v:2"}]));
    assert_eq!(
        (status, &json["findings"][0]["outputs"], &json["simulation"]["status"]),
        (1, &json!(["u.i"]), &json!("not-done"))
    );
}

#[test]
fn a_timeout_never_passes() {
    // A netlist is read with no other program, which the timeout would stop too.
    let shell = with_cases();
    shell.good("yosys -q -p 'read_verilog cases/designs/tmr_counters.v; synth -flatten -top tmr_counters; dffunmap; write_blif net.blif'");
    let (status, json) = shell.json("upsets net.blif --timeout 1e-9");
    assert_eq!((status, &json["heals"], &json["timed_out"]), (3, &json!(0), &json!(true)));
}

#[test]
fn junit_and_the_html_report_hold_the_findings() {
    let shell = with_cases();
    assert_eq!(shell.json(&format!("{SLIP}=1 --allow a --junit out.xml")).0, 1);
    let xml = shell.read("out.xml");
    assert!(xml.contains(r#"name="tmr_counters.b""#) && !xml.contains(r#"name="tmr_counters.a""#), "{xml}");
    assert_eq!(xml.matches("<failure").count(), 3);
    let (status, json) = shell.json("report --upsets cases/designs/tmr_counters.v --param SLIP=2 --out page.html");
    assert_eq!((status, &json["upsets"]["stays"]), (1, &json!(4)));
    assert!(shell.read("page.html").contains("it is in a loop that has no voter"));
}

#[test]
fn a_read_outside_a_memory_is_unknown_unless_a_test_of_its_address_hides_it() {
    let shell = Shell::new();
    shell.write(
        "m.v",
        "module lane #(parameter LIMIT = 0) (input clk, we, input [2:0] a, input d, output reg q);
           reg m[0:4];
           always @(posedge clk) begin if (we) m[a] <= d; q <= a < LIMIT ? m[a] : 1'b0; end
         endmodule
         module top #(parameter LIMIT = 0) (input clk, we, input [2:0] a, input d, output y);
           wire [2:0] q;
           lane #(LIMIT) lanes[2:0] (clk, we, a, d, q);
           assign y = q[0] & q[1] | q[0] & q[2] | q[1] & q[2];
         endmodule",
    );
    assert_eq!(shell.json("upsets m.v --param LIMIT=5").1["heals"], 3);
    let text = shell.run("votersmith upsets m.v --param LIMIT=6 --timeout 8").stdout;
    assert!(text.contains("escapes  3") && text.contains("a read outside a memory"), "{text}");
}
