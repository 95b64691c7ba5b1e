use super::*;

const ANSI: &str = "// module no;\nmodule m import p::*; #(parameter int W = f(1, 2), D = 3) ((* keep *) input wire signed [W-1:0] a, b [0:2],\n\
    output p::word_t y = 0); sub #(1) u (a); endmodule";
const OLD: &str = "module m (y, a); parameter W = 4; localparam L = W - 1; function f; input y; f = y; endfunction\n\
    input [L:0] a; output reg y; endmodule";
const VHDL: &str = "library ieee; use ieee.std_logic_1164.all; -- entity no is\nENTITY m IS generic (W : natural := 4);\n\
    port (a, b : std_logic_vector(W-1 downto 0); signal y : OUT std_logic := ';'); end;\n\
    architecture r of m is component sub port (z : in bit); end component; begin u : sub port map (a); end;";

fn summary(language: Hdl, text: &str) -> Vec<String> {
    let [interface] = <[Interface; 1]>::try_from(language.interfaces(text)).unwrap();
    let line = |Declaration { name, keyword, data_type, unpacked, default }: &Declaration| {
        format!("{keyword}|{data_type}|{name}{unpacked}|{}", default.as_deref().unwrap_or_default())
    };
    interface.context.iter().cloned().chain(interface.parameters.iter().chain(&interface.ports).map(line)).collect()
}

#[test]
fn headers_are_read_as_they_are_written() {
    let ansi = [
        "import p::*",
        "parameter|int|W|f(1, 2)",
        "parameter|int|D|3",
        "input|signed [W-1:0]|a|",
        "input|signed [W-1:0]|b[0:2]|",
        "output|p::word_t|y|0",
    ];
    assert_eq!(summary(Hdl::Verilog, ANSI), ansi);
    assert_eq!(summary(Hdl::Verilog, OLD), ["parameter||W|4", "localparam||L|W - 1", "output||y|", "input|[L:0]|a|"]);
    let vector = |name: &str| format!("in|std_logic_vector(W-1 downto 0)|{name}|");
    let vhdl = [
        "library ieee",
        "use ieee.std_logic_1164.all",
        "parameter|natural|W|4",
        &vector("a"),
        &vector("b"),
        "out|std_logic|y|';'",
    ];
    assert_eq!(summary(Hdl::Vhdl, VHDL), vhdl);
}

#[test]
fn an_instance_is_told_from_a_definition() {
    for (language, text) in [(Hdl::Verilog, ANSI), (Hdl::Vhdl, VHDL)] {
        assert_eq!(["sub", "m"].map(|name| language.instantiates(&tokens(language, text), name)), [true, false]);
    }
}

#[test]
fn fuzzed_text_is_read_without_a_panic() {
    let mut rng = fastrand::Rng::with_seed(7);
    for (language, text) in [(Hdl::Verilog, ANSI), (Hdl::Verilog, OLD), (Hdl::Vhdl, VHDL)] {
        let mut read =
            || language.interfaces(&String::from_utf8_lossy(&crate::testing::mangled(text.as_bytes(), &mut rng)));
        assert!((0..20_000).map(|_| read().len()).sum::<usize>() > 5000);
    }
}

#[test]
fn a_signal_named_unique_keeps_its_name() {
    let verilog = "module m (input unique, output y); wire unique0 = unique; assign y = unique0; endmodule";
    assert_eq!(with_arms_in_order(verilog), verilog);
    assert_eq!(with_arms_in_order("`define A unique0\n`define B unique\n"), "`define A \n`define B priority\n");
}

const MACROS: &str = "`include \"sizes.vh\"\n`default_nettype none\n\
    `define PORT(name, way = input) way [`W-1:0] \\\n  name``_i\n\
    `ifdef OLD\nmodule m (input old); endmodule\n`else\nmodule m #(parameter A = 1\n\
    `ifndef SMALL\n, B = 2\n`endif\n) (`PORT(a),\n`ifdef SMALL `ifdef OLD input never, `else input small, `endif\n\
    `elsif W input `WORD wide, `else input other, `endif\n`PORT(y, output)); endmodule\n`endif\n";

fn preprocessed(defines: &str, text: &str) -> String {
    let sizes = "`ifndef SIZES\n`define SIZES\n`define W 8 // bits\n`define WORD word_t\n`endif\n";
    let files = [("defines", defines), ("sizes.vh", sizes), ("m.v", text)];
    Preprocessor::new(files).read(&["defines".into(), "m.v".into()]).text
}

#[test]
fn a_header_is_read_with_the_macros_in_force() {
    let header = |defines: &str| summary(Hdl::Verilog, &preprocessed(defines, MACROS)).join(" ");
    assert_eq!(header(""), "parameter||A|1 parameter||B|2 input|[8-1:0]|a_i| input|word_t|wide| output|[8-1:0]|y_i|");
    assert_eq!(header("`define SMALL"), "parameter||A|1 input|[8-1:0]|a_i| input||small| output|[8-1:0]|y_i|");
    assert_eq!(header("`define OLD 1"), "input||old|");
}

#[test]
fn fuzzed_and_endless_macros_are_read_without_a_panic() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut read = || {
        let text = String::from_utf8_lossy(&crate::testing::mangled(MACROS.as_bytes(), &mut rng)).into_owned();
        Hdl::Verilog.interfaces(&preprocessed("", &text)).len()
    };
    assert!((0..3000).map(|_| read()).sum::<usize>() > 1000);
    assert!(preprocessed("`define A `A `A", "`A module").contains("module"));
}

#[test]
fn a_body_gives_what_the_ports_use_and_no_more() {
    let text = "module m #(parameter N = 5) (a, y); localparam UNUSED = 1, L = log(N);
        function integer log(input integer n); begin log = n; end endfunction typedef struct packed {bit a; bit b;} t;
        parameter H = L - 1; input t a; output [H:0] y; reg signed [H:0] y; endmodule";
    let lines =
        ["parameter||N|5", "localparam||L|log(N)", "localparam||H|L - 1", "input|t|a|", "output|signed [H:0]|y|"];
    assert_eq!(summary(Hdl::Verilog, text), lines);
    let definitions = Hdl::Verilog.interfaces(text).remove(0).definitions;
    let function = "function integer log(input integer n); begin log = n; end endfunction";
    assert_eq!(definitions, [(2, function.into()), (2, "typedef struct packed {bit a; bit b;} t;".into())]);
}
