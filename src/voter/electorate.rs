//! Majorities among a set of channels that can change at run time.
//!
//! Each is reduced to a fixed threshold: an absent channel is replaced by half of its weight. The
//! data only ever passes through AND and OR here, which keeps a monotone network monotone.

use std::cell::OnceCell;

use super::context::Context;
use super::network::{Question, Term};
use crate::error::Result;
use crate::rtl::{Builder, Expr, Output, Unit};
use crate::spec::bits_for;

pub struct Electorate {
    name: &'static str,
    /// A bit a channel.
    pub members: Expr,
    /// A constant, or a counter that is never 0.
    weights: Vec<Expr>,
    balance: OnceCell<Balance>,
}

/// What makes up for the absent members.
struct Balance {
    /// The bit that stands in for each channel while it is absent.
    pads: Expr,
    /// A number added to the tally, where the weights are too uneven for pads.
    offset: Vec<Expr>,
    can_tie: Expr,
}

impl Electorate {
    pub fn new(name: &'static str, members: Expr, weights: Vec<Expr>) -> Self {
        Self { name, members, weights, balance: OnceCell::new() }
    }

    pub fn with_members(&self, name: &'static str, members: Expr) -> Self {
        Self::new(name, members, self.weights.clone())
    }

    /// Every channel always takes part.
    pub fn is_fixed(&self) -> bool {
        self.members.as_fill() == Some(true)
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
        let term = |c: usize| match (self.members.bit(c) & &yes[c], self.weights[c].as_number()) {
            (counts, Some(1)) => counts.extend(bits),
            (counts, Some(weight)) => {
                let weight =
                    Expr::number(weight, bits).named(&format!("WEIGHT_{c}"), format!("--weights: that of channel {c}"));
                counts.select(&weight, &weight.zeros())
            }
            (counts, None) => counts.select(&self.weights[c].extend(bits), &Expr::number(0, bits)),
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

    /// Whether the members that say yes hold more than half of the members' weight. The answer is called `name`.
    pub fn is_majority(&self, context: &mut Context, name: &str, yes: &Expr) -> Result<Expr> {
        self.ask(context, Question::at_least(self.most_weight(0) / 2 + 1), name, yes)
    }

    pub fn lacks_majority(&self, context: &mut Context, name: &str, yes: &Expr) -> Result<Expr> {
        self.ask(context, Question::fewer_than(self.most_weight(0) / 2 + 1), name, yes)
    }

    fn ask(&self, context: &mut Context, question: Question, name: &str, yes: &Expr) -> Result<Expr> {
        let ballots = (yes & &self.members) | &self.balance(context).pads;
        let ballots = context.rtl.wire(&format!("{name}_ballots"), ballots).bits();
        let terms = self.terms(context, ballots);
        question.of_weighted_flags(context, name, &terms)
    }

    /// The bitwise majority of the members' words; a tie goes to the lowest-numbered member.
    pub fn vote(&self, context: &mut Context, words: &[Expr]) -> Result<Expr> {
        if context.spec.inputs <= 3 && !self.is_fixed() && !self.is_weighted() {
            let slots = if context.spec.inputs < 3 {
                vec![self.lead(context, words)]
            } else {
                self.steer(context, words).into()
            };
            let terms: Vec<Term> = slots.into_iter().map(|slot| (slot, 1)).collect();
            return Question::at_least(terms.len() as u64 / 2 + 1).of_words(context, &terms);
        }
        let ballots = self.padded(context, words);
        let mut terms = self.terms(context, ballots);
        let can_tie = self.balance(context).can_tie.clone();
        match can_tie.as_fill() {
            Some(false) => {}
            Some(true) => terms[0].1 += 1,
            None => {
                let lead = self.lead(context, words);
                terms.push((context.rtl.wire("tie_break", lead & can_tie), 1));
            }
        }
        Question::at_least(self.most_weight(0) / 2 + 1).of_words(context, &terms)
    }

    /// Each word, or while its channel is absent all zeros or all ones in turn. This leaves the
    /// median of the members in the middle.
    pub fn padded(&self, context: &mut Context, words: &[Expr]) -> Vec<Expr> {
        let pads = &self.balance(context).pads;
        context
            .rtl
            .wires("ballot", words.iter().enumerate().map(|(c, word)| (word & self.members.bit(c)) | pads.bit(c)))
    }

    fn terms(&self, context: &mut Context, ballots: Vec<Expr>) -> Vec<Term> {
        let (mut terms, shape) = (Vec::new(), ballots[0].shape());
        for (ballot, weight) in ballots.into_iter().zip(&self.weights) {
            match weight.as_number() {
                Some(weight) => terms.push((ballot, weight)),
                None => terms.extend(weight.bits().iter().enumerate().map(|(place, bit)| (&ballot & bit, 1 << place))),
            }
        }
        let offset = self.balance(context).offset.iter().enumerate();
        terms.extend(offset.map(|(place, bit)| (bit.repeat(shape), 1 << place)));
        terms
    }

    fn balance(&self, context: &mut Context) -> &Balance {
        self.balance.get_or_init(|| {
            let (name, count, most, pads) = (self.name, self.weights.len(), self.most_weight(0), self.members.zeros());
            if self.is_fixed() && self.weights.iter().all(|weight| weight.as_number().is_some()) {
                return Balance { pads, offset: Vec::new(), can_tie: Expr::constant(most.is_multiple_of(2)) };
            }
            if !self.is_weighted() {
                return self.stand_ins(context);
            }
            let rtl = &mut context.rtl;
            let total = rtl.wire(&format!("{name}_weight"), self.weigh(&vec![Expr::constant(true); count]));
            let bits = bits_for(most / 2);
            let half =
                Expr::number(most / 2, bits).named("HALF_WEIGHT", "half of the most that all channels can weigh");
            let offset = rtl.wire(&format!("{name}_offset"), half.minus(&total.slice(1, bits)));
            Balance { pads, offset: offset.bits(), can_tie: !total.bit(0) }
        })
    }

    fn stand_ins(&self, context: &mut Context) -> Balance {
        let (name, count) = (self.name, self.weights.len());
        let mut unit = context.unit(
            &format!("stand_ins_for_{count}"),
            "Lets a fixed threshold find the majority of the channels that take part. Those that do not are given 1 and 0 in turn, so that they cancel.",
            "even_c is 1 when an even number of channels would take part if all above channel c did.",
        );
        let (mut even, mut pads) = (Expr::constant(count.is_multiple_of(2)), Vec::new());
        for (c, member) in self.members_in(&mut unit).iter().enumerate() {
            pads.push(!member & &even);
            even = unit.rtl.wire(&format!("even_{c}"), !even ^ member);
        }
        let wires = ["stand_ins", "can_tie"].map(|stem| format!("{name}_{stem}"));
        let outputs = [
            Output {
                port: "stand_ins_o",
                purpose: "bit c: channel c is absent and counts as 1",
                value: Expr::concat(pads),
                wire: &wires[0],
            },
            Output { port: "can_tie_o", purpose: "an even number of channels take part", value: even, wire: &wires[1] },
        ];
        let [pads, can_tie] = unit.place(&mut context.rtl, &format!("u_{}", wires[0]), outputs);
        Balance { pads, offset: Vec::new(), can_tie }
    }

    fn members_in(&self, unit: &mut Unit) -> Vec<Expr> {
        unit.input("members_i", "bit c: channel c takes part", &self.members).bits()
    }

    fn lead(&self, context: &mut Context, words: &[Expr]) -> Expr {
        let purpose = "Gives the word of the lowest-numbered channel that takes part, or zeros if none does.";
        let mut unit = context.unit(&format!("first_of_{}", words.len()), purpose, SLOTS);
        let (members, words) = (self.members_in(&mut unit), unit.words(words));
        let ([first], _) = ranks(&mut unit.rtl, &members);
        let output = Output { port: "word_o", purpose: "that word", value: picked(&words, &first), wire: "lead" };
        let [lead] = unit.place(&mut context.rtl, "u_lead", [output]);
        lead
    }

    fn steer(&self, context: &mut Context, words: &[Expr]) -> [Expr; 3] {
        let purpose = "Routes the words of the channels that take part, at most three, to the three slots of a voter. \
                       With fewer than three the lowest decides, because the other two slots then read 0 and 1.";
        let mut unit = context.unit(&format!("route_3_of_{}", words.len()), purpose, SLOTS);
        let (members, words) = (self.members_in(&mut unit), unit.words(words));
        let ([first, second, third], [_, _, full]) = ranks(&mut unit.rtl, &members);
        // The last channel cannot be second of three.
        let second = unit.rtl.wires("slot1_gets", second[..second.len() - 1].iter().map(|place| place & &full));
        let outputs = [
            Output { port: "slot0_o", purpose: "the first word", value: picked(&words, &first), wire: "slot_0" },
            Output { port: "slot1_o", purpose: "the second, or zeros", value: picked(&words, &second), wire: "slot_1" },
            Output {
                port: "slot2_o",
                purpose: "the third, or ones",
                value: picked(&words, &third) | !full,
                wire: "slot_2",
            },
        ];
        unit.place(&mut context.rtl, "u_route", outputs)
    }
}

const SLOTS: &str = "Going up from channel 0, each channel that takes part gets the first slot that is still free. A name ends in the channel's number.";

/// For each rank and channel, whether it is the member with just so many members below it; and whether each rank is taken.
fn ranks<const RANKS: usize>(rtl: &mut Builder, members: &[Expr]) -> ([Vec<Expr>; RANKS], [Expr; RANKS]) {
    // `seen[k]`: more than k members so far.
    let mut seen: [Expr; RANKS] = std::array::from_fn(|_| Expr::constant(false));
    let mut places: [Vec<Expr>; RANKS] = std::array::from_fn(|_| Vec::new());
    for (c, member) in members.iter().enumerate() {
        for rank in (0..RANKS).rev() {
            let reached = rank.checked_sub(1).map_or(Expr::constant(true), |lower| seen[lower].clone());
            let place = rtl.wire(&format!("slot{rank}_takes_{c}"), member & reached & !&seen[rank]);
            seen[rank] = rtl.wire(&format!("slot{rank}_filled_{c}"), &seen[rank] | &place);
            places[rank].push(place);
        }
    }
    (places, seen)
}

/// The word whose select is 1, or zeros.
pub fn picked(words: &[Expr], selects: &[Expr]) -> Expr {
    Expr::any(words.iter().zip(selects).map(|(word, select)| word & select))
}
