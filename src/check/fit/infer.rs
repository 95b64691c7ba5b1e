//! Finds clock, reset, channels and vote among a user's ports.
//!
//! Channels and vote are told by their widths alone, never by what the circuit does: a voter that
//! ignores a channel must not be taken for a right one with fewer.

use super::links::Draft;
use super::selection::Selection;
use crate::error::{Result, refuse};
use crate::gates::Netlist;
use crate::spec::Reset;

const MOST_CHOICES_SHOWN: usize = 8;

#[derive(Clone)]
struct Choice {
    /// Each with our name for it. One `in_i` holds them all.
    channels: Vec<(String, Selection)>,
    vote: Selection,
}

pub fn clock(draft: &mut Draft) -> Result<()> {
    let netlist = &draft.design.netlist;
    let real = netlist.clock_port().map(|port| Selection::whole(draft.design, false, port));
    match (draft.linked("clk_i"), real) {
        (Some(said), Some(real)) if said.bits != real.bits => {
            refuse!("--map clk_i={}: the flip-flops are clocked by `{}`", said.text, real.text)
        }
        (Some(_), _) => Ok(()),
        (None, real) => {
            real.or_else(|| named(draft, &["clk", "clock"])).map_or(Ok(()), |port| draft.link("clk_i", port, true))
        }
    }
}

/// The reset as a signal that is high while asserted, and its kind.
pub fn reset(draft: &mut Draft) -> Result<Option<(Selection, Reset)>> {
    let netlist = &draft.design.netlist;
    let pin_of = |port: &Selection| netlist.inputs[port.bits[0].0.port].bits[port.bits[0].0.place];
    let is_asynchronous = |port: &Selection| netlist.asynchronous_resets().any(|(_, reset)| reset.net == pin_of(port));
    let said = [("rst_i", true), ("rst_ni", false)]
        .into_iter()
        .find_map(|(name, level)| Some((draft.linked(name)?.clone(), level)));
    let (port, is_high) = match said {
        Some((port, _)) if port.bits.len() > 1 => {
            refuse!("a reset has one bit, and `{}` has {}", port.text, port.bits.len())
        }
        Some(said) => said,
        None => {
            let wired = draft.unused(false).into_iter().find(|port| port.bits.len() == 1 && is_asynchronous(port));
            let Some(port) = wired.or_else(|| named(draft, &["rst", "reset"])) else { return Ok(None) };
            let is_high =
                draft.options.reset.map_or_else(|| resets_when_high(netlist, &port.text), Reset::is_active_high);
            draft.link(if is_high { "rst_i" } else { "rst_ni" }, port.clone(), true)?;
            (port, is_high)
        }
    };
    let is_gated = netlist.has_gated_reset();
    let kind = match (draft.options.reset.map_or(is_asynchronous(&port) || is_gated, Reset::is_asynchronous), is_high) {
        (true, true) => Reset::AsyncHigh,
        (true, false) => Reset::AsyncLow,
        (false, true) => Reset::SyncHigh,
        (false, false) => Reset::SyncLow,
    };
    Ok(Some((if is_high { port } else { port.inverted() }, kind)))
}

/// The level that settles more flip-flops; with no difference, the one that the name suggests.
fn resets_when_high(netlist: &Netlist, port: &str) -> bool {
    let [low, high] = [false, true].map(|level| netlist.state_after(port, level).iter().flatten().count());
    let name = port.to_lowercase();
    if low == high {
        !(name.starts_with('n') || name.trim_end_matches("_i").ends_with(['n', 'b']) || name.ends_with("ni"))
    } else {
        high > low
    }
}

/// The one single-bit input with such a word in its name: `i_clk`, `aresetn`, but not `first`.
fn named(draft: &Draft, stems: &[&str]) -> Option<Selection> {
    let is_stem = |word: &str| {
        stems.iter().any(|stem| {
            word.split_once(stem)
                .is_some_and(|(before, after)| before.len() <= 1 && ["", "n", "b", "i", "ni"].contains(&after))
        })
    };
    let found: Vec<Selection> = draft
        .unused(false)
        .into_iter()
        .filter(|port| port.bits.len() == 1 && port.text.to_lowercase().split('_').any(is_stem))
        .collect();
    <[Selection; 1]>::try_from(found).ok().map(|[port]| port)
}

/// Binds every channel and the vote, and fills in `--inputs` and `--width`.
pub fn channels_and_vote(draft: &mut Draft, vote_name: &str) -> Result<()> {
    let spares = draft.options.spares.unwrap_or(0);
    let count = draft.options.inputs.map(|inputs| inputs.saturating_add(spares));
    draft.link_same_name("in_i")?;
    let mut said: Vec<Selection> = Vec::new();
    loop {
        let name = format!("in{}_i", said.len());
        draft.link_same_name(&name)?;
        let Some(channel) = draft.linked(&name) else { break };
        said.push(channel.clone());
    }
    let mut choices = Vec::new();
    for vote in
        draft.linked(vote_name).map_or_else(|| with_numbered_groups(draft.unused(true)), |vote| vec![vote.clone()])
    {
        let width = vote.bits.len();
        let separate = |ports: Vec<Selection>| {
            let ports = said.iter().cloned().chain(ports.into_iter().filter(|port| port.bits.len() == width));
            ports.enumerate().map(|(channel, port)| (format!("in{channel}_i"), port)).collect::<Vec<_>>()
        };
        let mut ways = match draft.linked("in_i") {
            Some(bus) => vec![vec![("in_i".into(), bus.clone())]],
            None if said.len() >= 2 && count.is_none_or(|count| count == said.len() as i64) => {
                vec![separate(Vec::new())]
            }
            None if draft.options.packed => Vec::new(),
            None if width > 1 => vec![separate(with_numbered_groups(draft.unused(false)))],
            None => vec![separate(draft.unused(false))],
        };
        if said.is_empty() && draft.linked("in_i").is_none() {
            ways.extend(draft.unused(false).into_iter().map(|bus| vec![("in_i".into(), bus)]));
        }
        choices.extend(ways.into_iter().map(|channels| Choice { channels, vote: vote.clone() }));
    }
    let fits = |choice: &Choice| {
        let (bits, width) = (choice.bits(), choice.vote.bits.len());
        let are_even =
            choice.channels.len() == 1 || choice.channels.iter().all(|channel| channel.1.bits.len() == width);
        let is_as_said = count.is_none_or(|count| count == (bits / width) as i64)
            && draft.options.width.is_none_or(|said| said == width as i64);
        bits.is_multiple_of(width) && bits / width >= 2 && are_even && is_as_said
    };
    choices.retain(fits);
    // A reading that leaves more inputs unexplained is not a rival, nor one that takes a bit of a word for the vote.
    let most_bits = choices.iter().map(Choice::bits).max();
    choices.retain(|choice| Some(choice.bits()) == most_bits);
    let groups: Vec<Selection> =
        choices.iter().map(|choice| choice.vote.clone()).filter(|vote| vote.text.contains(',')).collect();
    choices.retain(|choice| {
        choice.vote.bits.len() > 1 || !groups.iter().any(|group| group.bits.contains(&choice.vote.bits[0]))
    });
    match choices.as_slice() {
        [choice] => bind(draft, choice, vote_name, spares),
        _ => refuse!("{}", advice(draft, &choices, vote_name)),
    }
}

fn bind(draft: &mut Draft, choice: &Choice, vote_name: &str, spares: i64) -> Result<()> {
    let width = choice.vote.bits.len();
    (draft.options.inputs, draft.options.width) =
        (Some(((choice.bits() / width) as i64).saturating_sub(spares)), Some(width as i64));
    for (name, theirs) in choice.channels.iter().cloned().chain([(vote_name.into(), choice.vote.clone())]) {
        if draft.linked(&name).is_none() {
            draft.link(&name, theirs, true)?;
        }
    }
    let Some(place) = draft.links.iter().position(|link| link.ours == "in_i") else { return Ok(()) };
    let bus = draft.links.remove(place);
    let mut words: Vec<Selection> = Vec::new();
    for bits in bus.theirs.bits.chunks(width) {
        let (first, is_plain) = (bits[0].0, !bus.theirs.text.contains([',', '~']));
        let text = if is_plain {
            Selection::part(draft.design, false, first.port, first.place..first.place + width).text
        } else {
            format!("word {} of {}", words.len(), bus.theirs.text)
        };
        words.push(Selection { text, bits: bits.to_vec() });
    }
    if super::declared::is_ascending_array(draft.source, &bus.theirs.text) {
        words.reverse();
        words
            .iter_mut()
            .enumerate()
            .for_each(|(element, word)| word.text = format!("element {element} of {}", bus.theirs.text));
    }
    let link =
        |(channel, theirs)| super::links::Link { ours: format!("in{channel}_i"), theirs, is_inferred: bus.is_inferred };
    draft.links.extend(words.into_iter().enumerate().map(link));
    Ok(())
}

/// The ports, and also single bits such as `a0` to `a7` taken together.
fn with_numbered_groups(mut ports: Vec<Selection>) -> Vec<Selection> {
    let mut groups: indexmap::IndexMap<&str, Vec<(u32, Selection)>> = indexmap::IndexMap::new();
    for port in ports.iter().filter(|port| port.bits.len() == 1) {
        let stem = port.text.trim_end_matches(|digit: char| digit.is_ascii_digit());
        port.text[stem.len()..]
            .parse()
            .into_iter()
            .for_each(|index| groups.entry(stem).or_default().push((index, port.clone())));
    }
    let joined = |mut bits: Vec<(u32, Selection)>| {
        bits.sort_by_key(|bit| bit.0);
        Selection::joined(&bits.into_iter().map(|bit| bit.1).collect::<Vec<_>>())
    };
    let groups: Vec<Selection> = groups.into_values().filter(|bits| bits.len() > 1).map(joined).collect();
    ports.extend(groups);
    ports
}

fn advice(draft: &Draft, choices: &[Choice], vote_name: &str) -> String {
    let name = &draft.design.netlist.name;
    if let [first, ..] = choices {
        let same_channels = choices.iter().all(|choice| choice.channels[0].1.text == first.channels[0].1.text);
        let options = |choice: &Choice| {
            let maps = choice
                .channels
                .iter()
                .filter(|_| !same_channels)
                .map(|(ours, theirs)| (ours.as_str(), theirs))
                .chain([(vote_name, &choice.vote)]);
            let maps: String = maps.map(|(ours, theirs)| format!(" --map {ours}={}", theirs.text)).collect();
            format!(
                "\n {maps}   ({} channels of width {})",
                choice.bits() / choice.vote.bits.len(),
                choice.vote.bits.len()
            )
        };
        return format!(
            "the ports of {name} can be read in more than one way; add one of:{}",
            choices.iter().take(MOST_CHOICES_SHOWN).map(options).collect::<String>()
        );
    }
    let listed = |is_output| {
        let ports = super::selection::ports(draft.design, is_output).iter().take(40);
        ports.map(|bus| format!("{} ({})", bus.name, bus.bits.len())).collect::<Vec<_>>().join(", ")
    };
    let as_said =
        if draft.options.inputs.or(draft.options.width).is_some() { " that fit --inputs and --width" } else { "" };
    format!(
        "no channels and vote{as_said} were found among the ports of {name}. Name them with --map in0_i=PORT --map in1_i=PORT ... \
         (or --map in_i=BUS) and --map {vote_name}=PORT, and hold other inputs with --tie\n  inputs (bits): {}\n  outputs (bits): {}",
        listed(false),
        listed(true)
    )
}

impl Choice {
    fn bits(&self) -> usize {
        self.channels.iter().map(|channel| channel.1.bits.len()).sum()
    }
}
