use std::collections::BTreeMap;

use serde_json::Value;

use crate::design::header::Hdl;
use crate::design::import::Library;
use crate::design::{Sources, Workspace};

const DESIGN: &str = "entity cell is port (clk, d : bit;
  q : out bit); end;
architecture r of cell is begin
  q <= d when rising_edge(clk); end;
entity top is port (clk, d : bit; y : out bit); end;
architecture r of top is
  signal n1_q, a, b : bit;
  attribute keep_hierarchy : string; attribute keep_hierarchy of kept : label is \"yes\";
begin
  n1_q <= d when rising_edge(clk);
  kept : entity work.cell port map (clk, n1_q, a);
  not_kept : entity work.cell port map (clk, n1_q, b);
  y <= a and b; end;";

fn read(workspace: &Workspace) -> Library {
    workspace.yosys("proc -noopt; insbuf; techmap; write_json gates.json").unwrap();
    workspace.library("gates.json").unwrap()
}

fn line(attributes: &BTreeMap<String, Value>) -> &str {
    attributes["src"].as_str().unwrap()
}

#[test]
fn vhdl_keeps_its_names_lines_and_attributes() {
    let library = read(&Workspace::of_text(Hdl::Vhdl, "top", DESIGN.replace("n1_q", "n99_q"), None).unwrap());
    let (top, cell) = (&library.modules["top"], &library.modules["cell"]);
    for (module, name, declared, stored) in
        [(top, "n99_q", "top.vhd:7", "top.vhd:10"), (cell, "q", "top.vhd:2", "top.vhd:4")]
    {
        let flop = module.cells.values().find(|cell| cell.kind == "$_DFF_P_").unwrap();
        let holds =
            module.netnames.iter().filter(|(_, named)| named.hide_name == 0 && named.bits == flop.connections["Q"]);
        assert_eq!(holds.map(|(name, _)| name).collect::<Vec<_>>(), [name]);
        assert_eq!((line(&module.netnames[name].attributes), line(&flop.attributes)), (declared, stored));
    }
    assert_eq!((line(&top.attributes), line(&top.cells["kept"].attributes)), ("top.vhd:5", "top.vhd:11"));
    assert_eq!(
        ["kept", "not_kept"].map(|name| top.cells[name].attributes.contains_key("keep_hierarchy")),
        [true, false]
    );
}

#[test]
fn unconstrained_ports_take_the_width_that_is_given() {
    let files = vec![concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/designs/open_width.vhd").into()];
    let mut sources = Sources { files, ..Sources::default() };
    assert!(Workspace::new(&sources).unwrap().yosys("").unwrap_err().to_string().contains("--width"));
    sources.open_width = Some(5);
    assert_eq!(read(&Workspace::new(&sources).unwrap()).modules["open_width"].ports["y"].bits.len(), 5);
}
