//! Finds the replicas in a design that synthesis merges.
//!
//! When Yosys merges two cells it keeps the names of both outputs, on one net. So signals that are
//! apart in the source and share a net afterwards were merged. Mapping to look-up tables drops some
//! names, so the design is looked at both before that and at the end.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use serde_json::Value;

use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::design::import::{Bit, Named, is_from_ghdl};
use crate::error::Result;
use crate::synth::{Flat, Instance, Target, Wire, below};

#[derive(Debug, Serialize)]
pub struct Merge {
    /// `register` or `instance`.
    pub kind: &'static str,
    pub members: Vec<Member>,
    /// The bits of each member that became one.
    pub bits: usize,
    /// The instances' module.
    pub module: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Member {
    pub name: String,
    /// `file:line`.
    pub source: String,
}

/// A signal's full name, and the index of one of its bits.
type BitName = (String, i64);

struct Audit<'a> {
    workspace: &'a Workspace,
    source: Flat<'a>,
    /// For each net of the source, the net that it ended on, at each look.
    fates: Vec<FxHashMap<Wire, Wire>>,
}

pub fn audit(workspace: &Workspace, target: Target) -> Result<Vec<Merge>> {
    let (top, cut) = (&workspace.top.name, target.after_coarse());
    let (synth, look) = (target.command(top), "design -push-copy; delete =A:blackbox =A:whitebox; write_json");
    workspace.yosys(&format!(
        "design -push-copy; proc -noopt; insbuf; write_json source.json; design -pop; \
         {synth} -run :{cut}; {look} coarse.json; design -pop; {synth} -run {cut}:; {look} final.json; design -pop"
    ))?;
    let library = workspace.library("source.json")?;
    let mut audit = Audit { workspace, source: Flat::new(&library, library.top(Some(top))?.1), fates: Vec::new() };
    for file in ["coarse.json", "final.json"] {
        let later = workspace.library(file)?;
        let nets: FxHashMap<BitName, Wire> = named_bits(&Flat::new(&later, later.top(Some(top))?.1)).collect();
        audit.fates.push(named_bits(&audit.source).filter_map(|(name, net)| Some((net, *nets.get(&name)?))).collect());
    }
    Ok(audit.instances().into_iter().chain(audit.registers()).collect())
}

fn named_bits<'a>(flat: &'a Flat) -> impl Iterator<Item = (BitName, Wire)> + 'a {
    flat.instances.iter().enumerate().flat_map(move |(index, Instance { path, module, .. })| {
        let visible = module.netnames.iter().filter(|(_, signal)| signal.hide_name == 0);
        visible.flat_map(move |(name, signal)| {
            (0..signal.bits.len())
                .map(move |place| ((below(path, name), signal.index(place)), flat.net((index, signal.bits[place]))))
        })
    })
}

impl Audit<'_> {
    /// The sets of items whose nets are apart in the source and become one.
    fn merged<T: Clone + Eq + std::hash::Hash>(&self, items: &[(T, Wire)]) -> Vec<Vec<T>> {
        let mut leaders: Vec<usize> = (0..items.len()).collect();
        for fates in &self.fates {
            let mut firsts: FxHashMap<Wire, usize> = FxHashMap::default();
            for (index, (_, net)) in items.iter().enumerate() {
                let Some(&fate) = fates.get(net).filter(|fate| matches!(fate.1, Bit::Local(_))) else { continue };
                let first = *firsts.entry(fate).or_insert(index);
                leaders[index] = leaders[leaders[index].min(first)];
            }
        }
        let mut sets: IndexMap<usize, Vec<&(T, Wire)>> = IndexMap::new();
        leaders.iter().zip(items).for_each(|(&leader, item)| sets.entry(leader).or_default().push(item));
        let were_apart = |set: &Vec<&(T, Wire)>| set.iter().any(|item| item.1 != set[0].1);
        sets.into_values().filter(were_apart).map(|set| set.into_iter().map(|item| item.0.clone()).collect()).collect()
    }

    fn registers(&self) -> Vec<Merge> {
        let mut stored = Vec::new();
        for (index, Instance { path, module, .. }) in self.source.instances.iter().enumerate() {
            let mut homes: FxHashMap<Bit, (&String, &Named, usize)> = FxHashMap::default();
            let mut by_net: FxHashMap<Wire, (&String, &Named, usize)> = FxHashMap::default();
            for (name, signal) in
                module.netnames.iter().filter(|(name, signal)| signal.hide_name == 0 && !is_from_ghdl(name))
            {
                for (place, &bit) in signal.bits.iter().enumerate() {
                    homes.insert(bit, (name, signal, place));
                    let other = by_net.entry(self.source.net((index, bit))).or_insert((name, signal, place));
                    *other = if module.ports.contains_key(other.0) { (name, signal, place) } else { *other };
                }
            }
            let flops = module.cells.values().filter(|cell| cell.kind.starts_with('$') && cell.kind.contains("dff"));
            for &bit in flops.filter_map(|cell| cell.connections.get("Q")).flatten() {
                let net = self.source.net((index, bit));
                let Some(&(name, signal, place)) = homes.get(&bit).or(by_net.get(&net)) else { continue };
                stored.push((
                    (self.member(below(path, name), name, signal.attributes.get("src")), signal.index(place)),
                    net,
                ));
            }
        }
        let mut merges: IndexMap<Vec<Member>, usize> = IndexMap::new();
        for mut set in self.merged(&stored) {
            set.sort_by(|a, b| (&a.0.name, a.1).cmp(&(&b.0.name, b.1)));
            // Copies may also be bits of one register.
            let shares_a_name = set.windows(2).any(|two| two[0].0 == two[1].0);
            let member = |(member, index): (Member, i64)| {
                if shares_a_name { Member { name: format!("{}[{index}]", member.name), ..member } } else { member }
            };
            *merges.entry(set.into_iter().map(member).collect()).or_default() += 1;
        }
        merges.into_iter().map(|(members, bits)| Merge { kind: "register", members, bits, module: None }).collect()
    }

    /// Replicas are instances of one module that end up with the same inputs.
    fn instances(&self) -> Vec<Merge> {
        let mut families: IndexMap<(&str, Vec<String>), Vec<usize>> = IndexMap::new();
        for (index, instance) in self.source.instances.iter().enumerate() {
            let fate = |net: Wire| {
                self.fates[0].get(&net).map_or_else(|| format!("source {net:?}"), |fate| format!("{fate:?}"))
            };
            let mut inputs: Vec<String> = self.source.input_nets(index).map(fate).collect();
            inputs.sort();
            instance
                .cell
                .into_iter()
                .for_each(|cell| families.entry((&cell.kind, std::mem::take(&mut inputs))).or_default().push(index));
        }
        let mut merges = Vec::new();
        for ((kind, _), family) in families.into_iter().filter(|(_, family)| family.len() > 1) {
            let module = self.source.instances[family[0]].module;
            let inputs: FxHashSet<Wire> = family.iter().flat_map(|&index| self.source.input_nets(index)).collect();
            let (mut members, mut nets) = (IndexSet::new(), FxHashSet::default());
            for &bit in module.netnames.values().flat_map(|signal| &signal.bits) {
                let copies: Vec<(usize, Wire)> = family
                    .iter()
                    .map(|&index| (index, self.source.net((index, bit))))
                    .filter(|copy| !inputs.contains(&copy.1))
                    .collect();
                for set in self.merged(&copies) {
                    nets.insert(copies[0].1);
                    members.extend(set);
                }
            }
            let member = |index: usize| {
                let Instance { path, cell, .. } = &self.source.instances[index];
                self.member(
                    path.clone(),
                    path.rsplit('.').next().unwrap_or_default(),
                    cell.and_then(|cell| cell.attributes.get("src")),
                )
            };
            let name = module
                .attributes
                .get("hdlname")
                .and_then(Value::as_str)
                .unwrap_or_else(|| kind.split('\\').nth(1).unwrap_or(kind));
            let merge = Merge {
                kind: "instance",
                members: members.into_iter().map(member).collect(),
                bits: nets.len(),
                module: Some(name.trim_start_matches('\\').into()),
            };
            merges.extend((merge.bits > 0).then_some(merge));
        }
        merges
    }

    fn member(&self, name: String, own_name: &str, span: Option<&Value>) -> Member {
        let source = match self.workspace.language {
            // Yosys only knows the lines of GHDL's output.
            Hdl::Vhdl => self.workspace.declaration_of(own_name).unwrap_or_default(),
            Hdl::Verilog => {
                let (file, position) = span
                    .and_then(Value::as_str)
                    .and_then(|span| span.split('|').next()?.rsplit_once(':'))
                    .unwrap_or_default();
                format!("{}:{}", self.workspace.in_users_terms(file), position.split('.').next().unwrap_or_default())
            }
        };
        Member { name, source }
    }
}
