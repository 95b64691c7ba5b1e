//! Units: combinational submodules that give a piece of logic a name, and say what it computes.

use super::builder::Builder;
use super::expr::{Expr, Op};

pub struct Unit {
    pub rtl: Builder,
    /// What each input is connected to outside.
    connections: Vec<Expr>,
}

pub struct Output<'a> {
    pub port: &'a str,
    pub purpose: &'a str,
    pub value: Expr,
    /// The name of the signal that it drives outside.
    pub wire: &'a str,
}

impl Unit {
    /// `purpose` says what it computes, and `method` how.
    pub fn new(name: &str, purpose: &str, method: &str) -> Self {
        let mut rtl = Builder::new(name, purpose, Vec::new());
        rtl.stage(method);
        Self { rtl, connections: Vec::new() }
    }

    /// The inner view of a value from outside. Of a repeated bit only the bit comes in.
    pub fn input(&mut self, port: &str, purpose: &str, outside: &Expr) -> Expr {
        let taken = if let Op::Repeat(bit) = outside.op() { bit } else { outside };
        self.connections.push(taken.clone());
        self.rtl.input(port, taken.shape(), purpose).repeat(outside.shape())
    }

    /// One input for each word: `word0_i`, `word1_i` and so on.
    pub fn words(&mut self, outside: &[Expr]) -> Vec<Expr> {
        outside
            .iter()
            .enumerate()
            .map(|(c, word)| self.input(&format!("word{c}_i"), &format!("word {c}"), word))
            .collect()
    }

    /// Instantiates the unit in `parent`, and returns its outputs there.
    pub fn place<const N: usize>(mut self, parent: &mut Builder, instance: &str, outputs: [Output; N]) -> [Expr; N] {
        let wires = outputs.map(|Output { port, purpose, value, wire }| {
            let (port, wire) = (self.rtl.output(port, value.shape(), purpose), parent.declare(wire, value.shape()));
            self.rtl.assign(&port, value);
            self.connections.push(wire.clone());
            wire
        });
        parent.library.push(self.rtl.module);
        let mut connections = self.connections.into_iter();
        parent.instance(instance, parent.library.len() - 1, |_, _, _| {
            connections.next().expect("every port is connected")
        });
        wires
    }
}
