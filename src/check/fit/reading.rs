//! One way to see channels and a vote among a user's ports.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::names;
use super::selection::{PortBit, Selection};
use crate::error::Result;
use crate::spec::{Options, Protect};

#[derive(Clone)]
pub struct Reading {
    /// One for each channel, or a single bus that holds them all.
    pub channels: Vec<Selection>,
    /// One, or the copies of a triple voter.
    pub votes: Vec<Selection>,
}

pub fn vote_names(options: &Options) -> &'static [&'static str] {
    match options.protect {
        Some(Protect::Triple) => &["vote_a_o", "vote_b_o", "vote_c_o"],
        _ => &["vote_o"],
    }
}

impl Reading {
    pub fn width(&self) -> usize {
        self.votes[0].width()
    }

    pub fn input_bits(&self) -> usize {
        self.channels.iter().map(Selection::width).sum()
    }

    pub fn count(&self) -> usize {
        self.input_bits() / self.width()
    }

    pub fn vote_bits(&self) -> FxHashSet<PortBit> {
        self.votes.iter().flat_map(Selection::port_bits).collect()
    }

    /// Our name for each of `channels`.
    pub fn named_channels(&self) -> impl Iterator<Item = (String, &Selection)> {
        let name = |channel| if self.channels.len() == 1 { "in_i".into() } else { format!("in{channel}_i") };
        self.channels.iter().enumerate().map(move |(channel, theirs)| (name(channel), theirs))
    }

    pub fn fits(&self, options: &Options) -> bool {
        let width = self.width();
        let are_even = self.channels.len() == 1 || self.channels.iter().all(|channel| channel.width() == width);
        let count = options.inputs.map(|inputs| inputs.saturating_add(options.spares.unwrap_or(0)));
        self.input_bits().is_multiple_of(width)
            && self.count() >= 2
            && are_even
            && count.is_none_or(|count| count == self.count() as i64)
            && options.width.is_none_or(|said| said == width as i64)
    }

    /// Links every channel and the vote, and fills in `--inputs` and `--width`.
    pub fn apply(&self, draft: &mut Draft) -> Result<()> {
        draft.options.inputs = Some((self.count() as i64).saturating_sub(draft.options.spares.unwrap_or(0)));
        draft.options.width = Some(self.width() as i64);
        let votes = vote_names(&draft.options).iter().map(|name| name.to_string()).zip(&self.votes);
        for (name, theirs) in self.named_channels().chain(votes) {
            if draft.linked(&name).is_some() {
                continue;
            }
            let is_inverse = name.starts_with("vote")
                && names::is_inverse_vote(&theirs.text)
                && !self.channels.iter().any(|channel| names::may_be_active_low(&channel.text));
            if is_inverse {
                let text = &theirs.text;
                draft.doubts.push(format!(
                    "{text} is named as the inverse of the vote; if it is not, give --map {name}={text}"
                ));
            }
            draft.link(&name, theirs.clone().inverted_if(is_inverse), true)?;
        }
        let Some(bus) = draft.unlink("in_i") else { return Ok(()) };
        for (channel, word) in words(draft, &bus.theirs, self.width()).into_iter().enumerate() {
            draft.link(&format!("in{channel}_i"), word, bus.is_inferred)?;
        }
        Ok(())
    }
}

/// Channel 0 is the element with the lowest index, the first field, or the low bits of a vector.
fn words(draft: &mut Draft, bus: &Selection, width: usize) -> Vec<Selection> {
    let starts = (0..bus.width()).step_by(width);
    let Some(part) = draft.ports.part_with(&bus.bits) else {
        let word = |start: usize| Selection {
            text: format!("word {} of {}", start / width, bus.text),
            bits: bus.bits[start..start + width].to_vec(),
        };
        return starts.map(word).collect();
    };
    let is_array = part.is_composite() || is_declared_as_array(draft, part.name());
    draft.counts_from_the_left = part.ascends().then_some(is_array);
    if is_array && part.children().all(|child| child.whole.width() == width) {
        return part.in_order();
    }
    let mut words: Vec<Selection> = starts.map(|start| part.slice(start..start + width)).collect();
    if draft.counts_from_the_left == Some(true) {
        words.reverse();
    }
    words
}

/// A shape does not tell an array of single bits from a vector: an unpacked one, or one of the user's own VHDL type.
fn is_declared_as_array(draft: &Draft, port: &str) -> bool {
    draft.design.workspace.as_ref().is_some_and(|workspace| {
        let mut named = workspace.top.ports.iter().filter(|declared| declared.name == port);
        named.any(|declared| !declared.unpacked.is_empty() || workspace.vhdl_array(&declared.data_type).is_some())
    })
}
