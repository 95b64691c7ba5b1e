//! The instances that stay single, and what must be among them.

use rustc_hash::FxHashSet;

use crate::dataflow::{Bit, Dataflow};
use crate::design::Pattern;
use crate::error::{Result, refuse, shown, suggestion};

pub struct Singles {
    /// With all that are inside them.
    instances: FxHashSet<String>,
    /// Those that are inside no other.
    pub outermost: Vec<String>,
}

impl Singles {
    pub fn new(design: &Dataflow, patterns: &[String]) -> Result<Self> {
        let mut instances = FxHashSet::default();
        for text in patterns {
            let pattern = Pattern(text.clone());
            let covered: Vec<&String> = design.instances.iter().filter(|path| pattern.covers(path)).collect();
            match (covered.is_empty(), design.instances.is_empty()) {
                (true, true) => refuse!("--single `{}`: {} has no instances", shown(text), design.name),
                (true, false) => refuse!(
                    "--single: {} has no instance `{}`; {}",
                    design.name,
                    shown(text),
                    suggestion(text, design.instances.iter().map(String::as_str))
                ),
                _ => instances.extend(covered.into_iter().cloned()),
            }
        }
        let is_inside = |path: &str| path.match_indices('.').any(|(end, _)| instances.contains(&path[..end]));
        let outermost = design.instances.iter().filter(|path| instances.contains(*path) && !is_inside(path));
        let singles = Self { outermost: outermost.cloned().collect(), instances };
        singles.check(design)?;
        Ok(singles)
    }

    /// Whether the gate or the flip-flop behind a bit stays single.
    pub fn hold(&self, design: &Dataflow, bit: Bit) -> bool {
        design.instance_of(bit).is_some_and(|instance| self.instances.contains(instance))
    }

    pub fn hold_variable(&self, design: &Dataflow, variable: usize) -> bool {
        self.instances.contains(&design.variables[variable].instance)
    }

    /// Whether it stands once in each copy.
    pub fn is_copied(&self, design: &Dataflow, bit: Bit) -> bool {
        design.instance_of(bit).is_some() && !self.hold(design, bit)
    }

    fn check(&self, design: &Dataflow) -> Result<()> {
        if let Some(black_box) = design.black_boxes.iter().find(|black_box| !self.instances.contains(&black_box.name)) {
            refuse!(
                "{}`{name}` is a black box (`{}`), and what is in it cannot be triplicated. Give its source, or keep it single with --single {name}",
                place(&black_box.source),
                shown(&black_box.module),
                name = shown(&black_box.name)
            );
        }
        let (live, _) = design.live();
        for flop in design.flops.iter().filter(|flop| live[flop.q.index()]) {
            let variable = &design.variables[flop.variable];
            let (place, name) = (place(&variable.source), shown(&variable.name));
            match (flop.clock(), self.hold(design, flop.q)) {
                (None, false) => refuse!(
                    "{place}`{name}` is a latch, and a voter in the loop of a latch would be a combinational loop. Assign it on every path, store it at a clock edge, or put it in a module of its own and name that instance with --single"
                ),
                (Some(clock), true) if self.is_copied(design, clock.bit) => refuse!(
                    "{place}`{name}` stays single, but its clock is made by logic that is triplicated, and no voter goes on a clock. Also name the instance that makes the clock with --single"
                ),
                _ => {}
            }
        }
        Ok(())
    }
}

/// To stand before a message.
pub fn place(source: &str) -> String {
    if source.is_empty() { String::new() } else { format!("{source}: ") }
}
