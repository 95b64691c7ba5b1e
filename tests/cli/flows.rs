//! Our files in other people's tools: FuseSoC, cocotb, assertions, and CI recipes.

use rayon::prelude::*;

use crate::shell::Shell;

#[test]
fn fusesoc_and_the_file_list_take_every_voter_of_a_folder() {
    let shell = Shell::new();
    shell.good("votersmith build --name no --out 'my rtl' && votersmith build --name second --spares 1 --out 'my rtl'");
    let run = |target: &str| {
        shell.run(&format!("XDG_CACHE_HOME=$PWD/cache fusesoc --cores-root 'my rtl' run --target {target} votersmith:generated:voters 2>&1"))
    };
    for name in ["no", "second"] {
        let ran = run(&format!("sim_{name}"));
        assert!(ran.status == 0 && ran.stdout.contains(&format!("PASS {name}")), "{ran:?}");
    }
    shell.write("user/user.core", "CAPI=2:\nname: ::user:0\nfilesets: {rtl: {depend: ['votersmith:generated:voters']}}\ntargets: {default: {filesets: [rtl], default_tool: ghdl, toplevel: second}}\n");
    shell.good("XDG_CACHE_HOME=$PWD/cache fusesoc --cores-root . run --flag vhdl --setup --build user");
    shell.good("verilator --lint-only -F 'my rtl/voters.f' --top-module no && cd 'my rtl' && iverilog -f voters.f -s second -o run");
    shell.good("sed -i 's/word0_i \\& word1_i/word0_i ^ word1_i/' 'my rtl/generated/no.v'");
    assert_ne!(run("sim_no").status, 0);
}

#[test]
fn the_cocotb_example_passes_and_notices_another_voter() {
    let shell = Shell::new().with("examples/cocotb/test_hybrid.py");
    let run = |flags: &str| {
        shell.run(&format!("votersmith build --name hybrid32 --spares 1 --width 32 {flags} && \"$ROOT/target/tools/bin/python\" test_hybrid.py"))
    };
    let (right, wrong) = (run(""), run("--permanent 3"));
    assert!(right.status == 0 && right.stdout.contains("PASS=1"), "{right:?}");
    assert!(wrong.status == 1 && wrong.stdout.contains("FAIL=1"), "{wrong:?}");
}

#[test]
fn a_stream_voter_works_between_axi_sources_and_a_sink_and_a_lost_word_is_noticed() {
    let shell = Shell::new().with("examples/cocotb/test_stream.py").with("examples/cocotb/stream_top.v");
    shell.good("votersmith build --name tmr_stream --stream 8 --width 32");
    let run = || shell.run("\"$ROOT/target/tools/bin/python\" test_stream.py");
    let right = run();
    assert!(right.status == 0 && right.stdout.contains("PASS=2"), "{right:?}");
    shell.good("sed -i \"s/(m_axis_tready)/(1'b1)/\" stream_top.v");
    assert_eq!(run().status, 1);
}

#[test]
fn the_apb_example_passes_and_notices_another_voter() {
    let shell = Shell::new().with("examples/apb");
    let run =
        "votersmith gen apb/voter.toml --out counted_voter.v && iverilog -o run apb/*.v counted_voter.v && vvp run";
    assert!(shell.good(run).contains("PASS"));
    shell.good("verilator --lint-only -Wall apb/voter_apb.v counted_voter.v && echo 'permanent = 1' >> apb/voter.toml");
    assert!(shell.run(run).stdout.contains("FAIL"));
}

/// Voters, each with a wrong one that has the same ports.
const NEAR_MISSES: [[&str; 2]; 3] = [
    ["--inputs 4 --threshold 2", "--inputs 4 --threshold 3"],
    ["--control auto --protect dual --permanent 1", "--control auto --protect dual --permanent 2"],
    [
        "--vote median --sync 0 --packed --registered --reset sync-high",
        "--vote median --sync 1 --packed --registered --reset sync-high",
    ],
];

/// A top module with the ports of `voter_sva` that are the voter's inputs, and these instances on its ports.
fn harness(shell: &Shell, instances: &str) -> String {
    let text = shell.read("testbenches/voter_sva.sv").replace("WIDTH-1", "W-1").replace("*WIDTH", "*W");
    let width = text.split("WIDTH = ").nth(1).unwrap().lines().next().unwrap();
    let ports =
        text.lines().filter(|line| line.starts_with("  input wire")).map(|line| line.trim().trim_end_matches(','));
    let (outputs, inputs): (Vec<&str>, Vec<&str>) = ports.partition(|port| port.ends_with("_o"));
    let wires = outputs.join(";\n").replace("input ", "");
    format!("module top #(parameter W = {width}) ({});\n{wires};\n{instances}\nendmodule\n", inputs.join(", "))
}

#[test]
fn assertions_are_proved_of_the_voter_and_refuted_for_another() {
    NEAR_MISSES.par_iter().for_each(|[right, wrong]| {
        let shell = Shell::new();
        shell.good(&format!("votersmith build --sva {right} && votersmith gen {wrong} --out wrong.v"));
        shell.write("top.sv", harness(&shell, "voter u (.*); voter_sva a (.*);"));
        let prove = |file: &str| {
            let read = format!("read_verilog {file}; read_verilog -formal -sv -DVOTERSMITH_NO_BIND testbenches/voter_sva.sv top.sv");
            shell.run(&format!("yosys -q -p '{read}; hierarchy -top top; setattr -mod -unset keep_hierarchy; prep -flatten; memory_map; async2sync; sat -verify -prove-asserts -seq 4' 2>&1"))
        };
        let (proved, refuted) = (prove("generated/voter.v"), prove("wrong.v"));
        assert!(proved.status == 0 && refuted.stdout.contains("proof did fail"), "{right}: {proved:?} {refuted:?}");
    });
}

#[test]
fn assertions_bind_themselves_in_a_simulation() {
    NEAR_MISSES[..2].par_iter().for_each(|[right, wrong]| {
        let shell = Shell::new();
        // The wrong voter passes its own testbench, so only the assertions can object.
        let run = |flags: &str| {
            let build = "verilator --binary --assert -Wno-fatal -Wno-lint -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0' -GRANDOM_PHASES=20 --top-module voter_tb";
            shell.good(&format!("votersmith build {flags} && votersmith gen --lang sva {right} --out sva.sv && {build} testbenches/voter_tb.v generated/voter.v sva.sv"));
            shell.run("ulimit -c 0; obj_dir/Vvoter_tb 2>&1").stdout
        };
        let (quiet, loud) = (run(right), run(wrong));
        assert!(quiet.contains("PASS") && !quiet.contains("Assertion") && loud.contains("_is_right"), "{quiet}\n{loud}");
    });
}

#[test]
fn the_ci_recipes_are_valid_and_their_commands_work() {
    let shell = Shell::new().with("examples/ci");
    shell.good("check-jsonschema --builtin-schema github-workflows ci/github-actions.yml && check-jsonschema --builtin-schema gitlab-ci ci/gitlab-ci.yml");
    shell.good("votersmith init && votersmith build");
    for recipe in ["github-actions", "gitlab-ci"] {
        let text = shell.read(&format!("ci/{recipe}.yml"));
        let commands: Vec<&str> = text
            .lines()
            .filter_map(|line| line.trim().strip_prefix("run: ").or(line.trim().strip_prefix("- ")))
            .filter(|command| command.starts_with("votersmith "))
            .collect();
        shell.good(&format!(
            "export SHARD=2/4 CI_NODE_INDEX=2 CI_NODE_TOTAL=4; rm -f voters.xml; {}",
            commands.join(" && ")
        ));
        assert!(commands.len() == 2 && shell.read("voters.xml").contains("tmr shard 2/4"));
    }
}
