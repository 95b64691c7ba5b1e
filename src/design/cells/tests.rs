//! Each model beside Yosys's simulation model of the same cell, which runs in Icarus Verilog.

use fastrand::Rng;

use super::*;
use crate::design::Sources;
use crate::sim::Levels;
use crate::testing::simulators::Folder;

const STEPS: usize = 900;
/// The first two start low and the last high, so that none starts with its active edge.
const CLOCKS: [&str; 3] = ["clk", "clk2", "clkn"];
const DATA_BITS: usize = 64;

/// A row of a table is `TYPE PARAMETER=VALUE.. | INPUT.. | OUTPUT..`. A pin is `NAME`, `NAME:WIDTH` or
/// `NAME=NET`, and `@` before a pin draws its bits from few inputs, so that addresses recur. `?8` is 8 random bits.
fn instance(row: &str, rng: &mut Rng, owners: &mut Vec<String>) -> String {
    let parts: Vec<Vec<&str>> = row.split('|').map(|part| part.split_whitespace().collect()).collect();
    let (number, first) = (owners.len(), rng.usize(..DATA_BITS));
    let parameter = |text: &&str| {
        let (name, value) = text.split_once('=').unwrap();
        let random = |width: &str| {
            format!("{width}'b{}", (0..width.parse().unwrap()).map(|_: usize| rng.digit(2)).collect::<String>())
        };
        format!(".{name}({})", value.strip_prefix('?').map_or(value.into(), random))
    };
    let parameters: Vec<String> = parts[0][1..].iter().map(parameter).collect();
    let sized = |pin: &'_ str| {
        pin.split_once(':').map_or((pin.to_string(), 1), |(name, width)| (name.into(), width.parse().unwrap()))
    };
    let (mut pins, mut next) = (Vec::new(), first);
    for pin in &parts[1] {
        if let Some((name, net)) = pin.split_once('=') {
            pins.push(format!(".{name}({net})"));
            continue;
        }
        let (name, width) = sized(pin.trim_start_matches('@'));
        let distinct = if pin.starts_with('@') { 3 } else { width };
        let bits: Vec<String> =
            (0..width).map(|place| format!("i[{}]", (next + place % distinct) % DATA_BITS)).collect();
        next += distinct;
        pins.push(format!(".{name}({{{}}})", bits.join(", ")));
    }
    for (name, width) in parts[2].iter().map(|pin| sized(pin)) {
        pins.push(format!(".{name}(o[{} +: {width}])", owners.len()));
        owners.extend(vec![format!("{name} of {row}"); width]);
    }
    let parameters = if parameters.is_empty() { String::new() } else { format!("#({})", parameters.join(", ")) };
    format!("  {} {parameters} u{number} ({});\n", parts[0][0], pins.join(", "))
}

/// The pins that differ. `plant` changes the netlist that our models are given.
fn differing(family: Family, table: &str, plant: [&str; 2]) -> Vec<String> {
    let (folder, mut rng, mut owners) = (Folder::new(), Rng::with_seed(1), Vec::new());
    let rows = table.lines().map(str::trim).filter(|row| !row.is_empty() && !row.starts_with('#'));
    let cells: String = rows.map(|row| instance(row, &mut rng, &mut owners)).collect();
    let (clocks, top) = (CLOCKS.join(", "), owners.len() - 1);
    let netlist =
        format!("module cells (input {clocks}, input [{DATA_BITS}-1:0] i, output [{top}:0] o);\n{cells}endmodule\n");
    folder.write("cells.v", &netlist);
    folder.write("ours.v", netlist.replace(plant[0], plant[1]));

    let mut steps = vec![[vec![false, false, true], vec![false; DATA_BITS]].concat()];
    for step in 1..STEPS {
        let mut levels = steps[step - 1].clone();
        match step % 3 {
            0 => levels[CLOCKS.len()..].fill_with(|| rng.bool()),
            _ => levels[[0, 0, 1, 2][rng.usize(..4)]] ^= true,
        }
        steps.push(levels);
    }
    let line = |levels: &Vec<bool>| {
        let digits: String = levels.iter().rev().map(|&level| if level { '1' } else { '0' }).collect();
        format!("    s = 'b{digits}; #1 $display(\"%b\", o);\n")
    };
    let (lines, width) = (steps.iter().map(line).collect::<String>(), steps[0].len());
    folder.write(
        "bench.v",
        format!("module bench;\n  reg [{width}-1:0] s;\n  wire [{top}:0] o;\n  cells u (s[0], s[1], s[2], s[{width}-1:3], o);\n  initial begin\n{lines}  end\nendmodule\n"),
    );
    let share =
        which::which("yosys").unwrap().canonicalize().unwrap().with_file_name("../share/yosys").join(family.name);
    let share = share.display();
    let compiled = folder.run(&format!(
        "iverilog -g2012 -DNO_ICE40_DEFAULT_ASSIGNMENTS -I {share} -s bench -o run bench.v cells.v {share}/cells_sim.v"
    ));
    assert!(compiled.succeeded, "{}", compiled.output);
    let simulated = folder.run("vvp -n run").output;
    assert_eq!(simulated.lines().count(), STEPS, "{simulated}");

    let netlist =
        read_netlist(&Sources { files: vec![folder.0.path().join("ours.v")], ..Sources::default() }, family).unwrap();
    let schematic = netlist.sound_schematic().unwrap();
    let (mut ours, mut seen, mut wrong) = (Levels::new(schematic, None), vec![[false; 2]; owners.len()], Vec::new());
    for (levels, theirs) in steps.iter().zip(simulated.lines()) {
        let inputs = schematic.logic.inputs.iter().flat_map(|bus| &bus.bits);
        inputs.zip(levels).for_each(|(&net, &level)| ours.set(net, Some(level)));
        ours.settle();
        for (place, digit) in theirs.chars().rev().enumerate() {
            let Some(level) = digit.to_digit(2) else { continue };
            seen[place][level as usize] = true;
            if ours.get(schematic.logic.outputs[0].bits[place]) != Some(level == 1) && !wrong.contains(&owners[place]) {
                wrong.push(owners[place].clone());
            }
        }
    }
    for owner in &owners {
        assert!(
            owners.iter().zip(&seen).any(|(own, seen)| own == owner && *seen == [true; 2]),
            "{owner} never changed"
        );
    }
    wrong
}

#[track_caller]
fn agree(family: Family, table: &str) {
    assert_eq!(differing(family, table, [""; 2]), [""; 0]);
}

#[test]
fn ice40_cells_are_as_yosys_simulates_them() {
    agree(ICE40, include_str!("../../../tests/cases/netlists/ice40.cells"));
}

#[test]
fn ecp5_cells_are_as_yosys_simulates_them() {
    agree(ECP5, include_str!("../../../tests/cases/netlists/ecp5.cells"));
}

#[test]
fn xilinx_cells_are_as_yosys_simulates_them() {
    agree(XILINX, include_str!("../../../tests/cases/netlists/xilinx.cells"));
}

#[test]
fn gowin_cells_are_as_yosys_simulates_them() {
    agree(GOWIN, include_str!("../../../tests/cases/netlists/gowin.cells"));
}

#[test]
fn a_model_with_the_wrong_kind_of_reset_is_caught() {
    let table = "SB_DFFESR | C=clk E R D | Q \n SB_DFFE | C=clk E D | Q";
    assert_eq!(differing(ICE40, table, ["SB_DFFESR", "SB_DFFER"]), ["Q of SB_DFFESR | C=clk E R D | Q"]);
}
