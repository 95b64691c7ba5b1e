//! The plurality of whole words.

use super::outcome::Outcome;
use crate::rtl::{Expr, Size};
use crate::voter::context::Context;
use crate::voter::electorate::{Electorate, picked};

pub fn plurality(context: &mut Context, data: &[Expr], voting: &Electorate) -> Outcome {
    let (spec, rtl, count) = (context.spec, &mut context.rtl, data.len());
    let ignored = match spec.ignore_lsbs {
        0 => String::new(),
        low => format!(" The low {low} bits are not compared."),
    };
    rtl.stage(format!(
        "Vote: a channel's score is the weight of itself and the later channels that equal it. \
             The first channel with the best score gives the word.{ignored}"
    ));
    let compared: Vec<Expr> =
        data.iter().map(|word| word.slice(spec.ignore_lsbs, Size::WIDTH - spec.ignore_lsbs)).collect();
    let mut differ = vec![vec![Expr::constant(false); count]; count];
    for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
        differ[a][b] = rtl.wire(&format!("differ_{a}_{b}"), (&compared[a] ^ &compared[b]).is_nonzero());
        differ[b][a] = differ[a][b].clone();
    }

    let mut takes_lead: Vec<Expr> = Vec::new();
    let mut best: Option<Expr> = None;
    for (c, member) in voting.members.bits().iter().enumerate() {
        if c > 0 && voting.is_fixed() && spec.adaptive.is_none() && voting.most_weight(c) <= spec.weights[0] {
            // Not even all that are left can outweigh channel 0.
            takes_lead.push(Expr::constant(false));
            continue;
        }
        let in_group: Vec<Expr> = (0..count).map(|other| !&differ[c][other] & Expr::constant(other >= c)).collect();
        let score = rtl.wire(&format!("score_{c}"), voting.weigh(&in_group));
        let beats = best.as_ref().map_or(Expr::constant(true), |best| best.is_below(&score));
        takes_lead.push(rtl.wire(&format!("leads_{c}"), member & beats));
        best = Some(rtl.wire(&format!("best_{c}"), takes_lead[c].select(&score, &best.unwrap_or(score.zeros()))));
    }
    let wins = rtl.wires("wins", (0..count).map(|c| &takes_lead[c] & !Expr::any(&takes_lead[c + 1..])));
    let value = rtl.wire("vote", picked(data, &wins));

    let nobody = rtl.wire("nobody_votes", !voting.members.is_nonzero());
    let errs = (0..count).map(|c| picked(&differ[c], &wins) | (&nobody & compared[c].is_nonzero()));
    Outcome { value, errs: Some(errs.collect()) }
}
