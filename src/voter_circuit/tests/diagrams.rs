//! The timing diagrams of the manual, run on the gates.

use crate::sim::{CsvStimulus, WordSimulator};
use crate::testing::circuit;
use crate::testing::simulators::Folder;
use crate::voter_circuit::{RunFiles, pins};

#[test]
fn every_timing_diagram_is_what_the_circuit_does() {
    let diagrams: Vec<&str> = include_str!("../../../docs/behaviour.md").split("```text\n").skip(1).collect();
    assert!(diagrams.len() >= 4);
    for diagram in diagrams {
        let mut lines = diagram.lines().take_while(|line| *line != "```");
        let circuit = circuit(lines.next().unwrap());
        let rows: Vec<Vec<String>> =
            lines.map(|line| line.replace('.', "0").split_whitespace().map(str::to_owned).collect()).collect();
        let row = |name: &str| rows.iter().find(|row| row[0] == name);

        let pins = pins(&circuit.spec);
        let columns: Vec<&str> = pins
            .driven
            .iter()
            .filter(|pin| pin.idle.is_none() || row(&pin.name).is_some())
            .map(|pin| pin.name.as_str())
            .collect();
        let line = |cycle: usize| {
            columns.iter().map(|name| format!("0x{},", row(name).map_or("0", |row| &row[cycle]))).collect::<String>()
                + "\n"
        };
        let folder = Folder::new();
        folder.write("in.csv", columns.join(",") + "\n" + &(1..rows[0].len()).map(line).collect::<String>());

        let mut cycle = 0;
        let compare = |simulator: &WordSimulator| {
            cycle += 1;
            for row in &rows[1..] {
                let value =
                    simulator.read(&row[0]).into_iter().rev().fold(0, |number, bit| 2 * number + u64::from(bit));
                assert_eq!(format!("{value:x}"), row[cycle], "{} in cycle {} of {diagram}", row[0], cycle - 1);
            }
        };
        circuit
            .run(&mut CsvStimulus::open(&folder.0.path().join("in.csv"), &pins).unwrap(), RunFiles::default(), compare)
            .unwrap();
    }
}
