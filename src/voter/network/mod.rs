//! Circuits for one question, asked of every bit: do the terms that are 1 weigh at least so much?

mod compact;
pub mod luts;
mod medians;
mod monotone;
pub mod selection;
pub mod textbook;

use super::electorate::prefixed;
use super::pipeline::Context;
use crate::error::Result;
use crate::rtl::{Builder, Expr};
use crate::spec::{Style, bits_for};

/// A signal and its weight.
pub type Term = (Expr, u64);

impl Context<'_> {
    /// `stem` goes in front of the names of the signals that this adds.
    pub fn threshold(&mut self, stem: &str, style: Style, terms: Vec<Term>, need: u64) -> Result<Expr> {
        let names = &mut Names::new(&mut self.rtl, stem);
        let input = |place: usize| &terms[place].0;
        Ok(match style {
            _ if terms.len() == 1 => terms[0].0.clone(),
            Style::Monotone => monotone::threshold(names, &terms, need),
            Style::Compact => compact::threshold(names, &terms, need),
            Style::Lut4 | Style::Lut6 => luts::threshold(names, &terms, need, style.lut_pins().unwrap_or(4)),
            // Ban and Naviner.
            Style::Mux => names.wire("first_two_differ", input(0) ^ input(1)).select_bits(input(2), input(1)),
            // Kshirsagar and Patrikar.
            Style::Priority => {
                let first = names.wire("first_two_differ", input(0) ^ input(1));
                let last = names.wire("last_two_differ", input(1) ^ input(2));
                names.wire("first_is_alone", first & !last).select_bits(input(2), input(0))
            }
            Style::AndOr | Style::Nand => {
                let sets = textbook::winning_sets(&terms, need, self.limit.0 / self.spec.width as u64);
                self.limit.check(self.spec, sets.as_ref().map_or(u64::MAX, |_| 0))?;
                textbook::sum_of_products(names, style, &terms, &sets.unwrap_or_default())
            }
        })
    }

    /// The style in which flags are counted.
    pub fn counting_style(&self) -> Style {
        self.spec.style.lut_pins().map_or(Style::Compact, |_| self.spec.style)
    }

    /// Whether at least `need` of some flags are 1.
    pub fn at_least(&mut self, stem: &str, need: usize, bits: &[Expr]) -> Result<Expr> {
        self.threshold(stem, self.counting_style(), bits.iter().map(|bit| (bit.clone(), 1)).collect(), need as u64)
    }
}

/// Names the signals of one network.
pub struct Names<'a> {
    rtl: &'a mut Builder,
    stem: &'a str,
}

impl<'a> Names<'a> {
    pub fn new(rtl: &'a mut Builder, stem: &'a str) -> Self {
        Self { rtl, stem }
    }

    /// A look-up table a bit; bit k of an entry's number is the value of input k.
    fn table(&mut self, kind: &str, inputs: &[Expr], entry: impl Fn(usize) -> bool) -> Expr {
        let stem = prefixed(self.stem, "pin");
        let pin = |input: &Expr| {
            input.signal().map(|_| input.clone()).unwrap_or_else(|| {
                let name = self.rtl.numbered(&stem);
                self.rtl.alias(&name, input.clone())
            })
        };
        let (pins, entries) = (inputs.iter().map(pin).collect(), (0..1 << inputs.len()).rev());
        self.wire(kind, Expr::table(entries.fold(0, |table, index| table << 1 | u64::from(entry(index))), pins))
    }

    fn wire(&mut self, kind: &str, value: Expr) -> Expr {
        self.rtl.step(&prefixed(self.stem, kind), value)
    }
}

/// The terms by the binary digits of their weights: column k holds those that count 2^k.
fn columns<T: Clone>(terms: &[(T, u64)]) -> Vec<Vec<T>> {
    let places = terms.iter().map(|term| bits_for(term.1)).max().unwrap_or(0);
    let column =
        |place: usize| terms.iter().filter(|term| term.1 >> place & 1 == 1).map(|term| term.0.clone()).collect();
    (0..places).map(column).collect()
}

#[cfg(test)]
mod tests;
