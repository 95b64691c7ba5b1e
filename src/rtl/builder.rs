//! The one way to make a [`Module`]: names are made unique, and logic that nothing reads is dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::design::{Clocking, Instance, Item, Loop, Module, Port, Signal, Stage};
use super::expr::{Expr, Op, SignalId};
use super::prune;
use super::size::Shape;

pub struct Builder {
    pub(super) module: Module,
    /// The modules that it may instantiate. Those from `first_unit` on were made for one instance each.
    pub(super) library: Vec<Module>,
    first_unit: usize,
    names: Names,
    /// Signals that have a number for want of a better name.
    unnamed: FxHashSet<SignalId>,
    /// Inside a loop: its label, the pass, and the names from before the loop, since every pass takes the same new ones.
    pass: Option<(&'static str, usize, Names)>,
}

#[derive(Clone, Default)]
struct Names {
    /// Lower case, as VHDL compares names.
    taken: FxHashSet<String>,
    numbered: FxHashMap<String, usize>,
}

impl Builder {
    pub fn new(name: &str, purpose: &str, library: Vec<Module>) -> Self {
        let module = Module {
            name: name.into(),
            purpose: purpose.into(),
            keep: false,
            clocking: None,
            signals: Vec::new(),
            ports: Vec::new(),
            stages: Vec::new(),
        };
        let names = Names { taken: FxHashSet::from_iter([name.to_ascii_lowercase()]), ..Names::default() };
        Self { module, first_unit: library.len(), library, names, unnamed: FxHashSet::default(), pass: None }
    }

    pub fn library(&self) -> &[Module] {
        &self.library
    }

    /// Adds a module that instantiates no other, and returns its place in the library.
    pub fn adopt(&mut self, module: Module) -> usize {
        assert_eq!(self.first_unit, self.library.len(), "units come last");
        self.library.push(module);
        self.first_unit += 1;
        self.first_unit - 1
    }

    pub fn keep(&mut self) {
        self.module.keep = true;
    }

    /// Starts a stage; later items stand under its comment.
    pub fn stage(&mut self, comment: impl Into<String>) {
        self.module.stages.push(Stage { comment: comment.into(), items: Vec::new(), repeat: None });
    }

    /// Starts a stage that is a loop. Each of its passes must build the same logic, but for the parts of vectors that it reads.
    pub fn start_loop(&mut self, comment: impl Into<String>, label: &'static str, count: usize) {
        self.module.stages.push(Stage {
            comment: comment.into(),
            items: Vec::new(),
            repeat: Some(Loop { label, count }),
        });
        self.pass = Some((label, 0, self.names.clone()));
    }

    pub fn start_pass(&mut self, number: usize) {
        let (_, pass, before) = self.pass.as_mut().expect("a pass belongs to a loop");
        (*pass, self.names) = (number, before.clone());
    }

    pub fn end_loop(&mut self) {
        self.pass = None;
    }

    /// Drives a vector with one part from each pass of the last loop.
    pub fn gather_into(&mut self, vector: &Expr, parts: Vec<Expr>) {
        let (signal, value) = (whole(vector), Expr::new(Op::Concat(parts), vector.shape()));
        let stage = self.module.stages.iter_mut().rfind(|stage| stage.repeat.is_some()).expect("there was a loop");
        stage.items.push(Item::Assign { signal, value });
    }

    /// The same for a new vector. Parts that are all zeros stay a constant.
    pub fn gather(&mut self, name: &str, parts: Vec<Expr>) -> Expr {
        let joined = Expr::side_by_side(parts.clone());
        if joined.as_fill().is_some() {
            return joined;
        }
        let vector = self.declare(name, joined.shape());
        self.gather_into(&vector, parts);
        vector
    }

    pub fn input(&mut self, name: &str, shape: Shape, purpose: &str) -> Expr {
        self.port(name, shape, false, purpose)
    }

    /// Declares an output, to be driven later with [`Builder::assign`] or by an instance.
    pub fn output(&mut self, name: &str, shape: Shape, purpose: &str) -> Expr {
        self.port(name, shape, true, purpose)
    }

    fn port(&mut self, name: &str, shape: Shape, is_output: bool, purpose: &str) -> Expr {
        let port = self.declare(name, shape);
        self.module.ports.push(Port { signal: whole(&port), is_output, purpose: purpose.into() });
        port
    }

    pub fn clock_with(&mut self, clock: &Expr, reset: &Expr, active_high: bool, asynchronous: bool) {
        self.module.clocking = Some(Clocking { clock: whole(clock), reset: whole(reset), active_high, asynchronous });
    }

    /// A signal that is read before it is driven: feedback, a register or an instance's output.
    pub fn declare(&mut self, name: &str, shape: Shape) -> Expr {
        let name = self.unique(name);
        let id = SignalId(self.module.signals.len() as u32);
        let pass = self.pass.as_ref().map(|&(label, number, _)| (label, number));
        self.module.signals.push(Signal { name, shape, meaning: "", pass });
        self.module.expr(id)
    }

    /// For a signal of which only parts were read so far, and whose size is now known.
    pub fn resize(&mut self, signal: &Expr, shape: Shape) -> Expr {
        self.module.signals[whole(signal).index()].shape = shape;
        self.module.expr(whole(signal))
    }

    pub fn assign(&mut self, signal: &Expr, value: Expr) {
        assert_eq!(signal.shape(), value.shape(), "shape of {}", self.name_of(signal));
        self.push(Item::Assign { signal: whole(signal), value });
    }

    /// Names a value. A constant, or what has a name already, is returned as it is.
    pub fn wire(&mut self, name: &str, value: Expr) -> Expr {
        match *value.op() {
            Op::Signal(id) if self.unnamed.remove(&id) => self.module.signals[id.index()].name = self.unique(name),
            _ if !value.operands().is_empty() => return self.alias(name, value),
            _ => {}
        }
        value
    }

    /// Gives a value the next number under `stem`, until [`Builder::wire`] gives it a real name.
    pub fn step(&mut self, stem: &str, value: Expr) -> Expr {
        if value.operands().is_empty() {
            return value;
        }
        let name = self.numbered(stem);
        let signal = self.alias(&name, value);
        self.unnamed.extend(self.pass.is_none().then(|| whole(&signal)));
        signal
    }

    /// Names a value even if it has a name.
    pub fn alias(&mut self, name: &str, value: Expr) -> Expr {
        let signal = self.declare(name, value.shape());
        self.assign(&signal, value);
        signal
    }

    /// Names one value a channel: `stem_0`, `stem_1` and so on.
    pub fn wires(&mut self, stem: &str, values: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
        values.into_iter().enumerate().map(|(index, value)| self.wire(&format!("{stem}_{index}"), value)).collect()
    }

    /// The next of `stem_0`, `stem_1` and so on.
    pub fn numbered(&mut self, stem: &str) -> String {
        let count = self.names.numbered.entry(stem.into()).or_default();
        *count += 1;
        format!("{stem}_{}", *count - 1)
    }

    pub fn register(&mut self, signal: &Expr, next: Expr, reset_to_ones: bool) {
        assert!(self.module.clocking.is_some(), "a register needs a clock");
        assert_eq!(signal.shape(), next.shape(), "shape of {}", self.name_of(signal));
        self.push(Item::Register { signal: whole(signal), next, reset_to_ones });
    }

    /// Instantiates a module of the library; `connect` gives the signal for each of its ports, by name and shape.
    pub fn instance(&mut self, name: &str, module: usize, mut connect: impl FnMut(&mut Self, &str, Shape) -> Expr) {
        let name = self.unique(name);
        let child = &self.library[module];
        let ports: Vec<Signal> = child.ports.iter().map(|port| child.signal(port.signal).clone()).collect();
        let mut connections = Vec::new();
        for Signal { name: port_name, shape, .. } in ports {
            let mut value = connect(self, &port_name, shape);
            assert_eq!(value.shape(), shape, "shape of {name}.{port_name}");
            // VHDL-93 takes only names in a port map.
            if value.signal().is_none() {
                value = self
                    .alias(&format!("{}_{}", name.trim_start_matches("u_"), port_name.trim_end_matches("_i")), value);
            }
            connections.push(value);
        }
        self.push(Item::Instance(Instance { name, module, connections }));
    }

    pub fn name_of(&self, signal: &Expr) -> &str {
        &self.module.signal(whole(signal)).name
    }

    /// Ends the module, and returns it behind all those that it needs.
    pub fn finish(mut self) -> Vec<Module> {
        let units = self.library.split_off(self.first_unit);
        let module = prune::with_units(self.module, units, &mut self.library);
        self.library.push(module);
        self.library
    }

    fn push(&mut self, item: Item) {
        if self.pass.is_none() && self.module.stages.last().is_some_and(|stage| stage.repeat.is_some()) {
            self.stage("");
        }
        self.module.stages.last_mut().expect("items belong to a stage").items.push(item);
    }

    fn unique(&mut self, name: &str) -> String {
        let mut candidates = std::iter::once(name.to_owned()).chain((2..).map(|attempt| format!("{name}_v{attempt}")));
        candidates
            .find(|candidate| self.names.taken.insert(candidate.to_ascii_lowercase()))
            .expect("names do not run out")
    }
}

fn whole(signal: &Expr) -> SignalId {
    let Op::Signal(id) = *signal.op() else { panic!("a whole signal is needed here") };
    id
}
