//! A network of look-up tables while it is being searched for.

/// A signal or its inverse. A table absorbs an inverter for nothing.
#[derive(Clone, Copy, PartialEq)]
pub enum Signal {
    Constant(bool),
    Node(usize, bool),
}

/// The first nodes are the terms, and each table adds one.
#[derive(Clone)]
pub struct Network {
    pub terms: usize,
    pub tables: Vec<Table>,
}

#[derive(Clone)]
pub struct Table {
    pub stem: &'static str,
    pub inputs: Vec<usize>,
    pub entries: Vec<bool>,
}

impl Network {
    /// Adds a table for a function of some signals, leaving out those that it does not depend on.
    pub fn table(&mut self, stem: &'static str, signals: &[Signal], function: impl Fn(&[bool]) -> bool) -> Signal {
        let mut inputs: Vec<usize> = signals
            .iter()
            .filter_map(|signal| if let Signal::Node(node, _) = signal { Some(*node) } else { None })
            .collect();
        inputs.sort_unstable();
        inputs.dedup();
        let entries = |inputs: &[usize]| {
            let value = |entry: usize, signal: &Signal| match *signal {
                Signal::Constant(value) => value,
                Signal::Node(node, inverted) => {
                    inverted ^ inputs.iter().position(|&input| input == node).is_some_and(|pin| entry >> pin & 1 == 1)
                }
            };
            (0..1 << inputs.len())
                .map(|entry| function(&signals.iter().map(|signal| value(entry, signal)).collect::<Vec<bool>>()))
                .collect::<Vec<bool>>()
        };
        let all = entries(&inputs);
        let inputs: Vec<usize> = (0..inputs.len())
            .filter(|pin| (0..all.len()).any(|entry| all[entry] != all[entry ^ 1 << pin]))
            .map(|pin| inputs[pin])
            .collect();
        match *entries(&inputs) {
            [value] => Signal::Constant(value),
            [inverted, _] => Signal::Node(inputs[0], inverted),
            ref entries => {
                self.tables.push(Table { stem, inputs, entries: entries.into() });
                Signal::Node(self.terms + self.tables.len() - 1, false)
            }
        }
    }

    /// The tables that `result` depends on.
    pub fn live(&self, result: Signal) -> Vec<bool> {
        let mut live: Vec<bool> = (0..self.terms + self.tables.len())
            .map(|node| matches!(result, Signal::Node(own, _) if own == node))
            .collect();
        for (index, table) in self.tables.iter().enumerate().rev() {
            if live[self.terms + index] {
                table.inputs.iter().for_each(|&input| live[input] = true);
            }
        }
        live.split_off(self.terms)
    }
}
