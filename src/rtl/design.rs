//! The parts of a finished design.

use super::expr::{Expr, Op, SignalId};
use super::size::Shape;

#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    /// Every module stands after those that it instantiates; the last is the top.
    pub modules: Vec<Module>,
    /// The default of `WIDTH`.
    pub width: usize,
    pub width_rule: WidthRule,
}

/// The values to which a user may set `WIDTH`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WidthRule {
    AtLeast(usize),
    Fixed,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Module {
    pub name: String,
    pub purpose: String,
    /// Synthesis must neither flatten this module nor merge its instances.
    pub keep: bool,
    pub clocking: Option<Clocking>,
    pub signals: Vec<Signal>,
    pub ports: Vec<Port>,
    pub stages: Vec<Stage>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Signal {
    pub name: String,
    pub shape: Shape,
    /// What it holds, for a comment beside its declaration.
    pub meaning: &'static str,
    /// For a signal inside a loop: the loop's label, and the pass that it belongs to.
    pub pass: Option<(&'static str, usize)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Port {
    pub signal: SignalId,
    pub is_output: bool,
    pub purpose: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clocking {
    pub clock: SignalId,
    pub reset: SignalId,
    pub active_high: bool,
    pub asynchronous: bool,
}

/// A run of items under one comment.
#[derive(Debug, Clone, PartialEq)]
pub struct Stage {
    pub comment: String,
    pub items: Vec<Item>,
    pub repeat: Option<Loop>,
}

/// A stage that is printed once, as a generate loop over the channels.
///
/// Its items are those of every pass, so only the printers need to know of loops. An item that drives a
/// signal outside the loop is a concatenation with one part from each pass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Loop {
    pub label: &'static str,
    pub count: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Assign { signal: SignalId, value: Expr },
    Register { signal: SignalId, next: Expr, reset_to_ones: bool },
    Instance(Instance),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub name: String,
    /// Index into [`Design::modules`]. It has the same `WIDTH` as its parent.
    pub module: usize,
    /// One a port of the module: a signal or part of one for an input, a whole signal for an output.
    pub connections: Vec<Expr>,
}

impl Design {
    pub fn top(&self) -> &Module {
        self.modules.last().expect("a design has a top module")
    }
}

impl Module {
    pub fn signal(&self, id: SignalId) -> &Signal {
        &self.signals[id.index()]
    }

    pub fn expr(&self, id: SignalId) -> Expr {
        Expr::new(Op::Signal(id), self.signal(id).shape)
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.stages.iter().flat_map(|stage| &stage.items)
    }
}

impl Instance {
    /// The connections to the outputs, or to the inputs, of the instance's module.
    pub fn connected<'a>(&'a self, modules: &'a [Module], outputs: bool) -> impl Iterator<Item = (&'a Port, &'a Expr)> {
        modules[self.module].ports.iter().zip(&self.connections).filter(move |(port, _)| port.is_output == outputs)
    }
}

impl Item {
    /// `modules` holds those that it may instantiate.
    pub fn driven(&self, modules: &[Module]) -> Vec<SignalId> {
        match self {
            Self::Assign { signal, .. } | Self::Register { signal, .. } => vec![*signal],
            Self::Instance(instance) => {
                instance.connected(modules, true).filter_map(|(_, wire)| wire.signal()).collect()
            }
        }
    }
}
