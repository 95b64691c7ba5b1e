//! Reading a design's files.

use crate::files::assert_same_result;
use crate::shell::Shell;

const MAJORITY: &str = "(a & b) | (b & c) | (c & a)";

#[test]
fn includes_defines_packages_and_several_files_are_read() {
    let shell = Shell::new();
    shell.write("my headers/sizes.vh", "`include \"more/base.vh\"\n`define BITS (`BASE * `SCALE)\n");
    shell.write("my headers/more/base.vh", "`define BASE 3\n");
    shell.write("p.sv", "package p; localparam N = 3; endpackage");
    shell.write("cell.v", format!("module bit_cell (input a, b, c, output y); assign y = {MAJORITY}; endmodule"));
    shell.write(
        "top.sv",
        "`include \"sizes.vh\"\nmodule top (input [0:p::N*`BITS-1] x, output [`BITS-1:0] y);\n\
        for (genvar i = 0; i < `BITS; i++) bit_cell u (x[i], x[`BITS+i], x[2*`BITS+i], y[`BITS-1-i]); endmodule",
    );
    let (status, json) = shell.json("check --rtl p.sv cell.v top.sv -I 'my headers' -D SCALE=2");
    assert_eq!(
        (status, &json["checked_as"], &json["ports"]["in0_i"]),
        (0, &"--inputs 3 --width 6".into(), &"x[12:17]".into())
    );
}

#[test]
fn a_users_text_never_becomes_a_command_and_no_file_is_left() {
    let (shell, name) = (Shell::new(), "-a \"b\"; tee -o HOME made; !touch made é.v");
    shell.write(name, format!("module v #(parameter MODE = \"\") (input a, b, c, output y); assign y = MODE == \"x; !touch made\" ? {MAJORITY} : 0; endmodule"));
    shell.write("v.vhd", "entity v is generic (mode : string := \"\"); port (a, b, c : bit; y : out bit); end;\n\
        architecture r of v is begin y <= (a and b) or (c and (a or b)) when mode = \"x; $(touch made)\" else '0'; end;");
    let check = |arguments: &str| {
        shell.run(&format!("mkdir -p tmp; TMPDIR=$PWD/tmp votersmith check --rtl {arguments}")).status
    };
    assert_eq!(check(&format!("'./{name}' --param 'MODE=\"x; !touch made\"'")), 0);
    assert_eq!(check("v.vhd --param 'mode=x; $(touch made)'"), 0);
    for arguments in [
        "--top 'v; !touch made'",
        "--param 'MODE=1; !touch made'",
        "--param 'MODE;x=1'",
        "-D 'A;B=1'",
        "-D $'A=1\\n`include \"x\"'",
    ] {
        assert_eq!(check(&format!("'./{name}' {arguments}")), 2, "{arguments}");
    }
    assert_eq!(shell.good("find . -name made; ls -A tmp"), "");
}

#[test]
fn a_front_end_that_does_not_finish_is_stopped() {
    let shell = Shell::new();
    shell.write(
        "v.v",
        "module v (input a, output reg y); integer i; always @* for (i = 0; i < 1; i = i) y = a; endmodule",
    );
    let ran = shell.run("mkdir tmp; TMPDIR=$PWD/tmp votersmith check --rtl v.v --timeout 0.5");
    assert_eq!((ran.status, ran.stderr.as_str()), (3, "error: yosys did not finish in 0.5 s; raise --timeout\n"));
    assert_eq!(shell.good("ls -A tmp"), "");
}

#[test]
fn hdl_files_as_people_save_them() {
    let verilog =
        format!("// café\nmodule v (input [1:0] a, b, c, output [1:0] y);\nassign y = {MAJORITY};\nendmodule\n");
    assert_same_result("votersmith check --rtl FILE", "à v.v", &verilog, []);
    let vhdl = format!("-- café\n{}", include_str!("../cases/two_cycles.vhd"));
    assert_same_result("votersmith check --rtl FILE --latency 2", "à v.vhd", &vhdl, []);
}
