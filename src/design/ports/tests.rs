//! Each design wires named parts of its inputs to an output, so the netlist shows where those parts lie.

use super::*;
use crate::design::{Design, Sources};
use crate::testing::simulators::Folder;

const VHDL: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
package kinds is
  type phase is (Idle, Run, Stop, 'x', Last);
  subtype early is phase range Idle to Run;
  type digit is range 0 to 9;
  subtype nibble is std_logic_vector(5 downto 2);
  type nibbles is array (natural range <>) of nibble;
  type inner is record flag : std_logic; level : integer range -3 to 4; end record;
  type inners is array (2 downto 1) of inner;
  type outer is record Ok : boolean; up : unsigned(0 to 1); part : inner; state : phase; end record;
  type grid is array (0 to 1, 3 downto 2) of std_logic;
  type per_phase is array (early) of bit;
  type rows is array (natural range <>) of std_logic_vector;
end;
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.kinds.all;
entity Top is
  generic (N : natural := 3);
  port (Lanes : nibbles(1 to N); r : outer; rs : inners; g : grid; p : per_phase; u : rows(1 downto 0)(N downto 1);
    e : early; d : digit; n1 : natural range 0 to N; v : std_logic_vector(N + 1 downto N); w : signed(1 to N);
    one : std_logic_vector(4 to 4); y : out std_logic_vector(0 to 8));
end;
architecture a of Top is begin
  y <= lanes(1)(3) & r.up(0) & r.part.flag & rs(2).flag & g(0, 2) & to_stdulogic(p(idle)) & u(1)(1) & v(N) & w(1);
end;";

const SYSTEM_VERILOG: &str = "package kinds;
  typedef enum logic [1:0] {A, B} mode_t;
  typedef logic [2:1] pair_t;
  typedef struct packed {logic signed_flag; pair_t [0:1] pairs; mode_t mode;} item_t;
  typedef struct {item_t item; bit last [2];} loose_t;
endpackage
module top import kinds::*; #(parameter N = 3, parameter type T = logic [N:1]) (
  input logic [N:1][0:1] a, input pair_t u [N], input logic d [2:1][2], input item_t [1:0] s, input loose_t l,
  input T t [1:2], input [4:4] one, input [1:N] up, output [0:7] y);
  assign y = {a[1][0], u[0][1], d[2][1], s[1].pairs[0][1], l.item.signed_flag, l.last[0], t[1][1], up[1]};
endmodule";

fn read(name: &str, text: &str) -> Design {
    let folder = Folder::new();
    folder.write(name, text);
    let (files, parameters) = (vec![folder.0.path().join(name)], vec!["N=2".into()]);
    Design::read(&Sources { files, parameters, ..Sources::default() }).unwrap()
}

/// Every bit and number with its path, from left to right.
fn leaves(path: String, shape: &Shape) -> Vec<(String, &Shape)> {
    match shape {
        Shape::Array(all) => all.iter().flat_map(|(index, shape)| leaves(format!("{path}[{index}]"), shape)).collect(),
        Shape::Record(all) => all.iter().flat_map(|(name, shape)| leaves(format!("{path}.{name}"), shape)).collect(),
        _ => vec![(path, shape)],
    }
}

fn all_leaves(design: &Design) -> Vec<(String, &Shape)> {
    design.ports.iter().flat_map(|port| leaves(port.name.clone(), &port.shape)).collect()
}

/// The input that each bit of `y` is wired to in the netlist, by the path that the shapes give it.
fn sources_of_y(design: &Design) -> String {
    let net = |shape: &Shape| {
        let (port, place) = &shape.bits()[0];
        design.schematic.logic.port(port).unwrap().bits[*place]
    };
    let (outputs, inputs): (Vec<_>, Vec<_>) = all_leaves(design).into_iter().partition(|leaf| leaf.0.starts_with("y["));
    let source =
        |output: &(String, &Shape)| inputs.iter().find(|input| net(input.1) == net(output.1)).unwrap().0.clone();
    outputs.iter().map(source).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_part_of_a_vhdl_port_is_found_in_the_netlist() {
    let design = read("top.vhd", VHDL);
    assert_eq!(sources_of_y(&design), "Lanes[1][3] r.up[0] r.part.flag rs[2].flag g[0][2] p[0] u[1][1] v[2] w[1]");
    let summary = |(path, shape): (String, &Shape)| match shape {
        Shape::Integer { bits, low, high } => Some(format!("{path}: {low} to {high} in {}", bits.len())),
        Shape::Enumeration { bits, literals } => Some(format!("{path}: {} in {}", literals.join(" "), bits.len())),
        _ => path.starts_with("one").then_some(path),
    };
    let mut numbers: Vec<String> = all_leaves(&design).into_iter().filter_map(summary).collect();
    numbers.sort();
    let expected = [
        "d: 0 to 9 in 4",
        "e: idle run in 1",
        "n1: 0 to 2 in 2",
        "one[4]",
        "r.ok: false true in 1",
        "r.part.level: -3 to 4 in 4",
        "r.state: idle run stop 'x' last in 3",
        "rs[1].level: -3 to 4 in 4",
        "rs[2].level: -3 to 4 in 4",
    ];
    assert_eq!(numbers, expected);
}

#[test]
fn every_part_of_a_system_verilog_port_is_found_in_the_netlist() {
    let design = read("top.sv", SYSTEM_VERILOG);
    let expected = "a[1][0] u[0][1] d[2][1] s[1].pairs[0][1] l.item.signed_flag l.last[0] t[1][1] up[1]";
    assert_eq!(sources_of_y(&design), expected);
    assert!(all_leaves(&design).iter().any(|leaf| leaf.0 == "one[4]"));
}

#[test]
fn a_type_that_two_packages_define_stays_flat() {
    let text = "package p is type t is array (0 to 1) of bit_vector(2 downto 0); end;
        package q is type t is array (0 to 2) of bit_vector(1 downto 0); end;
        entity top is generic (n : natural); port (a : work.p.t; b : work.q.t; y : out bit_vector(0 to 0)); end;
        architecture r of top is begin y(0) <= b(0)(0); end;";
    assert_eq!(sources_of_y(&read("top.vhd", text)), "b[4]");
}
