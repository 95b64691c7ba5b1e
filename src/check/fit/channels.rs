//! The readings of a user's ports as channels and a vote.
//!
//! They come from widths and names, never from what the circuit computes: a voter that ignores a
//! channel must not be taken for a right one with fewer.

use super::draft::Draft;
use super::families::{triples, with_numbered_groups};
use super::parts::Part;
use super::reading::{Reading, vote_names};
use super::selection::Selection;
use super::{fields, names};
use crate::error::Result;

const MOST_READINGS_SHOWN: usize = 8;

/// Those that explain the most inputs. Links the channels and votes that have our names.
/// `reserved` are our names for other outputs.
pub fn readings(draft: &mut Draft, reserved: &[String]) -> Result<Vec<Reading>> {
    let is_mapped = draft.links.iter().any(|link| link.ours.starts_with("in") || link.ours.starts_with("vote"));
    let of_fields = if is_mapped { None } else { fields::reading(draft) };
    let mut named = draft.clone();
    let plain = plain_readings(&mut named, reserved)?;
    let named_vote = named.linked(vote_names(&draft.options)[0]);
    let explains_more = |fields: &Reading| {
        let bits = fields.vote_bits();
        named_vote.is_none_or(|vote| vote.port_bits().all(|bit| bits.contains(&bit)))
            && plain.iter().all(|plain| plain.input_bits() <= fields.input_bits() && plain.vote_bits() != bits)
    };
    if let Some(reading) = of_fields.filter(explains_more) {
        draft.doubts.push(format!(
            "{} were read as the fields of one channel; --map vote_o=PORT checks one output alone",
            reading.channels[0].text.replace(',', " and ")
        ));
        return Ok(vec![reading]);
    }
    *draft = named;
    Ok(plain)
}

fn plain_readings(draft: &mut Draft, reserved: &[String]) -> Result<Vec<Reading>> {
    let vote_names = vote_names(&draft.options);
    vote_names.iter().chain(&["in_i"]).try_for_each(|name| draft.link_same_name(name))?;
    let mut said: Vec<Selection> = Vec::new();
    loop {
        let name = format!("in{}_i", said.len());
        draft.link_same_name(&name)?;
        let Some(channel) = draft.linked(&name) else { break };
        said.push(channel.clone());
    }
    let mut outputs = draft.unused_parts(true);
    outputs.retain(|part| !reserved.iter().any(|name| part.name().eq_ignore_ascii_case(name)));
    let with_votes = |votes: Vec<Vec<Selection>>| -> Vec<Reading> {
        let each = |votes: Vec<Selection>| {
            let ways = channels_of_width(draft, &said, votes[0].width());
            ways.into_iter().map(move |channels| Reading { channels, votes: votes.clone() })
        };
        votes.into_iter().flat_map(each).filter(|reading| reading.fits(&draft.options)).collect()
    };
    if let Some(vote) = draft.linked(vote_names[0]) {
        return Ok(best(with_votes(vec![with_copies(draft, vote, &outputs)])));
    }
    let mut votes: Vec<Vec<Selection>> = with_numbered_groups(&outputs).into_iter().map(|vote| vec![vote]).collect();
    let is_triple = vote_names.len() == 3;
    if is_triple {
        votes.extend(triples(&outputs).into_iter().map(|family| family.members));
    }
    let mut readings = with_votes(votes);
    if is_triple && readings.iter().all(|reading| names::is_flag(&reading.votes[0].text)) {
        readings.extend(with_votes(outputs.iter().filter_map(|bus| thirds(bus)).collect()));
    }
    Ok(best(readings))
}

/// The vote, and for a triple voter its other copies, if they are named or just enough outputs are left for them.
fn with_copies(draft: &Draft, vote: &Selection, outputs: &[&Part]) -> Vec<Selection> {
    let others = &vote_names(&draft.options)[1..];
    let left = outputs.iter().filter(|part| part.whole.width() == vote.width() && !names::is_flag(part.name()));
    let mut left: Vec<Selection> = left.rev().map(|part| part.whole.clone()).collect();
    if left.len() != others.iter().filter(|name| draft.linked(name).is_none()).count() {
        left.clear();
    }
    let copies = others.iter().map_while(|name| draft.linked(name).cloned().or_else(|| left.pop()));
    [vote.clone()].into_iter().chain(copies).collect()
}

fn thirds(bus: &Part) -> Option<Vec<Selection>> {
    let width = bus.whole.width() / 3;
    (bus.whole.width() == 3 * width).then(|| (0..3).map(|copy| bus.slice(copy * width..(copy + 1) * width)).collect())
}

/// `said` are the first channels, as far as they are linked.
fn channels_of_width(draft: &Draft, said: &[Selection], width: usize) -> Vec<Vec<Selection>> {
    if let Some(bus) = draft.linked("in_i") {
        return vec![vec![bus.clone()]];
    }
    let count = draft.options.inputs.map(|inputs| inputs.saturating_add(draft.options.spares.unwrap_or(0)));
    if said.len() >= 2 && count.is_none_or(|count| count == said.len() as i64) {
        return vec![said.to_vec()];
    }
    let inputs = draft.unused(false);
    let as_wide = |ports: Vec<Selection>| ports.into_iter().filter(|port| port.width() == width).collect::<Vec<_>>();
    let mut separate = as_wide(with_numbered_groups(&inputs));
    if separate.is_empty() {
        // The channels may be one field of each of several records.
        let records = draft.unused_parts(false).into_iter().filter(|part| part.name().contains('.'));
        let fields = as_wide(records.map(|part| part.whole.clone()).collect());
        let is_spread = fields.iter().any(|field| field.text.split('.').next() != fields[0].text.split('.').next());
        separate = if is_spread { fields } else { Vec::new() };
    }
    let separate = [said, &separate].concat();
    let mut ways = if draft.options.packed || separate.len() < 2 { Vec::new() } else { vec![separate] };
    if said.is_empty() {
        ways.extend(inputs.iter().map(|bus| vec![bus.whole.clone()]));
    }
    ways
}

/// A reading that leaves more inputs unexplained is no rival, nor one that takes a piece of another's vote.
fn best(mut readings: Vec<Reading>) -> Vec<Reading> {
    let most_bits = readings.iter().map(Reading::input_bits).max();
    readings.retain(|reading| Some(reading.input_bits()) == most_bits);
    let votes: Vec<_> = readings.iter().map(Reading::vote_bits).collect();
    readings.retain(|reading| {
        let own = reading.vote_bits();
        !votes.iter().any(|other| other.len() > own.len() && own.is_subset(other))
    });
    let preferences: [fn(&Reading) -> bool; 4] = [
        |reading| !names::is_flag(&reading.votes[0].text),
        |reading| reading.votes.len() == 3,
        |reading| !names::SignalName::new(&reading.votes[0].text).is_active_low,
        |reading| names::is_vote(&reading.votes[0].text),
    ];
    for is_preferred in preferences {
        if readings.iter().any(is_preferred) {
            readings.retain(is_preferred);
        }
    }
    readings
}

/// What to tell a user whose ports have no reading, or several.
pub fn advice(draft: &Draft, readings: &[Reading]) -> String {
    let (name, vote_names) = (&draft.ports.module, vote_names(&draft.options));
    if let [first, ..] = readings {
        let same_channels = readings.iter().all(|reading| reading.channels[0].text == first.channels[0].text);
        let line = |reading: &Reading| {
            let votes = vote_names.iter().map(|name| name.to_string()).zip(&reading.votes);
            let maps = reading.named_channels().filter(|_| !same_channels).chain(votes);
            let maps: String = maps.map(|(ours, theirs)| format!(" --map {ours}={}", theirs.text)).collect();
            format!("\n {maps}   ({} channels of width {})", reading.count(), reading.width())
        };
        let lines: String = readings.iter().take(MOST_READINGS_SHOWN).map(line).collect();
        let are_three = readings.len() == 3
            && same_channels
            && vote_names.len() == 1
            && readings.iter().all(|reading| reading.width() == first.width());
        let triple = if are_three { "\n  --protect triple   (three voters on shared inputs)" } else { "" };
        return format!("the ports of {name} can be read in more than one way; add one of:{lines}{triple}");
    }
    let listed = |is_output| {
        let ports = draft.ports.side(is_output).iter().take(40);
        ports.map(|port| format!("{} ({})", port.name(), port.whole.width())).collect::<Vec<_>>().join(", ")
    };
    let as_said =
        if draft.options.inputs.or(draft.options.width).is_some() { " that fit --inputs and --width" } else { "" };
    format!(
        "no channels and vote{as_said} were found among the ports of {name}. Name them with --map in0_i=PORT --map in1_i=PORT ... \
         (or --map in_i=BUS) and --map {}=PORT, and hold other inputs with --tie\n  inputs (bits): {}\n  outputs (bits): {}",
        vote_names[0],
        listed(false),
        listed(true)
    )
}
