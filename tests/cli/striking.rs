//! Testbenches that flip the flip-flops of a hardened design while it runs.

use crate::shell::Shell;

/// The name, and the lowest and highest index, of a port or a register.
pub type Declared = (String, Option<(i64, i64)>);

fn declared(text: &str) -> Declared {
    let text = text.trim().trim_start_matches("signed ");
    let (range, rest) = text.strip_prefix('[').and_then(|rest| rest.split_once("] ")).unwrap_or(("", text));
    let ends = range.split_once(':').map(|(left, right)| (left.parse::<i64>().unwrap(), right.parse::<i64>().unwrap()));
    let name = rest.split([' ', ',', ';']).next().unwrap();
    (name.into(), ends.map(|(left, right)| (left.min(right), left.max(right))))
}

/// Those of one copy.
pub fn registers(hardened: &str) -> Vec<Declared> {
    let lines = hardened.lines().filter_map(|line| line.split_once("syn_preserve = 1 *) reg "));
    lines.map(|(_, rest)| declared(rest)).collect()
}

/// A task `strike` that flips one bit, chosen at random, in one of these instances.
pub fn strike_task(instances: &[&str], registers: &[Declared]) -> String {
    let sites = instances.iter().flat_map(|instance| registers.iter().map(move |register| (instance, register)));
    let arm = |(number, (instance, (name, range))): (usize, (&&str, &Declared))| {
        let count = range.map_or(1, |(low, high)| high - low + 1);
        format!("      {number}: {instance}.{name} <= {instance}.{name} ^ ({count}'d1 << (place % {count}));\n")
    };
    let arms: Vec<String> = sites.enumerate().map(arm).collect();
    format!(
        "  integer strikes = 0;
  reg [31:0] site = 1, place;
  task strike; begin
    site = site * 1664525 + 1013904223;
    place = site >> 7;
    strikes = strikes + 1;
    case ((site >> 14) % {})\n{}      default: ;
    endcase
  end endtask\n",
        arms.len().max(1),
        arms.concat()
    )
}

pub fn copies_in(instance: &str) -> [String; 3] {
    ["a", "b", "c"].map(|lane| format!("{instance}.copy_{lane}"))
}

/// Runs `t.v` beside its source in Icarus on random inputs, with an upset every `spacing` periods of its clocks.
/// Inputs with `clk` in their names are clocks. Returns whether every output agreed throughout.
pub fn survives(shell: &Shell, source: &str, top: &str, spacing: u64) -> bool {
    let hardened = shell.read("t.v");
    let header = hardened.split(&format!("module {top}_tmr ")).last().unwrap().split("\n);").next().unwrap();
    let ports = |kind: &str| -> Vec<Declared> {
        let lines = header.lines().filter(|line| !line.contains("votersmith_flag"));
        lines.filter_map(|line| line.split_once(kind)).map(|(_, rest)| declared(rest)).collect()
    };
    let (inputs, outputs) = (ports("input  wire "), ports("output wire "));
    let each = |ports: &[Declared], line: &dyn Fn(&str, i64) -> String| -> String {
        ports.iter().map(|(name, range)| line(name, range.map_or(0, |(low, high)| high - low))).collect()
    };
    let pins = |side: &str| {
        let all = each(&inputs, &|name, _| format!(".{name}({name}),"))
            + &each(&outputs, &|name, _| format!(".{name}({side}_{name}),"));
        all.trim_end_matches(',').to_owned()
    };
    let change = |name: &str, _| match name {
        _ if name.contains("clk") => String::new(),
        "rst" | "set" => format!("    {name} = turn < 2 || $random % 32 == 0; compare;\n"),
        "rst_n" => format!("    {name} = turn >= 2 && $random % 32 != 0; compare;\n"),
        _ => format!("    {name} = $random; compare;\n"),
    };
    let tick = |name: &str, _| match name.contains("clk") {
        true => format!("    repeat (2 + 2 * ($random & 1)) begin {name} = !{name}; compare; end\n"),
        false => String::new(),
    };
    let bench = format!(
        "module bench;\n  integer turn = 0;\n{}{}  {top} plain ({});\n  {top}_tmr tripled ({});\n{}
  task compare; #1 if (turn > 4) begin\n{}  end endtask
  initial begin #1 for (turn = 0; turn < 1500; turn = turn + 1) begin\n{}{}    if (turn > 8 && turn % {spacing} == 0) begin strike; compare; end
  end $display(\"AGREED\"); $finish; end\nendmodule\n",
        each(&inputs, &|name, high| format!("  reg [{high}:0] {name} = 0;\n")),
        each(&outputs, &|name, high| format!("  wire [{high}:0] plain_{name}, tripled_{name};\n")),
        pins("plain"),
        pins("tripled"),
        strike_task(&copies_in("tripled").each_ref().map(String::as_str), &registers(&hardened)),
        each(&outputs, &|name, _| format!("    if (plain_{name} !== tripled_{name} || ^plain_{name} === 1'bx) $finish;\n")),
        each(&inputs, &change),
        each(&inputs, &tick),
    );
    shell.write("bench.v", bench);
    shell.good(&format!("iverilog -g2012 -s bench {source} t.v bench.v && vvp -n a.out")).contains("AGREED")
}
