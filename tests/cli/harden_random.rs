//! Seeded random designs with enables, resets, memories and two clocks, hardened and then struck in Icarus.

use fastrand::Rng;
use rayon::prelude::*;

use crate::shell::Shell;
use crate::striking::survives;

const REGISTERS: usize = 5;
const OPTIONS: [&str; 4] = ["", "--memories scrubbed", "--memories flip-flops", "--flags err,mismatch"];

fn value(rng: &mut Rng, depth: usize) -> String {
    let [a, b, c] = [(); 3].map(|()| if depth == 0 { String::new() } else { value(rng, depth - 1) });
    match rng.usize(if depth == 0 { 0..5 } else { 2..14 }) {
        0 => format!("5'd{}", rng.u8(..32)),
        1 => "d".into(),
        2..=4 => format!("r{}", rng.usize(..REGISTERS)),
        5..=7 => format!("({a} {} {b})", rng.choice(["+", "-", "^", "&", "|", "*", ">>", "<<"]).unwrap()),
        8 | 9 => format!("({a} {} {b} ? {c} : d)", rng.choice(["==", "<", ">=", "!="]).unwrap()),
        10 => format!("{{r{}[1:0], r{}[4:2]}}", rng.usize(..REGISTERS), rng.usize(..REGISTERS)),
        11 => format!("(~{a})"),
        _ => format!("ram[{}[1:0]]", rng.choice(["d", "r0", "r1"]).unwrap()),
    }
}

fn statement(rng: &mut Rng, name: &str, depth: usize) -> String {
    let [a, b, c] = [(); 3].map(|()| if depth == 0 { String::new() } else { statement(rng, name, depth - 1) });
    let (select, bit) = (rng.choice(["d", "en", "r0", "r2", "r4"]).unwrap(), rng.usize(..4));
    match rng.usize(if depth == 0 { 0..2 } else { 1..7 }) {
        0 | 1 => format!("{name} <= {};", {
            let depth = rng.usize(..3);
            value(rng, depth)
        }),
        2 => format!("begin if ({select}[{bit}]) {a} end"),
        3 => format!("begin if ({select}[{bit}]) {a} else {b} end"),
        4 => format!("case ({select}[{}:{bit}]) 0: {a} 1: {b} 3: {c} default: ; endcase", bit + 1),
        5 => format!("begin {a} if ({select} == {bit}) {name}[{bit}] <= d[0]; end"),
        _ => format!("begin {a} {b} end"),
    }
}

fn design(rng: &mut Rng) -> String {
    let mut text = String::from(
        "module random (input clk, other_clk, rst, input [4:0] en, d, output [4:0] q, sum);
  reg [4:0] ram[0:3];
  initial begin ram[0] = 3; ram[1] = 0; ram[2] = 17; ram[3] = 30; end\n",
    );
    let starts: Vec<u8> = (0..REGISTERS).map(|_| rng.u8(..32)).collect();
    text.extend(starts.iter().enumerate().map(|(index, start)| format!("  reg [4:0] r{index} = {start};\n")));
    for (index, start) in starts.iter().enumerate() {
        let edge =
            rng.choice(["posedge clk", "posedge clk", "posedge clk", "negedge clk", "posedge other_clk"]).unwrap();
        let body = statement(rng, &format!("r{index}"), 3);
        text += &match rng.u8(..3) {
            0 => format!("  always @({edge}) {body}\n"),
            1 => format!("  always @({edge}) if (rst) r{index} <= {start}; else {body}\n"),
            _ => format!("  always @({edge} or posedge rst) if (rst) r{index} <= {start}; else {body}\n"),
        };
    }
    text + &format!(
        "  always @(posedge clk) if (en[4] && r3[0]) ram[r2[1:0]] <= {};\n  assign q = r4;\n  assign sum = r0 + r1 + r2 + r3 + {};\nendmodule\n",
        value(rng, 2),
        value(rng, 2)
    )
}

#[test]
fn random_designs_are_proved_and_survive_upsets() {
    let count = std::env::var("PROPTEST_CASES").map_or(8, |cases| cases.parse().unwrap());
    // In design 54, a simulator keeps an `x` from power-up far longer than the gates do.
    (0..count).into_par_iter().chain([54]).for_each(|seed: usize| {
        let (shell, source) = (Shell::new(), design(&mut Rng::with_seed(seed as u64)));
        shell.write("random.v", &source);
        let options = OPTIONS[seed % OPTIONS.len()];
        // Its writes can turn out to be dead, and a ROM between two clocks gets no scrubber.
        let ran = shell.run(&format!("votersmith harden random.v --out t.v {options} --json"));
        if ran.stderr.contains("is never written") {
            return;
        }
        let (status, json) = (ran.status, serde_json::from_str::<serde_json::Value>(&ran.stdout).expect(&ran.stderr));
        assert_eq!(status, 0, "seed {seed}, {options}: {}\n{source}", json["objections"]);
        let spacing = json["upsets"]["recovery_cycles"].as_u64().unwrap_or(1);
        assert!(survives(&shell, "random.v", "random", spacing), "seed {seed}, {options}:\n{source}");
    });
}
