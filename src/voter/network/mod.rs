//! Circuits for one question, asked of every bit: do the terms that are 1 weigh at least so much?

mod compact;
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
        let names = &mut Names { rtl: &mut self.rtl, stem };
        Ok(match style {
            _ if terms.len() == 1 => terms[0].0.clone(),
            Style::Monotone => monotone::threshold(names, &terms, need),
            Style::Compact => compact::threshold(names, &terms, need),
            Style::AndOr | Style::Nand => {
                let sets = textbook::winning_sets(&terms, need, self.limit.0 / self.spec.width as u64);
                self.limit.check(self.spec, sets.as_ref().map_or(u64::MAX, |_| 0))?;
                textbook::sum_of_products(names, style, &terms, &sets.unwrap_or_default())
            }
        })
    }

    /// Whether at least `need` of some flags are 1.
    pub fn at_least(&mut self, stem: &str, need: usize, bits: &[Expr]) -> Result<Expr> {
        self.threshold(stem, Style::Compact, bits.iter().map(|bit| (bit.clone(), 1)).collect(), need as u64)
    }
}

/// Names the signals of one network.
pub struct Names<'a> {
    rtl: &'a mut Builder,
    stem: &'a str,
}

impl Names<'_> {
    fn wire(&mut self, kind: &str, value: Expr) -> Expr {
        self.rtl.step(&prefixed(self.stem, kind), value)
    }
}

/// The terms by the binary digits of their weights: column k holds those that count 2^k.
fn columns(terms: &[Term]) -> Vec<Vec<Expr>> {
    let places = terms.iter().map(|term| bits_for(term.1)).max().unwrap_or(0);
    let column =
        |place: usize| terms.iter().filter(|term| term.1 >> place & 1 == 1).map(|term| term.0.clone()).collect();
    (0..places).map(column).collect()
}
