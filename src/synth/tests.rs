use rayon::prelude::*;

use super::*;
use crate::check::{Reference, Settings, Verdict, check};
use crate::design::header::Hdl;
use crate::design::{Design, Workspace};
use crate::testing::circuit;
use crate::testing::simulators::Folder;
use crate::voter_circuit::{Circuit, Language};

fn mapped(circuit: &Circuit, target: Target, edit: [&str; 2]) -> (Mapped, Verdict) {
    let text = circuit.emit(Language::Verilog).unwrap().replace(edit[0], edit[1]);
    let mapped =
        Mapped::new(&Workspace::of_text(Hdl::Verilog, "voter", text, None).unwrap(), target, Some(&circuit.design))
            .unwrap();
    let report =
        check(&circuit.spec, &mapped.imported.netlist, Reference::Netlist(&circuit.netlist), &Settings::default());
    (mapped, report.unwrap().verdict)
}

/// The cells that Yosys counts, in the last table of its `stat`.
fn counted_by_yosys(flags: &str, commands: &str, is_counted: impl Fn(&str) -> bool) -> u64 {
    let folder = Folder::of(&circuit(flags));
    let log = folder.run_words(&["yosys", "-p", &format!("read_verilog generated/voter.v; {commands}; stat")]).output;
    let rows = log.rsplit("Number of cells").next().unwrap().lines().filter_map(|line| line.trim().split_once(' '));
    rows.filter(|row| is_counted(row.0)).map(|row| row.1.trim().parse::<u64>().unwrap()).sum()
}

#[test]
fn yosys_counts_no_more_than_the_smallest_known() {
    let gates = "proc; flatten; techmap; opt_clean";
    type Sizes = &'static [(u32, u64)];
    let records: [(&str, &str, Sizes); 4] = [
        ("compact", gates, &[(3, 4), (5, 9), (7, 17), (9, 25), (11, 31), (13, 42), (15, 48), (31, 115)]),
        ("monotone", gates, &[(3, 4), (5, 10), (7, 20), (9, 30), (11, 40), (13, 52), (15, 68), (31, 210)]),
        ("lut4", "synth_ice40", &[(5, 3), (7, 6), (9, 9), (15, 18), (31, 43)]),
        ("lut6", "synth -flatten -lut 6", &[(7, 3), (9, 4), (11, 6), (15, 9), (31, 23), (63, 54)]),
    ];
    for (style, commands, sizes) in records {
        sizes.par_iter().for_each(|&(inputs, most)| {
            let is_gate = |cell: &str| ["$_AND_", "$_OR_", "$_XOR_", "$_MUX_", "$lut", "SB_LUT4"].contains(&cell);
            let count = counted_by_yosys(&format!("--inputs {inputs} --style {style} --flags none"), commands, is_gate);
            assert!((1..=most).contains(&count), "{style} {inputs}: {count}");
        });
    }
    assert_eq!(counted_by_yosys("--width 32 --style lut4", "synth_ice40", |cell| cell == "SB_LUT4"), 97);
    assert_eq!(
        counted_by_yosys("--width 32 --style lut6", "synth_xilinx -flatten", |cell| cell.starts_with("LUT")),
        73
    );
}

#[test]
fn replicas_and_function_survive_on_every_target() {
    let voters = [
        "--spares 1 --width 2 --protect triple",
        "--width 4 --retry 2 --protect standby --reset sync-high --style lut4",
    ];
    let runs: Vec<_> = Target::ALL.iter().flat_map(|&target| voters.map(|flags| (target, flags))).collect();
    runs.into_par_iter().for_each(|(target, flags)| {
        let circuit = circuit(flags);
        let (mapped, verdict) = mapped(&circuit, target, [""; 2]);
        assert_eq!(
            (verdict, mapped.replicas.as_ref().unwrap().len(), mapped.is_redundancy_intact().unwrap()),
            (Verdict::Pass, 3, true),
            "{target:?} {flags}"
        );
        assert_eq!(mapped.flip_flops, circuit.cost().flip_flops, "{target:?} {flags}");
    });
}

#[test]
fn lost_replicas_and_a_changed_function_are_caught() {
    let circuit = circuit("--width 4 --registered --protect triple");
    let (merged, verdict) = mapped(&circuit, Target::Ice40, ["keep_hierarchy", "keep"]);
    assert_eq!(
        (verdict, merged.is_redundancy_intact().unwrap(), 3 * merged.flip_flops),
        (Verdict::Pass, false, circuit.cost().flip_flops)
    );
    assert_eq!(mapped(&circuit, Target::Ice40, ["word0_i & word1_i", "word0_i ^ word1_i"]).1, Verdict::Fail);
}

/// Yosys has no simulation model of most block RAMs and multipliers, so ours are held to what it maps onto them.
#[test]
fn memories_and_multipliers_do_what_their_source_does_on_every_target() {
    let text = include_str!("../../tests/cases/netlists/memories.v");
    let read = |text: String| Design::of(Workspace::of_text(Hdl::Verilog, "memories", text, None).unwrap()).unwrap();
    let other = read(text.replace("we2 ? d[17:9] : write_first[ra]", "write_first[ra]"));
    Target::ALL.par_iter().for_each(|&target| {
        let design = read(text.into());
        let Synthesis { netlist, size } = synthesise(&design, target).unwrap();
        assert!(
            size.block_rams >= 6 && netlist.memories.len() as u64 >= size.block_rams + size.lut_rams,
            "{target:?} {size:?}"
        );
        assert_eq!(first_difference(&design.schematic, &netlist, 3000), None, "{target:?}");
        assert_eq!(first_difference(&other.schematic, &netlist, 3000).unwrap().0, "new_word", "{target:?}");
    });
}
