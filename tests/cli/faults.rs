//! `faults` as a CI gate, on users' files and after synthesis.

use serde_json::json;

use crate::shell::Shell;

#[test]
fn a_gate_that_two_copies_share_in_a_users_file_is_denied() {
    let shell = Shell::new();
    let voter = |shared: &str| {
        let copy = |letter: &str, both: &str| {
            format!(
                "wire both_{letter} = in0_i & in1_i; assign vote_{letter}_o = both_{both} | in2_i & (in0_i | in1_i);\n"
            )
        };
        format!(
            "module tmr (input in0_i, in1_i, in2_i, output vote_a_o, vote_b_o, vote_c_o);\n{}{}{}endmodule",
            copy("a", "a"),
            copy("b", shared),
            copy("c", "c")
        )
    };
    for (shared, status, points) in [("b", 0, 0), ("a", 1, 1)] {
        shell.write("tmr.v", voter(shared));
        let (ended, json) = shell.json("faults --rtl tmr.v --protect triple --deny single-points");
        assert_eq!((ended, json["single_points"].as_array().unwrap().len()), (status, points), "{json}");
    }
}

#[test]
fn a_mapped_triple_voter_has_no_single_point() {
    let (status, json) = Shell::new()
        .json("faults --width 2 --registered --protect triple --target ice40 --deny single-points,silent --list");
    assert_eq!((status, &json["single_points"], &json["shared_inputs"]), (0, &json!([]), &json!(["clk_i", "rst_ni"])));
    assert!(json["findings"].as_array().unwrap().iter().any(|finding| finding["kind"] == "lut-bit-15"));
}

#[test]
fn running_out_of_time_never_passes_the_gate() {
    let (status, json) =
        Shell::new().json("faults --spares 1 --width 32 --protect triple --deny single-points --timeout 0.000001");
    assert_eq!((status, &json["masked"], &json["unsettled"]), (3, &json!(0), &json["faults"]));
}

#[test]
fn a_wrong_design_gets_no_campaign() {
    let (status, json) = Shell::new().with("tests/cases").json("faults --rtl cases/logical_and.sv");
    assert_eq!((status, &json["verdict"]), (1, &json!("fail")));
}

#[test]
fn a_replay_writes_a_trace_with_the_fault_in_it() {
    let shell = Shell::new();
    shell.good(
        "votersmith faults --spares 1 --replay 'retired_q[1]:upset' --vcd fault.vcd && vcd2fst fault.vcd fault.fst",
    );
    assert!(shell.read("fault.vcd").contains(" injected_fault "));
    assert_eq!(shell.run("votersmith faults --inputs 3 --replay nothing").status, 2);
}

#[test]
fn the_table_of_styles_is_as_measured() {
    let shell = Shell::new();
    for style in ["and-or", "nand", "monotone", "mux", "priority"] {
        let json = shell.json(&format!("faults --style {style} --flags none")).1;
        let share = 100.0 * json["share_reaching_vote"].as_f64().unwrap();
        let row = format!(
            "| `{style}` | {} | {} ({share:.0}%) | {} |",
            json["faults"], json["reach_vote"], json["latent"]["faults"]
        );
        assert!(include_str!("../../docs/faults.md").contains(&row), "{row}");
    }
}

#[test]
fn one_voter_cannot_pass_for_three() {
    let ran = Shell::new()
        .with("tests/cases")
        .run("votersmith faults --rtl cases/plain.v --protect triple --deny single-points");
    assert!(ran.status == 2 && ran.stderr.contains("--map vote_b_o=PORT"), "{ran:?}");
}
