//! `synth`, and the netlist formats.

use serde_json::json;

use crate::shell::Shell;

#[test]
fn place_and_route_gives_a_clock_rate() {
    let (status, json) = Shell::new().json("synth --target ice40 --timing --width 8 --registered");
    assert!(status == 0 && (20.0..1000.0).contains(&json["max_frequency_mhz"].as_f64().unwrap()), "{json}");
}

#[test]
fn blif_and_aiger_are_the_same_voter_to_us_and_to_abc() {
    for flags in [
        "--inputs 9 --style lut6 --width 2",
        "--spares 1 --adaptive 2 --style compact --reset async-high",
        "--style mux --registered --reset sync-low",
    ] {
        let shell = Shell::new();
        for (language, file) in [("blif", "v.blif"), ("aiger", "v.aig"), ("aiger", "v.aag")] {
            shell.good(&format!(
                "votersmith gen {flags} --lang {language} --out {file} && votersmith check --rtl {file} {flags}"
            ));
        }
        let said = shell.good("sed -i 's/ clk_i / /; s/ re clk_i//; s/ clk_i//' v.blif; yosys-abc -c 'dsec v.aig v.blif; cec v.aig v.blif'");
        assert!(said.contains("are equivalent"), "{said}");
    }
    let tables =
        Shell::new().good("votersmith gen --inputs 31 --style lut6 --flags none --lang blif | grep -c '^.names'");
    assert_eq!(tables, "23\n");
}

#[test]
fn synth_does_not_vouch_for_the_replicas_of_a_users_voter() {
    let shell = Shell::new();
    shell.good("votersmith gen --protect triple --flags none | sed 's/keep_hierarchy/unkept/' > merging.v");
    let command = "synth --rtl merging.v --protect triple --target ice40";
    let (_, json) = shell.json(command);
    assert_eq!([&json["verdict"], &json["luts"]], [&json!("pass"), &json!(1)], "the three copies become one");
    assert_eq!(json.get("redundancy_intact"), Some(&json!(null)));
    assert!(shell.run(&format!("votersmith {command}")).stdout.contains("unchecked"));
}
