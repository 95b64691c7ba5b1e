//! Vote: chooses the value.

mod median;
mod outcome;
mod word;

pub use outcome::Outcome;

use super::context::Context;
use super::electorate::Electorate;
use super::network::{Question, Term};
use crate::error::Result;
use crate::rtl::Expr;
use crate::spec::Vote;

pub fn stage(context: &mut Context, data: &[Expr], voting: &Electorate) -> Result<Outcome> {
    match context.spec.vote {
        Vote::Bit => bitwise(context, data, voting),
        Vote::Word => Ok(word::plurality(context, data, voting)),
        Vote::Median => Ok(median::middle(context, data, voting)),
    }
}

fn bitwise(context: &mut Context, data: &[Expr], voting: &Electorate) -> Result<Outcome> {
    let spec = context.spec;
    let rule = match spec.threshold {
        Some(need) => format!("a bit is 1 when at least {need} of the channels hold a 1"),
        None if voting.is_weighted() => "each bit is the one that more than half of the weight holds".into(),
        None => "each bit is the one that most channels hold".into(),
    };
    let can_tie = spec.threshold.is_none() && (spec.adaptive.is_some() || voting.most_weight(0).is_multiple_of(2));
    let absent = match (voting.is_fixed(), voting.is_weighted()) {
        (true, _) if !can_tie => "",
        (true, _) => " A tie goes to channel 0.",
        (false, false) if spec.inputs <= 3 => {
            " The voting channels are routed to slots; with fewer than three, the lowest decides."
        }
        (false, false) => {
            " Channels that do not vote read 0 and 1 in turn, so they cancel; a tie goes to the lowest that votes."
        }
        (false, true) => {
            " An offset makes up for half of the missing weight; a tie goes to the lowest channel that votes."
        }
    };
    context.rtl.stage(format!("Vote: {rule}.{absent}"));
    let value = match spec.threshold {
        Some(need) => Question::at_least(need)
            .of_words(context, &data.iter().map(|word| (word.clone(), 1)).collect::<Vec<Term>>())?,
        None => voting.vote(context, data)?,
    };
    Ok(Outcome { value: context.rtl.wire("vote", value), errs: None })
}
