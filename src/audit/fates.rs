//! What became of each signal in synthesis.
//!
//! When Yosys merges two cells it keeps the names of both outputs, on one net. Mapping to look-up
//! tables drops some names, so the design is looked at both before that and at the end.

use rustc_hash::FxHashMap;

use super::item::{Item, Part};
use crate::design::Workspace;
use crate::design::import::Bit;
use crate::error::Result;
use crate::synth::{Flat, Target, Wire, below};

/// Equal bits of one bitwise operation merge here, while they still have their names.
const TO_SINGLE_GATES: &str =
    "simplemap t:$and t:$or t:$xor t:$not t:$mux; opt_merge t:$_AND_ t:$_OR_ t:$_XOR_ t:$_NOT_ t:$_MUX_";

pub struct Fates {
    /// At each look, the net of each bit that has a name.
    looks: Vec<FxHashMap<String, Wire>>,
    /// The cells at the end that have a number after a dot, as the RAM cell `file.0.0` of the memory `file` has.
    numbered_cells: Vec<String>,
    /// The instances that are still there at the end.
    pub kept: Vec<String>,
}

impl Fates {
    pub fn new(workspace: &Workspace, target: Target) -> Result<Self> {
        let (top, cut) = (&workspace.top.name, target.after_coarse());
        let (synth, look) = (target.command(top), "delete =A:blackbox =A:whitebox; write_json");
        workspace.yosys(&format!(
            "{synth} -run :{cut}; design -push-copy; {TO_SINGLE_GATES}; {look} coarse.json; design -pop; {synth} -run {cut}:; design -push-copy; {look} final.json; design -pop"
        ))?;
        let mut fates = Self { looks: Vec::new(), numbered_cells: Vec::new(), kept: Vec::new() };
        for file in ["coarse.json", "final.json"] {
            let library = workspace.library(file)?;
            let flat = Flat::new(&library, library.top(Some(top))?.1);
            fates.kept = flat.instances.iter().map(|instance| instance.path.clone()).collect();
            fates.looks.push(named_bits(&flat));
            let cells =
                flat.instances.iter().flat_map(|own| own.module.cells.keys().map(|cell| below(&own.path, cell)));
            fates.numbered_cells = cells.filter(|cell| cell.contains(".0")).collect();
        }
        Ok(fates)
    }

    /// The parts of a class that share a net at either look.
    pub fn merged(&self, class: &[Item]) -> Vec<Vec<Item>> {
        let mut leaders: Vec<usize> = (0..class.len()).collect();
        for look in &self.looks {
            let mut firsts: FxHashMap<Wire, usize> = FxHashMap::default();
            for (index, item) in class.iter().enumerate() {
                for &net in names_of(item).iter().filter_map(|name| look.get(name)) {
                    let [a, b] = [leaders[index], leaders[*firsts.entry(net).or_insert(index)]];
                    leaders.iter_mut().filter(|leader| **leader == a.max(b)).for_each(|leader| *leader = a.min(b));
                }
            }
        }
        parts(class, leaders.into_iter().map(Some))
    }

    /// The bits of one vector are built alike. If a look has them apart, they read separate pins of a kept module.
    pub fn is_one_vector_on_separate_pins(&self, set: &[Item]) -> bool {
        !self.kept.is_empty() && set.iter().all(|item| item.origin == set[0].origin && self.is_ever_seen(item))
    }

    fn is_ever_seen(&self, item: &Item) -> bool {
        self.looks.iter().any(|look| look.contains_key(&item.to_string()))
    }

    /// As RAM cells, or as flip-flops. A newer Yosys drops the names of words that it has merged into another memory's.
    fn is_memory_built(&self, item: &Item) -> bool {
        let start = format!("{item}.0");
        self.numbered_cells.iter().any(|cell| cell.starts_with(&start))
            || names_of(item).iter().any(|name| self.looks.iter().any(|look| look.contains_key(name)))
    }

    /// Copies that cannot be followed by name, in sets that no kept boundary runs through. Synthesis
    /// builds one function only once there.
    pub fn unseen_and_unseparated(&self, class: &[Item]) -> Vec<Vec<Item>> {
        let is_seen = |item: &Item| match item.part {
            Part::Memory { .. } => self.is_memory_built(item),
            Part::Logic(_) => self.looks.last().is_some_and(|look| look.contains_key(&item.to_string())),
            Part::FlipFlop | Part::Latch => self.is_ever_seen(item),
        };
        if class.iter().all(is_seen) {
            return Vec::new();
        }
        let merged = self.merged(class);
        let is_reported = |item: &Item| merged.iter().flatten().any(|other| other == item);
        let unit = |item: &Item| self.kept.iter().filter(|path| item.is_inside(path)).max_by_key(|path| path.len());
        parts(class, class.iter().map(|item| (!is_reported(item)).then(|| unit(item))))
    }
}

/// The members that have the same key, where there are two or more.
fn parts<K: std::hash::Hash + Eq>(class: &[Item], keys: impl Iterator<Item = Option<K>>) -> Vec<Vec<Item>> {
    super::copies::with_equal_keys(keys.zip(class).filter_map(|(key, item)| Some((key?, item.clone()))))
}

/// A memory that becomes flip-flops has a signal for each word.
fn names_of(item: &Item) -> Vec<String> {
    let Part::Memory { first, words, width } = item.part else { return vec![item.to_string()] };
    let word = |word: u64| (0..width).map(move |bit| format!("{item}[{word}][{bit}]"));
    (first..).take(words.min(4096)).flat_map(word).collect()
}

fn named_bits(flat: &Flat) -> FxHashMap<String, Wire> {
    let mut nets = FxHashMap::default();
    for (index, instance) in flat.instances.iter().enumerate() {
        for (name, signal) in instance.module.netnames.iter().filter(|(_, signal)| signal.hide_name == 0) {
            let name = below(&instance.path, name);
            for (place, &bit) in signal.bits.iter().enumerate() {
                let net = flat.net((index, bit));
                if matches!(net.1, Bit::Local(_)) {
                    nets.insert(format!("{name}[{}]", signal.index(place)), net);
                    nets.extend((signal.bits.len() == 1).then(|| (name.clone(), net)));
                }
            }
        }
    }
    nets
}
