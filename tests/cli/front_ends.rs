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

const IEEE: &str = "library ieee; use ieee.std_logic_1164.all;";

fn assert_refused(shell: &Shell, command: &str, phrases: &[&str]) {
    let ran = shell.run(command);
    assert!(ran.status == 2 && phrases.iter().all(|phrase| ran.stderr.contains(phrase)), "{command}: {}", ran.stderr);
}

#[test]
fn file_lists_are_read_as_simulators_read_them() {
    let shell = Shell::new();
    shell.write("ip/inc/bits.vh", "`define BITS (2 * `SCALE)\n");
    shell.write("ip/cells/bit_cell.v", "module bit_cell (input a, b, c, output y); inner u (a, b, c, y); endmodule");
    shell.write("ip/cells/unused.v", "module unused (input a); this is never read; endmodule");
    shell.write(
        "ip/more.v",
        format!("module spare; endmodule module inner (input a, b, c, output y); assign y = {MAJORITY}; endmodule"),
    );
    shell.write("ip/the top.v", "`include \"bits.vh\"\nmodule top (input [`BITS-1:0] a, b, c, output [`BITS-1:0] y); bit_cell u [`BITS-1:0] (a, b, c, y); endmodule");
    shell.write(
        "ip/ip.f",
        "+incdir+inc+nowhere // headers\n-y cells +libext+.v\n/* two\nlines */ -v more.v\n\"the top.v\"\n",
    );
    let list = "# all of it\n-sv +define+SCALE=3+OTHER\n-F ${IP}/ip.f\n";
    assert_same_result(
        "echo 'module m (input a, b, c, output y); assign y = a & b | c & (a | b); endmodule' > m.v; votersmith check -f FILE",
        "à l.f",
        "// café\n+define+A\nm.v\n",
        [],
    );
    shell.write("all.f", list);
    assert!(shell.good("IP=ip votersmith check -f all.f").contains("--width 6"));
    assert!(shell.good("IP=ip votersmith check -f all.f -D SCALE=1").contains("--width 2"));
    assert_refused(&shell, "unset IP; votersmith check -f all.f", &["all.f:3", "`IP` is not set"]);
    assert_refused(&shell, "echo '-f l.f' > l.f; votersmith check -f l.f", &["l.f:1", "includes itself"]);
    assert_refused(&shell, "echo gone.v > l.f; votersmith audit -f l.f --target ice40", &["l.f:1", "no `gone.v`"]);
    assert_refused(&shell, "echo -pvalue+N=5 > l.f; votersmith check -f l.f", &["l.f:1", "is not known"]);
}

#[test]
fn vhdl_comes_in_any_order_and_library() {
    let shell = Shell::new();
    shell.write("body.vhd", "architecture r of v is begin\n-- pragma synthesis_off\nu : entity work.watcher;\n-- pragma synthesis_on\ny <= vote(a, b, c); end;");
    shell.write("v.vhd", "library Kit; context kit.usual;\nentity v is port (a, b, c : word; y : out word);\nattribute loc : string; attribute loc of a, y : signal is \"P1\"; end;");
    shell.write("usual.vhd", "context usual is library kit, base; use base.types.all; use kit.votes.all; end context;");
    shell.write("votes.vhd", format!("{IEEE} library base; use base.types.all; package votes is function vote (a, b, c : word) return word; end;\n\
        package body votes is function vote (a, b, c : word) return word is begin return (a and b) or (c and (a or b)); end; end;"));
    shell.write("types.vhd", format!("{IEEE} package types is subtype word is std_logic_vector(2 downto 0); end;"));
    shell.good("votersmith check --rtl body.vhd v.vhd usual.vhd votes.vhd types.vhd");
    let twice = "cp types.vhd again.vhd; votersmith check --rtl *.vhd";
    assert_refused(&shell, twice, &["`types` is declared at again.vhd:1 and at types.vhd:1"]);
}

#[test]
fn the_languages_mix_where_no_parameter_crosses() {
    let shell = Shell::new();
    shell.write(
        "cell.v",
        "module Maj #(parameter N = 1) (input A, B, C, output Y); assign Y = A & B | C & (A | B); endmodule",
    );
    shell.write("top.vhd", format!("{IEEE} entity top is port (a, b, c : std_logic; y : out std_logic); end;\narchitecture r of top is\n\
        component maj is port (a, b, c : std_logic; y : out std_logic); end component;\nbegin u : maj port map (a, b, c, y); end;"));
    shell.write("outer.v", "module outer (input p, q, r, output y);\ntop u (.a(p), .b(q), .c(r), .y(y)); endmodule");
    shell.good("votersmith check --rtl top.vhd cell.v && votersmith check --rtl top.vhd cell.v outer.v");
    assert_eq!(shell.run("sed 's/A | B/A \\& B/' cell.v > wrong.v; votersmith check --rtl top.vhd wrong.v").status, 1);
    let generic = "sed 's/maj is/& generic (n : integer := 2);/' top.vhd > g.vhd; votersmith check --rtl g.vhd cell.v";
    assert_refused(&shell, generic, &["g.vhd:3", "cannot cross"]);
    let parameter = "sed 's/top u/top #(2) u/' outer.v > p.v; votersmith check --rtl top.vhd cell.v p.v";
    assert_refused(&shell, parameter, &["p.v:2", "cannot cross"]);
}

#[test]
fn a_crash_is_the_tools_fault() {
    let shell = Shell::new();
    shell.write("v.v", format!("module v (input a, b, c, output y); assign y = {MAJORITY}; endmodule"));
    shell.write("broken", "#!/bin/sh\nkill -SEGV $$\n");
    let ran = shell.run("chmod +x broken; VOTERSMITH_YOSYS=./broken votersmith check --rtl v.v");
    assert!(ran.status == 2 && ran.stderr.contains("broken crashed") && !ran.stderr.contains("Mend"), "{}", ran.stderr);
}

#[test]
fn blif_is_read_under_each_option_of_write_blif() {
    let shell = Shell::new();
    shell.write(
        "v.v",
        "module one (input a, b, c, k, output y); assign y = {1'b0, a} + b + c > k; endmodule\n\
        module v (input [1:0] a, b, c, output [1:0] y); one u [1:0] (a, b, c, 1'b1, y); endmodule",
    );
    let flows = [
        ("", "-param"),
        ("techmap", "-icells -conn -attr -param -cname"),
        ("techmap; opt_clean -purge", "-gates -impltf -noalias -iname -iattr"),
        ("techmap", "-buf BUF I O -true VCC P -false GND G -undef UNKNOWN U"),
        ("synth -flatten -lut 4", "-icells -param -blackbox"),
    ];
    for (passes, options) in flows {
        shell.good(&format!("yosys -q -p 'hierarchy -top v; proc; {passes}; write_blif {options} v.blif' v.v; votersmith check --rtl v.blif"));
    }
    assert_refused(&shell, "sed -i '$d' v.blif; votersmith check --rtl v.blif", &["cut short"]);
}

#[test]
fn blif_may_leave_out_what_its_specification_allows() {
    let shell = Shell::new();
    let table = ".names a b c y\n11- 1\n1-1 1\n-1\\\n1 1\n";
    shell.write("bare.blif", table);
    shell.write("cell.blif", format!(".model cell\n.inputs a b c\n.outputs y\n{table}.exdc\n.names a y\n1 1\n.end\n"));
    shell.write("top.blif", ".search cell.blif\n.model top\n.inputs p q r\n.outputs y\n.clock ck\n.cycle 10\n.subckt cell a=p b=q c=r y=m\n.latch m y re ck 3\n");
    shell.good("votersmith check --rtl bare.blif && votersmith check --rtl top.blif --latency 1");
    assert_refused(&shell, "head -n 7 top.blif > cut.blif; votersmith check --rtl cut.blif", &["cut short"]);
    assert_refused(
        &shell,
        "sed -i 's/ck 3/ck 4/' top.blif; votersmith check --rtl top.blif",
        &["line 8", "initial value"],
    );
}

const CELL: &str = "entity cell is port (y : out bit; a, b, c : in bit); end;\n";
const RIGHT: &str = "architecture right of cell is begin y <= (a and b) or (c and (a or b)); end;\n";
const WRONG: &str = "architecture wrong of cell is begin y <= a; end;\n";

#[test]
fn the_last_architecture_counts_and_rival_files_are_refused() {
    let shell = Shell::new();
    for (text, status) in [([CELL, WRONG, RIGHT], 0), ([CELL, RIGHT, WRONG], 1)] {
        shell.write("cell.vhd", text.concat());
        let (found, json) = shell.json("check --rtl cell.vhd");
        assert_eq!((found, &json["simulation"]["status"]), (status, &"agrees".into()), "{json}");
    }
    let top = "entity top is port (a, b, c : in bit; y : out bit); end; architecture r of top is signal t : bit; begin
        u : entity work.cell port map (t, a, b, c); v : entity work.cell(wrong) port map (y, t, a, a); end;";
    shell.write("both.vhd", [CELL, WRONG, RIGHT, top].concat());
    shell.good("votersmith check --rtl both.vhd");
    shell.write("choice.vhd", "configuration choice of cell is for wrong end for; end;");
    assert_eq!(shell.run("votersmith check --rtl cell.vhd choice.vhd").status, 2);
    shell.write("new.vhd", [CELL, RIGHT].concat());
    shell.write("old.vhd", [CELL, &WRONG.replace("wrong", "right")].concat());
    let ran = shell.run("votersmith check --rtl old.vhd new.vhd");
    assert!(ran.status == 2 && ran.stderr.contains("old.vhd:2 and in another at new.vhd:2"), "{ran:?}");
    shell.good("cp new.vhd same.vhd && votersmith check --rtl same.vhd new.vhd");
}

#[test]
fn verilog_connects_an_entity_by_position_and_an_idle_vendor_library_does_no_harm() {
    let shell = Shell::new();
    shell.write(
        "cell.vhd",
        ["library UNISIM; use UNISIM.VComponents.all;\n", CELL, RIGHT].concat().replace("cell", "maj"),
    );
    shell.write("top.v", "module top (input p, q, r, output y); maj u (y, p, q, r); endmodule");
    shell.good("votersmith check --rtl top.v cell.vhd");
}

#[test]
fn a_list_may_have_touching_comments_and_settings_that_do_not_apply() {
    let shell = Shell::new();
    shell.write(
        "m.v",
        format!("module m #(parameter W = 1) (input [W:1] a, b, c, output [W:1] y); assign y = {MAJORITY}; endmodule"),
    );
    shell.write("m.f", "-GW=2/* by default */\n.//m.v// the voter\n");
    assert_eq!(shell.json("check -f m.f --param W=3").1["checked_as"], "--inputs 3 --width 3");
    shell.write("cell.vhd", [CELL, RIGHT].concat());
    shell.good("echo '+incdir+. +define+SIM cell.vhd' > cell.f && votersmith check -f cell.f");
}
