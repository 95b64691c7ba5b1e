//! Each counting network is a unit whose name and comment say what it computes.

use super::term::Term;
use super::{compact, luts, monotone, textbook};
use crate::error::Result;
use crate::rtl::{Builder, Expr, Output, Unit};
use crate::spec::Style;
use crate::voter::context::Context;

/// Whether the terms that are 1 weigh at least `need`, or the opposite.
#[derive(Clone, Copy)]
pub struct Question {
    need: u64,
    is_inverted: bool,
}

impl Question {
    pub fn at_least(need: u64) -> Self {
        Self { need, is_inverted: false }
    }

    pub fn fewer_than(need: u64) -> Self {
        Self { need, is_inverted: true }
    }

    /// The answer is called `name`.
    pub fn of_flags(self, context: &mut Context, name: &str, flags: &Expr) -> Result<Expr> {
        self.of_weighted_flags(context, name, &flags.bits().into_iter().map(|flag| (flag, 1)).collect::<Vec<Term>>())
    }

    pub fn of_weighted_flags(self, context: &mut Context, name: &str, terms: &[Term]) -> Result<Expr> {
        let style = context.spec.style.lut_pins().map_or(Style::Compact, |_| context.spec.style);
        let (style, (kind, condition)) = (self.fitting(style, terms), self.wording(terms));
        let weights: Vec<String> = terms.iter().map(|term| term.1.to_string()).collect();
        let weights = if is_weighted(terms) {
            format!(" From bit 0 up, they weigh {}.", weights.join(", "))
        } else {
            String::new()
        };
        let mut unit = context.unit(&kind, &format!("result_o is 1 when {condition}.{weights}"), method(style));
        let bits = unit.input("bits_i", "the inputs", &Expr::concat(terms.iter().map(|term| term.0.clone()))).bits();
        let inner: Vec<Term> = bits.into_iter().zip(terms).map(|(bit, term)| (bit, term.1)).collect();
        self.answer(context, (unit, style), name, &inner)
    }

    /// The same for each bit position of some words. The answer is the vote.
    pub fn of_words(self, context: &mut Context, terms: &[Term]) -> Result<Expr> {
        if let [(only, _)] = terms {
            return Ok(only.clone());
        }
        let (style, (kind, condition)) = (self.fitting(context.spec.style, terms), self.wording(terms));
        let purpose = format!("In each bit position, result_o is 1 when {condition}.");
        let mut unit = context.unit(&format!("bitwise_{kind}"), &purpose, method(style));
        let has_weights = is_weighted(terms);
        let input = |(place, (word, weight)): (usize, &Term)| {
            let purpose = if has_weights { format!("an input that weighs {weight}") } else { "an input".into() };
            (unit.input(&format!("word{place}_i"), &purpose, word), *weight)
        };
        let inner: Vec<Term> = terms.iter().enumerate().map(input).collect();
        self.answer(context, (unit, style), "vote", &inner)
    }

    /// Keeping the top two of a sorted list is cheaper than counting.
    fn fitting(self, style: Style, terms: &[Term]) -> Style {
        let is_near_an_end = !is_weighted(terms) && self.need.min(terms.len() as u64 + 1 - self.need) <= 2;
        if style == Style::Compact && is_near_an_end { Style::Monotone } else { style }
    }

    /// For the unit's name, and for its comment.
    fn wording(self, terms: &[Term]) -> (String, String) {
        let (need, count) = (self.need, terms.len());
        let [relation, of_weight] = if self.is_inverted { ["fewer than", "less than"] } else { ["at least"; 2] };
        let (kind, condition) = match is_weighted(terms) {
            true => (
                format!("weight {of_weight} {need}"),
                format!("the inputs that are 1 weigh {of_weight} {need} together"),
            ),
            false => {
                (format!("{relation} {need} of {count}"), format!("{relation} {need} of the {count} inputs are 1"))
            }
        };
        (kind.replace(' ', "_"), condition)
    }

    fn answer(
        self,
        context: &mut Context,
        (mut unit, style): (Unit, Style),
        name: &str,
        terms: &[Term],
    ) -> Result<Expr> {
        let value = network(context, &mut unit.rtl, style, terms, self.need)?;
        let value = if self.is_inverted { !value } else { value };
        let output = Output { port: "result_o", purpose: "the answer", value, wire: name };
        let [answer] = unit.place(&mut context.rtl, &format!("u_{name}"), [output]);
        Ok(answer)
    }
}

fn is_weighted(terms: &[Term]) -> bool {
    terms.iter().any(|term| term.1 != 1)
}

fn method(style: Style) -> &'static str {
    match style {
        Style::Monotone => {
            "A sorting network for bits: either_k is the larger of two, and both_k the smaller. With only AND and OR gates, \
             an input that does not decide the result cannot disturb it, even by a glitch or an unknown value."
        }
        Style::Compact => {
            "Full adders count the ones, column by column. Two bits of equal weight travel as one of them and their XOR, which lets two adders share a gate."
        }
        Style::Lut4 | Style::Lut6 => {
            "Look-up tables count the ones. Each is a kept module, so that synthesis leaves it whole."
        }
        Style::Mux => "If the first two differ, the third decides.",
        Style::Priority => "The first decides, unless it stands alone.",
        Style::AndOr | Style::Nand => "There is one product for each smallest set of inputs that is enough.",
    }
}

fn network(context: &Context, rtl: &mut Builder, style: Style, terms: &[Term], need: u64) -> Result<Expr> {
    let input = |place: usize| &terms[place].0;
    Ok(match style {
        Style::Monotone => monotone::threshold(rtl, terms, need),
        Style::Compact => compact::threshold(rtl, terms, need),
        Style::Lut4 | Style::Lut6 => luts::threshold(rtl, terms, need, style.lut_pins().unwrap_or(4)),
        // Ban and Naviner.
        Style::Mux => rtl.wire("first_two_differ", input(0) ^ input(1)).select_bits(input(2), input(1)),
        // Kshirsagar and Patrikar.
        Style::Priority => {
            let first = rtl.wire("first_two_differ", input(0) ^ input(1));
            let last = rtl.wire("last_two_differ", input(1) ^ input(2));
            rtl.wire("first_is_alone", first & !last).select_bits(input(2), input(0))
        }
        Style::AndOr | Style::Nand => {
            let sets = textbook::winning_sets(terms, need, context.limit.0 / context.spec.width as u64);
            context.limit.check(context.spec, sets.as_ref().map_or(u64::MAX, |_| 0))?;
            textbook::sum_of_products(rtl, style, terms, &sets.unwrap_or_default())
        }
    })
}
