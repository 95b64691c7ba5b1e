//! `audit`.

use rayon::prelude::*;

use crate::shell::with_cases;

#[test]
fn an_audit_names_what_is_merged_and_passes_what_is_kept() {
    ["ice40", "ecp5", "xilinx", "gowin"].par_iter().for_each(|target| {
        let shell = with_cases();
        let (status, json) = shell.json(&format!("audit cases/merged.v --target {target}"));
        let members = |set: usize, key: &str| {
            json["merged"][set]["members"]
                .as_array()
                .unwrap()
                .iter()
                .map(|member| member[key].as_str().unwrap())
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(
            (status, members(0, "name"), members(1, "name")),
            (1, "u_x u_y u_z".into(), "first second third".into()),
            "{json}"
        );
        assert_eq!(members(1, "source"), "cases/merged.v:3 cases/merged.v:4 cases/merged.v:5");
    });
    let shell = with_cases();
    shell.write("stage.v", "module stage (clk, d, q); input clk; parameter W = 2; input [W:1] d; output reg [W:1] q = 1; always @(posedge clk) q <= ~d; endmodule");
    shell.good("votersmith wrap stage.v --out voted.v && votersmith audit stage.v voted.v --target ice40");
    shell.good("sed -i s/keep_hierarchy/keep/ voted.v");
    assert_eq!(shell.json("audit stage.v voted.v --target ice40").0, 1);
}
