//! A design's hierarchy walked once: every instance, and which of their wires are one net.

use rustc_hash::FxHashMap;

use crate::design::import::{Bit, Cell, Library, Module};

pub struct Instance<'a> {
    /// Names below the top, joined by dots.
    pub path: String,
    pub module: &'a Module,
}

pub struct Flat<'a> {
    pub library: &'a Library,
    pub instances: Vec<Instance<'a>>,
    /// Each wire that is joined to another, as its instance and bit.
    joined: FxHashMap<Wire, Wire>,
}

pub type Wire = (usize, Bit);

impl<'a> Flat<'a> {
    pub fn new(library: &'a Library, top: &'a Module) -> Self {
        let mut flat = Self {
            library,
            instances: vec![Instance { path: String::new(), module: top }],
            joined: FxHashMap::default(),
        };
        let mut next = 0;
        while let Some(&Instance { module, .. }) = flat.instances.get(next) {
            for (name, cell) in &module.cells {
                if let (Some(from), Some(to), "$_BUF_") =
                    (cell.connections.get("A"), cell.connections.get("Y"), cell.kind.as_str())
                {
                    from.iter().zip(to).for_each(|(&from, &to)| flat.join((next, to), (next, from)));
                }
                let Some(child) = library.module_of(cell) else { continue };
                for (pin, outside) in &cell.connections {
                    let inside = child.ports.get(pin).into_iter().flat_map(|port| &port.bits);
                    inside
                        .zip(outside)
                        .for_each(|(&inside, &outside)| flat.join((flat.instances.len(), inside), (next, outside)));
                }
                flat.instances.push(Instance { path: below(&flat.instances[next].path, name), module: child });
            }
            next += 1;
        }
        flat
    }

    /// The wire that stands for all that are joined to this one; a constant if one of them is.
    pub fn net(&self, mut wire: Wire) -> Wire {
        while let Some(&next) = self.joined.get(&wire) {
            wire = next;
        }
        if matches!(wire.1, Bit::Constant(_)) { (0, wire.1) } else { wire }
    }

    fn join(&mut self, a: Wire, b: Wire) {
        let (a, b) = (self.net(a), self.net(b));
        let (from, to) = if matches!(a.1, Bit::Constant(_)) { (b, a) } else { (a, b) };
        self.joined.extend((from != to).then_some((from, to)));
    }

    /// The primitive cells of an instance and of all below it.
    pub fn cells_in(&self, path: &str) -> impl Iterator<Item = &'a Cell> {
        let is_inside = move |own: &str| {
            path.is_empty() || own.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let modules =
            self.instances.iter().filter(move |instance| is_inside(&instance.path)).map(|instance| instance.module);
        modules
            .flat_map(|module| module.cells.values())
            .filter(|cell| self.library.module_of(cell).is_none() && cell.kind != "$scopeinfo")
    }
}

pub fn below(path: &str, name: &str) -> String {
    if path.is_empty() { name.into() } else { format!("{path}.{name}") }
}
