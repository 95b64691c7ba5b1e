//! Majorities among a set of channels that can change at run time.
//!
//! Each is reduced to a fixed threshold: an absent channel is replaced by half of its weight. The
//! data only ever passes through AND and OR here, which keeps a monotone network monotone.

use std::cell::OnceCell;

use super::network::Term;
use super::pipeline::Context;
use crate::error::Result;
use crate::rtl::{Builder, Expr};
use crate::spec::bits_for;

pub struct Electorate {
    name: &'static str,
    members: Vec<Expr>,
    /// A constant, or a counter that is never 0.
    weights: Vec<Expr>,
    balance: OnceCell<Balance>,
}

/// What makes up for the absent members.
struct Balance {
    /// The bit that stands in for each channel while it is absent.
    pads: Vec<Expr>,
    /// A number added to the tally, where the weights are too uneven for pads.
    offset: Vec<Expr>,
    can_tie: Expr,
}

impl Electorate {
    pub fn new(name: &'static str, members: Vec<Expr>, weights: Vec<Expr>) -> Self {
        Self { name, members, weights, balance: OnceCell::new() }
    }

    pub fn with_members(&self, name: &'static str, members: Vec<Expr>) -> Self {
        Self::new(name, members, self.weights.clone())
    }

    pub fn members(&self) -> &[Expr] {
        &self.members
    }

    /// Every channel always takes part.
    pub fn is_fixed(&self) -> bool {
        self.members.iter().all(|member| member.as_fill() == Some(true))
    }

    pub fn is_weighted(&self) -> bool {
        self.weights.iter().any(|weight| weight.as_number() != Some(1))
    }

    /// The most that the channels from `first` on can weigh together.
    pub fn most_weight(&self, first: usize) -> u64 {
        self.weights[first..].iter().map(|weight| weight.as_number().unwrap_or((1 << weight.size().at(0)) - 1)).sum()
    }

    /// The weight of the members that say yes, as a number wide enough for any answer.
    pub fn weigh(&self, yes: &[Expr]) -> Expr {
        let bits = bits_for(self.most_weight(0));
        let term = |c: usize| match (&self.members[c] & &yes[c], self.weights[c].as_number()) {
            (counts, Some(1)) => counts.extend(bits),
            (counts, _) => counts.select(&self.weights[c].extend(bits), &Expr::number(0, bits)),
        };
        let mut terms: Vec<Expr> = (0..yes.len()).map(term).filter(|term| term.as_number() != Some(0)).collect();
        while terms.len() > 1 {
            terms = terms
                .chunks(2)
                .map(|pair| pair.get(1).map_or(pair[0].clone(), |second| pair[0].plus(second)))
                .collect();
        }
        terms.pop().unwrap_or(Expr::number(0, bits))
    }

    /// Whether the members that say yes hold more than half of the members' weight.
    pub fn is_majority(&self, context: &mut Context, stem: &str, yes: &[Expr]) -> Result<Expr> {
        let terms = self.terms(&mut context.rtl, stem, yes);
        context.threshold(stem, context.counting_style(), terms, self.most_weight(0) / 2 + 1)
    }

    /// The bitwise majority of the members' words; a tie goes to the lowest-numbered member.
    pub fn vote(&self, context: &mut Context, words: &[Expr]) -> Result<Expr> {
        let (rtl, style) = (&mut context.rtl, context.spec.style);
        if context.spec.inputs <= 3 && !self.is_fixed() && !self.is_weighted() {
            let slots = self.steer(rtl, words, context.spec.inputs);
            let need = slots.len() as u64 / 2 + 1;
            return context.threshold("", style, slots.into_iter().map(|slot| (slot, 1)).collect(), need);
        }
        let mut terms = self.terms(rtl, "", words);
        let can_tie = self.balance(rtl).can_tie.clone();
        match can_tie.as_fill() {
            Some(false) => {}
            Some(true) => terms[0].1 += 1,
            None => {
                let lead = self.lead(rtl, words);
                terms.push((rtl.wire("tie_break", lead & can_tie), 1));
            }
        }
        context.threshold("", style, terms, self.most_weight(0) / 2 + 1)
    }

    /// Each word, or while its channel is absent all zeros or all ones in turn. This leaves the
    /// median of the members in the middle.
    pub fn padded(&self, rtl: &mut Builder, stem: &str, words: &[Expr]) -> Vec<Expr> {
        let pads = self.balance(rtl).pads.clone();
        let padded = words.iter().zip(&self.members).zip(pads).map(|((word, member), pad)| (word & member) | pad);
        rtl.wires(&prefixed(stem, "ballot"), padded)
    }

    fn terms(&self, rtl: &mut Builder, stem: &str, words: &[Expr]) -> Vec<Term> {
        let mut terms = Vec::new();
        for (ballot, weight) in self.padded(rtl, stem, words).into_iter().zip(&self.weights) {
            match weight.as_number() {
                Some(weight) => terms.push((ballot, weight)),
                None => {
                    for (place, bit) in weight.bits().iter().enumerate() {
                        let name = prefixed(stem, &format!("worth{}", 1 << place));
                        terms.push((rtl.step(&name, &ballot & bit), 1 << place));
                    }
                }
            }
        }
        let offset = self.balance(rtl).offset.iter().enumerate();
        terms.extend(offset.map(|(place, bit)| (bit.repeat(words[0].shape()), 1 << place)));
        terms
    }

    fn balance(&self, rtl: &mut Builder) -> &Balance {
        self.balance.get_or_init(|| {
            let (name, count, most) = (self.name, self.members.len(), self.most_weight(0));
            let no_pads = vec![Expr::constant(false); count];
            if self.is_fixed() && self.weights.iter().all(|weight| weight.as_number().is_some()) {
                return Balance { pads: no_pads, offset: Vec::new(), can_tie: Expr::constant(most.is_multiple_of(2)) };
            }
            if self.is_weighted() {
                let total = rtl.wire(&format!("{name}_weight"), self.weigh(&vec![Expr::constant(true); count]));
                let bits = bits_for(most / 2);
                let offset =
                    rtl.wire(&format!("{name}_offset"), Expr::number(most / 2, bits).minus(&total.slice(1, bits)));
                return Balance { pads: no_pads, offset: offset.bits(), can_tie: !total.bit(0) };
            }
            // Whether an even number of channels would be left if all from here on were members.
            let mut even = Expr::constant(count.is_multiple_of(2));
            let mut pads = Vec::new();
            for (c, member) in self.members.iter().enumerate() {
                pads.push(rtl.wire(&format!("{name}_pad_{c}"), !member & &even));
                even = rtl.wire(&format!("{name}_even_{c}"), !even ^ member);
            }
            Balance { pads, offset: Vec::new(), can_tie: even }
        })
    }

    /// For each channel, whether it is the member with exactly `rank` members below it.
    fn ranks<const RANKS: usize>(&self, rtl: &mut Builder) -> ([Vec<Expr>; RANKS], [Expr; RANKS]) {
        // `seen[k]`: more than k members so far.
        let mut seen: [Expr; RANKS] = std::array::from_fn(|_| Expr::constant(false));
        let mut places: [Vec<Expr>; RANKS] = std::array::from_fn(|_| Vec::new());
        for (c, member) in self.members.iter().enumerate() {
            for rank in (0..RANKS).rev() {
                let reached = rank.checked_sub(1).map_or(Expr::constant(true), |lower| seen[lower].clone());
                let place = rtl.wire(&format!("slot{rank}_takes_{c}"), member & reached & !&seen[rank]);
                seen[rank] = rtl.wire(&format!("slot{rank}_filled_{c}"), &seen[rank] | &place);
                places[rank].push(place);
            }
        }
        (places, seen)
    }

    fn lead(&self, rtl: &mut Builder, words: &[Expr]) -> Expr {
        let ([first], _) = self.ranks(rtl);
        rtl.wire("lead", picked(words, &first))
    }

    /// Routes up to three members to the inputs of one small voter. With fewer than three the
    /// lowest decides, so the other two slots read 0 and 1.
    fn steer(&self, rtl: &mut Builder, words: &[Expr], most_members: usize) -> Vec<Expr> {
        if most_members < 3 {
            return vec![self.lead(rtl, words)];
        }
        let ([first, second, third], [_, _, full]) = self.ranks(rtl);
        // The last channel cannot be second of three.
        let second = rtl.wires("slot1_gets", second[..second.len() - 1].iter().map(|place| place & &full));
        rtl.wires("slot", [picked(words, &first), picked(words, &second), picked(words, &third) | !full])
    }
}

/// The word whose select is 1, or zeros.
pub fn picked(words: &[Expr], selects: &[Expr]) -> Expr {
    Expr::any(words.iter().zip(selects).map(|(word, select)| word & select))
}

pub fn prefixed(stem: &str, name: &str) -> String {
    if stem.is_empty() { name.into() } else { format!("{stem}_{name}") }
}
