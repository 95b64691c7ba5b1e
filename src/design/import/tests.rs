use fastrand::Rng;

use super::*;
use crate::sim::Simulator;

const AAG: &str = "aag 7 3 0 1 4\n2\n4\n6\n15\n8 2 4\n10 3 5\n12 11 6\n14 9 13\ni0 a[0]\ni1 a[1]\ni2 a[2]\no0 y\n";
const AIG: &[u8] = b"aig 7 3 0 1 4\n15\n\x04\x02\x05\x02\x01\x05\x01\x04";
const BLIF: &str = ".model top\n.inputs a b \\\n c\n.outputs y\n.subckt half p=a q=b r=t\n.names a b c t y\n---1 1\n1-1- 1\n-11- 1\n.end\n\
    .model half\n.inputs p q\n.outputs r\n.names p q r # by its zeros\n0- 0\n-0 0\n.end\n";
const JSON: &str = r#"{"modules": {"m": {"ports": {"a": {"direction": "input", "bits": [2, 3, 4]}, "y": {"direction": "output", "bits": [6]}},
    "cells": {"x": {"type": "$_XOR_", "connections": {"A": [2], "B": [3], "Y": [5]}},
    "l": {"type": "$lut", "parameters": {"LUT": "11100100"}, "connections": {"A": [5, 2, 4], "Y": [6]}}}}}}"#;

fn parse(format: Format, bytes: &[u8]) -> Result<Imported> {
    let text = String::from_utf8_lossy(bytes);
    match format {
        Format::Aiger => aiger::read(bytes, "m")?.resolve()?.single_clock(),
        Format::Blif => blif::read(&text)?.elaborate(None)?.single_clock(),
        Format::Json => Library::from_json(&text)?.elaborate(None)?.single_clock(),
    }
}

fn samples() -> [(Format, &'static [u8]); 4] {
    [
        (Format::Aiger, AAG.as_bytes()),
        (Format::Aiger, AIG),
        (Format::Blif, BLIF.as_bytes()),
        (Format::Json, JSON.as_bytes()),
    ]
}

fn blif_defects(body: &str) -> Vec<String> {
    let text = format!(".model m\n.inputs a b\n.outputs y\n{body}\n.end\n");
    parse(Format::Blif, text.as_bytes())
        .unwrap()
        .defects
        .iter()
        .map(|defect| format!("{:?} {}", defect.kind, defect.signal))
        .collect()
}

#[test]
fn every_format_gives_the_majority_of_three() {
    for (format, bytes) in samples() {
        let netlist = parse(format, bytes).unwrap().netlist;
        let mut simulator = Simulator::new(&netlist);
        netlist.input_nets().zip([0xaa, 0xcc, 0xf0]).for_each(|(net, lanes)| simulator.set(net, lanes));
        simulator.settle();
        assert_eq!(simulator.get(netlist.outputs[0].bits[0]) & 0xff, 0xe8, "{format:?}");
    }
}

#[test]
fn miswiring_is_named_where_an_output_depends_on_it() {
    assert_eq!(blif_defects(""), ["Undriven y"]);
    assert_eq!(blif_defects(".names a t y\n11 1"), ["Undriven t"]);
    assert_eq!(blif_defects(".conn $undef y"), ["Undriven y"]);
    assert_eq!(blif_defects(".conn a y\n.conn b y"), ["MultiplyDriven y"]);
    assert_eq!(blif_defects(".names a t y\n11 1\n.names y t\n0 1"), ["Loop t"]);
    assert_eq!(blif_defects(".latch a y ah b 0"), ["Latch y"]);
    assert_eq!(blif_defects(".conn a y\n.latch a unread ah b 0"), [""; 0]);
}

#[test]
fn sizes_that_a_file_only_claims_are_refused() {
    let mut bomb: String =
        (0..40).map(|level| format!(".model m{level}\n.subckt m{0}\n.subckt m{0}\n.end\n", level + 1)).collect();
    bomb += ".model m40\n.end\n";
    let cases = [
        (Format::Aiger, "aig 4000000000 1 0 1 3999999999\n2\n", "larger than the limit"),
        (Format::Aiger, "aig 9000000 1 0 1 8999999\n2\n", "cut short"),
        (Format::Aiger, "aig 4000000 4000000 0 0 0\n", "cut short"),
        (Format::Blif, &bomb, "larger than the limit"),
        (Format::Blif, ".model m\n.subckt m\n.end\n", "contains itself"),
    ];
    for (format, text, message) in cases {
        assert!(parse(format, text.as_bytes()).unwrap_err().to_string().contains(message), "{text}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for (format, bytes) in &samples()[1..] {
        (0..bytes.len() - 1)
            .for_each(|length| assert!(parse(*format, &bytes[..length]).is_err(), "{format:?} {length}"));
    }
}

#[test]
fn fuzzed_files_are_read_or_refused_without_a_panic() {
    let mut rng = Rng::with_seed(6);
    for (format, bytes) in samples() {
        let read = (0..20_000).filter(|_| parse(format, &crate::testing::mangled(bytes, &mut rng)).is_ok()).count();
        assert!((20..19_000).contains(&read), "{format:?}: {read}");
    }
}
