//! Two public processors, hardened, run their own software in Verilator while upsets strike.

use crate::shell::{Shell, with_processors};
use crate::striking::{Declared, copies_in, registers, strike_task};

const VERILATOR: &str = "verilator --binary -Wno-fatal -Wno-lint -Wno-style -Wno-BLKANDNBLK --top-module bench \
                         -MAKEFLAGS 'OPT_FAST=-O0 OPT_SLOW=-O0 OPT_GLOBAL=-O0' bench.v";

/// Returns a spacing of upsets that lets each heal before the next.
fn harden(shell: &Shell, arguments: &str) -> u64 {
    let summary: serde_json::Value =
        serde_json::from_str(&shell.good(&format!("votersmith harden {arguments} --out t.v --timeout 600 --json")))
            .unwrap();
    summary["upsets"]["recovery_cycles"].as_u64().unwrap()
}

fn run(shell: &Shell, bench: &str, files: &str, instances: &[String], struck: &[Declared], spacing: u64) -> String {
    let task = strike_task(&instances.iter().map(String::as_str).collect::<Vec<_>>(), struck);
    let frame = format!(
        "`timescale 1ns/1ps\nmodule bench;\n  reg clk = 0;\n  integer cycle = 0;\n  always #5 clk = !clk;
  always @(posedge clk) cycle <= cycle + 1;\n{task}  always @(negedge clk) if (cycle > 200 && cycle % {spacing} == 0) strike;
  final $display(\"%0d upsets\", strikes);\n{bench}\nendmodule\n"
    );
    shell.write("bench.v", frame);
    shell.good(&format!("rm -rf obj_dir; {VERILATOR} {files}"));
    shell.run("obj_dir/Vbench").stdout
}

fn upsets_in(output: &str) -> u64 {
    output.lines().find_map(|line| line.strip_suffix(" upsets")).unwrap().parse().unwrap()
}

#[test]
fn picorv32_passes_its_firmware_test_under_upsets_only_when_hardened() {
    let shell = with_processors();
    shell.good(
        "make -s -C picorv32 TOOLCHAIN_PREFIX=riscv64-unknown-elf- firmware/firmware.hex && ln -s picorv32/firmware",
    );
    let features = ["COMPRESSED_ISA", "ENABLE_MUL", "ENABLE_DIV", "ENABLE_IRQ", "ENABLE_TRACE"];
    let features = features.map(|name| format!("--param {name}=1")).join(" ");
    let spacing = harden(&shell, &format!("picorv32/picorv32.v --top picorv32_axi --name picorv32_axi {features}"));
    let bench = "  picorv32_wrapper top (.clk(clk), .resetn(cycle > 100));\n  always @(posedge clk) if (cycle > 700000) $finish;";
    let (all, files) = (registers(&shell.read("t.v")), "-DCOMPRESSED_ISA picorv32/testbench.v");
    let output = run(&shell, bench, &format!("{files} t.v"), &copies_in("top.uut"), &all, spacing);
    assert!(output.contains("ALL TESTS PASSED") && upsets_in(&output) > 50_000, "{output}");

    let in_core =
        |(name, range): &Declared| Some((format!("reg_{}", name.strip_prefix("picorv32_core_reg_")?), *range));
    let (some, core): (Vec<Declared>, _) = (all.iter().filter_map(in_core).collect(), ["top.uut.picorv32_core".into()]);
    let output = run(&shell, bench, &format!("{files} picorv32/picorv32.v"), &core, &some, spacing);
    assert!(!output.contains("ALL TESTS PASSED") && !some.is_empty(), "{output}");
}

#[test]
fn serv_boots_zephyr_under_upsets() {
    let shell = with_processors();
    shell.good("rm serv/rtl/serv_synth_wrapper.v");
    let spacing = harden(&shell, "serv/rtl/*.v --top serv_rf_top --name serv_rf_top");
    // The serial line has 280 clock cycles a bit.
    let bench = r#"  wire line;
  reg [7:0] letter;
  servant #(.memfile("serv/sw/zephyr_hello.hex")) top (.wb_clk(clk), .wb_rst(cycle < 10), .q(line));
  always @(negedge line) begin
    #1400 repeat (8) #2800 letter = {line, letter[7:1]};
    #2800 $write("%c", letter);
  end
  always @(posedge clk) if (cycle == 700000) begin $display; $finish; end"#;
    let files = "t.v serv/servant/servant{,_arbiter,_mux,_ram,_timer,_gpio}.v";
    let output = run(&shell, bench, files, &copies_in("top.cpu"), &registers(&shell.read("t.v")), spacing);
    assert!(output.contains("Hello World") && upsets_in(&output) > 50_000, "{output}");
}

#[test]
fn a_lost_voter_in_picorv32_is_found_with_all_that_feeds_it() {
    let shell = with_processors();
    harden(&shell, "picorv32/picorv32.v --top picorv32");
    shell.good("sed -zi 's/assign instr_add_voted = [^;]*;/assign instr_add_voted = instr_add;/' t.v");
    let (status, json) = shell.json("upsets t.v --timeout 300");
    let findings = json["findings"].as_array().unwrap();
    let cause = |name: &str| findings.iter().find(|finding| finding["name"] == name).map(|finding| &finding["cause"]);
    assert_eq!((status, json["unsettled"].as_u64()), (1, Some(0)));
    assert!(cause("copy_b.instr_add").unwrap() == "holds" && cause("copy_b.is_slti_blt_slt").unwrap() == "passed-on");
}
