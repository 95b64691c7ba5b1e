//! Puts a family's models in the place of its cells.

use std::collections::BTreeMap;

use super::builder::{Builder, ZERO};
use super::family::Family;
use super::lattice::global_reset_pin;
use super::model::Model;
use super::names::name_flip_flops;
use super::nets::{Nets, assignment};
use super::primitives::makes_clocks;
use crate::design::import::{Bit, Cell, Elaborated, Library, Module, source_in};
use crate::error::{Error, Result, refuse, shown};

const MOST_TYPES_LISTED: usize = 8;
const WAY_OUT: &str = "Check the family. A further file can declare such a cell as a module marked (* blackbox *), and what it stores is then not judged. With --cells, it can also describe what the cell does";

impl Family {
    /// `top` is flat. A cell with no model stays a black box if it makes clocks, or if the user's files mark it as one.
    /// `marked` names such modules where Yosys has put its own declarations in their place.
    pub fn elaborate(self, library: Library, top: &str, marked: &[&str]) -> Result<Elaborated> {
        self.modelled(library, top, marked)?.elaborate(Some(top))
    }

    fn modelled(self, mut library: Library, top: &str, marked: &[&str]) -> Result<Library> {
        library.top(Some(top))?;
        let mut module = library.modules.swap_remove(top).unwrap_or_default();
        library.modules.retain(|name, module| {
            let is_marked = !source_in(&module.attributes).is_empty() || marked.contains(&name.as_str());
            module.is_box() && (is_marked || makes_clocks(name))
        });
        let (nets, next_net) = (Nets::new(&module), highest_net(&module) + 1);
        let cells = std::mem::take(&mut module.cells);
        let mut builder = Builder::new(module, next_net);
        let reset_pin = cells.values().find_map(global_reset_pin);
        let global_reset = reset_pin.map_or(ZERO, |pin| builder.not(nets.source(pin)));
        let (mut unknown, mut flip_flops) = (BTreeMap::<String, Vec<String>>::new(), Vec::new());
        for (name, cell) in cells {
            if let Some([source, target]) = assignment(&cell) {
                builder.connect(source, target);
                continue;
            }
            let place = cell.attributes.get_key_value("src").map(|(key, place)| (key.clone(), place.clone()));
            builder.owner = (name.clone(), place.into_iter().collect());
            let (before, is_box) = (builder.extent(), library.modules.contains_key(&cell.kind));
            let mut model = Model::new(&mut builder, &nets, &cell, global_reset);
            let (is_known, stored) = ((self.model)(&mut model).is_some(), model.stored);
            match is_known.then(|| model.flaw()) {
                Some(None) => flip_flops.extend(stored.map(|bits| (name, cell.kind, builder.owner.1.clone(), bits))),
                _ if is_box || cell.kind.starts_with('$') => {
                    builder.cut_back(before);
                    builder.module.cells.insert(name, cell);
                }
                Some(Some(flaw)) => refuse!("the {} {} {flaw}\n{WAY_OUT}", shown(&cell.kind), described(&name, &cell)),
                None => unknown.entry(shown(&cell.kind)).or_default().push(described(&name, &cell)),
            }
        }
        if !unknown.is_empty() {
            return Err(self.without_models(&unknown));
        }
        name_flip_flops(&mut builder.module, flip_flops);
        library.modules.insert(top.into(), builder.module);
        Ok(library)
    }

    fn without_models(self, unknown: &BTreeMap<String, Vec<String>>) -> Error {
        let line = |(kind, cells): (&String, &Vec<String>)| match cells.len() {
            1 => format!("\n  {kind}: {}", cells[0]),
            count => format!("\n  {kind}: {} and {} more", cells[0], count - 1),
        };
        let mut lines: String = unknown.iter().take(MOST_TYPES_LISTED).map(line).collect();
        if unknown.len() > MOST_TYPES_LISTED {
            lines += &format!("\n  and {} more types", unknown.len() - MOST_TYPES_LISTED);
        }
        Error::new(format!("the netlist has cells with no model in the family {}:{lines}\n{WAY_OUT}", self.name))
    }
}

fn described(name: &str, cell: &Cell) -> String {
    match source_in(&cell.attributes).as_str() {
        "" => format!("`{}`", shown(name)),
        place => format!("`{}` ({place})", shown(name)),
    }
}

fn highest_net(module: &Module) -> u64 {
    let named = module.netnames.values().chain(module.ports.values()).map(|named| &named.bits);
    let bits = named.chain(module.cells.values().flat_map(|cell| cell.connections.values())).flatten();
    bits.filter_map(|&bit| if let Bit::Local(number) = bit { Some(number) } else { None }).max().unwrap_or(0)
}
