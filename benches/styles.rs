//! Area and speed of each style after synthesis, beside a hand-written voter.

mod support;

use serde_json::Value;

const STYLES: [&str; 4] = ["monotone", "compact", "lut4", "lut6"];

fn main() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    std::fs::write(folder.join("popcount.v"), include_str!("peers/popcount.v")).unwrap();
    let json = |arguments: String| {
        serde_json::from_slice::<Value>(&support::votersmith(folder, 1, &format!("{arguments} --json")).output.stdout)
            .unwrap()
    };
    println!(
        "| Voter | Style | Two-input gates | iCE40 LUTs | iCE40 MHz | Xilinx LUTs |\n| --- | --- | --- | --- | --- | --- |"
    );
    let row = |voter: &str, style: &str, flags: &str, gates: String| {
        let (ice40, xilinx) =
            (json(format!("synth {flags} --target ice40 --timing")), json(format!("synth {flags} --target xilinx")));
        println!(
            "| {voter} | `{style}` | {gates} | {} | {:.0} | {} |",
            ice40["luts"],
            ice40["max_frequency_mhz"].as_f64().unwrap(),
            xilinx["luts"]
        );
    };
    let ours = |voter: &str, style: &str, flags: &str| {
        let flags = format!("{flags} --style {style}");
        row(
            voter,
            style,
            &flags,
            if style.starts_with("lut") {
                String::new()
            } else {
                json(format!("cost {flags}"))["gates_two_input"].to_string()
            },
        );
    };
    for inputs in [7, 15, 31] {
        let voter = format!("{inputs} × 1 bit");
        STYLES.iter().for_each(|style| ours(&voter, style, &format!("--inputs {inputs} --flags none")));
        row(&voter, "popcount.v", &format!("--rtl popcount.v --param N={inputs}"), String::new());
    }
    ["monotone", "lut4", "lut6"].iter().for_each(|style| ours("3 × 32 bits, flags", style, "--width 32"));
}
