//! A design after synthesis: its cells, its replicas, and its gates again for a proof.

use std::collections::BTreeMap;

use serde::Serialize;

use super::flat::Flat;
use super::target::{Target, is_flip_flop, luts_in};
use crate::design::import::{Cell, Imported};
use crate::design::{TO_CELLS, Workspace};
use crate::error::{Result, refuse};
use crate::gates::Kind;
use crate::rtl::{Design, Item};

pub struct Mapped {
    pub cells: BTreeMap<String, u64>,
    pub luts: u64,
    pub flip_flops: u64,
    /// None for a user's design, whose replicas are not known.
    pub replicas: Option<Vec<Replica>>,
    pub imported: Imported,
}

/// One copy of a protected voter. One that was dissolved has no cells.
#[derive(Debug, Serialize)]
pub struct Replica {
    pub instance: String,
    pub is_distinct: bool,
    pub luts: u64,
    pub flip_flops: u64,
}

impl Mapped {
    /// `design` names the replicas to look for.
    pub fn new(workspace: &Workspace, target: Target, design: Option<&Design>) -> Result<Self> {
        let top = &workspace.top.name;
        // Look-up tables stay cells. Every other cell is replaced by its model.
        workspace.yosys(&format!(
            "{}; delete =A:blackbox =A:whitebox; write_json mapped.json; read_verilog -defer {}; \
             delete $abstract\\SB_LUT4 $abstract\\LUT?; hierarchy -top {top}; setattr -mod -unset whitebox =*; {TO_CELLS}; write_json gates.json",
            target.command(top),
            target.models(),
        ))?;
        let library = workspace.library("mapped.json")?;
        let flat = Flat::new(&library, library.top(Some(top))?.1);
        let count = |path: &str, weigh: fn(&Cell) -> u64| flat.cells_in(path).map(weigh).sum::<u64>();
        let size =
            |path: &str| (count(path, |cell| luts_in(&cell.kind)), count(path, |cell| is_flip_flop(&cell.kind).into()));
        let replica = |instance: &str| {
            let (luts, flip_flops) = size(instance);
            Replica {
                instance: instance.into(),
                is_distinct: flat.instances.iter().any(|own| own.path == instance),
                luts,
                flip_flops,
            }
        };
        let replicas = design.map(|design| {
            let kept = design.top().items().filter_map(|item| match item {
                Item::Instance(instance) if design.modules[instance.module].keep => Some(replica(&instance.name)),
                _ => None,
            });
            kept.collect()
        });
        let mut cells = BTreeMap::new();
        flat.cells_in("").for_each(|cell| *cells.entry(cell.kind.clone()).or_default() += 1);
        let imported = workspace.elaborate_file("gates.json", Some(top))?.single_clock()?;
        if let Some(defect) = imported.defects.first() {
            refuse!("after synthesis, {defect}");
        }
        let (luts, flip_flops) = size("");
        Ok(Self { cells, luts, flip_flops, replicas, imported })
    }

    /// Look-up tables on the longest path.
    pub fn depth(&self) -> u32 {
        self.imported.netlist.depth(|kind| matches!(kind, Kind::Lut(_)))
    }

    pub fn is_redundancy_intact(&self) -> Option<bool> {
        self.replicas.as_ref().map(|replicas| replicas.iter().all(|replica| replica.is_distinct))
    }
}
