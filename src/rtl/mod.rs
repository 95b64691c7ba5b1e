//! Word-level circuits: modules, instances, named vectors and registers. Knows no voters.
//!
//! Widths may depend on one parameter, `WIDTH`, so a description does not grow with it. Every
//! signal has one driver and is driven whole, and outputs are never read back; that is what lets
//! one description print as clean Verilog and VHDL-93. Shapes are asserted as expressions are
//! built. Combinational loops are not looked for.

mod builder;
mod expr;
mod flat;
mod logic;
mod size;

pub use builder::Builder;
pub use expr::{Expr, Logic, Op, Relation};
pub use flat::{Flat, Register, Step, Value, Wire};
pub use size::{Shape, Size};

#[derive(Debug, Clone)]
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

#[derive(Debug, Clone)]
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SignalId(u32);

#[derive(Debug, Clone)]
pub struct Signal {
    pub name: String,
    pub shape: Shape,
}

#[derive(Debug, Clone)]
pub struct Port {
    pub signal: SignalId,
    pub is_output: bool,
    pub purpose: String,
}

#[derive(Debug, Clone, Copy)]
pub struct Clocking {
    pub clock: SignalId,
    pub reset: SignalId,
    pub active_high: bool,
    pub asynchronous: bool,
}

/// A run of items under one comment.
#[derive(Debug, Clone)]
pub struct Stage {
    pub comment: String,
    pub items: Vec<Item>,
}

#[derive(Debug, Clone)]
pub enum Item {
    Assign { signal: SignalId, value: Expr },
    Register { signal: SignalId, next: Expr, reset_to_ones: bool },
    Instance(Instance),
}

#[derive(Debug, Clone)]
pub struct Instance {
    pub name: String,
    /// Index into [`Design::modules`].
    pub module: usize,
    /// The instance's own `WIDTH`.
    pub width: Size,
    /// One a port of the module: a signal or part of one for an input, a whole signal for an output.
    pub connections: Vec<Expr>,
}

impl SignalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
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
