//! The one way to make a [`Module`]: names are made unique, and logic that nothing reads is dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Clocking, Expr, Instance, Item, Module, Op, Port, Shape, Signal, SignalId, Size, Stage};

pub struct Builder {
    module: Module,
    /// Lower case, as VHDL compares names.
    taken: FxHashSet<String>,
    numbered: FxHashMap<String, usize>,
    /// Signals that have a number for want of a better name.
    unnamed: FxHashSet<SignalId>,
}

impl Builder {
    pub fn new(name: &str, purpose: &str) -> Self {
        let module = Module {
            name: name.into(),
            purpose: purpose.into(),
            keep: false,
            clocking: None,
            signals: Vec::new(),
            ports: Vec::new(),
            stages: Vec::new(),
        };
        Self {
            module,
            taken: FxHashSet::from_iter([name.to_ascii_lowercase()]),
            numbered: FxHashMap::default(),
            unnamed: FxHashSet::default(),
        }
    }

    pub fn keep(&mut self) {
        self.module.keep = true;
    }

    /// Starts a stage; later items stand under its comment.
    pub fn stage(&mut self, comment: impl Into<String>) {
        self.module.stages.push(Stage { comment: comment.into(), items: Vec::new() });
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
        self.module.signals.push(Signal { name, shape });
        Expr::new(Op::Signal(id), shape)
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
        self.unnamed.insert(whole(&signal));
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
        let count = self.numbered.entry(stem.into()).or_default();
        *count += 1;
        format!("{stem}_{}", *count - 1)
    }

    pub fn register(&mut self, signal: &Expr, next: Expr, reset_to_ones: bool) {
        assert!(self.module.clocking.is_some(), "a register needs a clock");
        assert_eq!(signal.shape(), next.shape(), "shape of {}", self.name_of(signal));
        self.push(Item::Register { signal: whole(signal), next, reset_to_ones });
    }

    /// Instantiates `modules[module]`; `connect` gives the signal for each of its ports, by name and shape.
    pub fn instance(
        &mut self,
        name: &str,
        (modules, module): (&[Module], usize),
        width: Size,
        mut connect: impl FnMut(&mut Self, &str, Shape) -> Expr,
    ) {
        let name = self.unique(name);
        let child = &modules[module];
        let mut connections = Vec::new();
        for port in &child.ports {
            let Signal { name: port_name, shape } = child.signal(port.signal);
            let shape = if let Shape::Vector(size) = shape { Shape::Vector(size.with_width(width)) } else { *shape };
            let mut value = connect(self, port_name, shape);
            assert_eq!(value.shape(), shape, "shape of {name}.{port_name}");
            // VHDL-93 takes only names in a port map.
            if value.signal().is_none() {
                value = self
                    .alias(&format!("{}_{}", name.trim_start_matches("u_"), port_name.trim_end_matches("_i")), value);
            }
            connections.push(value);
        }
        self.push(Item::Instance(Instance { name, module, width, connections }));
    }

    pub fn name_of(&self, signal: &Expr) -> &str {
        &self.module.signal(whole(signal)).name
    }

    /// Ends the module. `modules` holds those that it instantiates.
    pub fn finish(&self, modules: &[Module]) -> Module {
        let driven = |item: &Item| match item {
            Item::Assign { signal, .. } | Item::Register { signal, .. } => vec![*signal],
            Item::Instance(instance) => instance.connected(modules, true).map(|(_, signal)| whole(signal)).collect(),
        };
        let mut drivers = vec![None; self.module.signals.len()];
        for item in self.module.items() {
            for signal in driven(item) {
                assert!(
                    drivers[signal.index()].replace(item).is_none(),
                    "{} has two drivers",
                    self.module.signal(signal).name
                );
            }
        }
        let mut live = vec![false; drivers.len()];
        let mut pending: Vec<SignalId> =
            self.module.ports.iter().filter(|port| port.is_output).map(|port| port.signal).collect();
        while let Some(signal) = pending.pop() {
            if std::mem::replace(&mut live[signal.index()], true) {
                continue;
            }
            let mut read = |value: &Expr| value.walk(&mut |inner| pending.extend(inner.signal()));
            match drivers[signal.index()] {
                Some(Item::Assign { value, .. } | Item::Register { next: value, .. }) => read(value),
                Some(Item::Instance(instance)) => instance.connections.iter().for_each(read),
                None => {}
            }
        }
        let mut module = self.module.clone();
        for stage in &mut module.stages {
            stage.items.retain(|item| driven(item).iter().any(|signal| live[signal.index()]));
        }
        module.stages.retain(|stage| !stage.items.is_empty());
        module
    }

    fn push(&mut self, item: Item) {
        self.module.stages.last_mut().expect("items belong to a stage").items.push(item);
    }

    fn unique(&mut self, name: &str) -> String {
        let mut candidates = std::iter::once(name.to_owned()).chain((2..).map(|attempt| format!("{name}_v{attempt}")));
        candidates.find(|candidate| self.taken.insert(candidate.to_ascii_lowercase())).expect("names do not run out")
    }
}

fn whole(signal: &Expr) -> SignalId {
    let Op::Signal(id) = *signal.op() else { panic!("a whole signal is needed here") };
    id
}
