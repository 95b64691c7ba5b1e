//! The names in a module, and how any row of its bits is spelled.

use rustc_hash::FxHashSet;

use crate::dataflow::{Bit, Dataflow, IndexRange};
use crate::keywords::{VERILOG, is_among};

/// Verilator shortens longer names, and other tools may refuse them.
const LONGEST_NAME: usize = 120;

/// Something that is declared.
pub struct Word {
    pub name: String,
    pub width: usize,
    pub range: IndexRange,
    /// It is never named without a range, which would make a whole expression signed.
    pub is_signed: bool,
}

pub struct Words<'a> {
    design: &'a Dataflow,
    taken: FxHashSet<String>,
    words: Vec<Word>,
    /// For each bit, its word and its place there.
    homes: Vec<Option<(usize, usize)>>,
}

/// A name that must stay as it is, such as that of a port.
pub fn exact(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_$".contains(letter));
    let printable = || name.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { '_' });
    if is_plain && !is_among(name, VERILOG) { name.into() } else { format!("\\{} ", printable().collect::<String>()) }
}

/// A hierarchical name as one identifier: `lane[2].count` becomes `lane_2_count`.
pub fn flattened(name: &str) -> String {
    let parts = name.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    let joined = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
    let name = &joined[joined.len().saturating_sub(LONGEST_NAME)..];
    match name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        true if is_among(name, VERILOG) => format!("{name}_"),
        true => name.into(),
        false => format!("n{name}"),
    }
}

/// Most significant bit last.
pub fn literal(bits: &[bool]) -> String {
    let digit = |four: &[bool]| format!("{:x}", four.iter().rev().fold(0, |digit, &bit| digit << 1 | u8::from(bit)));
    let digits: String = bits.chunks(4).rev().map(digit).collect();
    let digits = digits[..digits.len() - 1].trim_start_matches('0').to_owned() + &digits[digits.len() - 1..];
    format!("{}'{}{digits}", bits.len(), if bits.len() == 1 { 'b' } else { 'h' })
}

impl Word {
    fn is_scalar(&self) -> bool {
        self.width == 1 && self.range.lowest == 0
    }

    /// Its range and its name.
    pub fn declared(&self) -> String {
        let sign = if self.is_signed { "signed " } else { "" };
        let [left, right] = [self.width - 1, 0].map(|place| self.range.index(place, self.width));
        let range = if self.is_scalar() && !self.is_signed { String::new() } else { format!("[{left}:{right}] ") };
        format!("{sign}{range}{}", self.name)
    }

    pub fn slice(&self, high: usize, low: usize) -> String {
        let [left, right] = [high, low].map(|place| self.range.index(place, self.width));
        match high - low + 1 {
            all if all == self.width && !self.is_signed => self.name.clone(),
            1 => format!("{}[{left}]", self.name),
            _ => format!("{}[{left}:{right}]", self.name),
        }
    }
}

impl<'a> Words<'a> {
    pub fn new(design: &'a Dataflow) -> Self {
        Self { design, taken: FxHashSet::default(), words: Vec::new(), homes: vec![None; design.bit_count()] }
    }

    pub fn reserve(&mut self, name: &str) -> String {
        self.taken.insert(name.into());
        exact(name)
    }

    /// As near to `wanted` as is legal and free.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = flattened(wanted);
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let free = [stem.clone()].into_iter().chain(numbered).find(|name| !self.taken.contains(name));
        self.reserve(&free.unwrap_or_default())
    }

    /// `bits` are those that are read from it, each with its place.
    pub fn add(&mut self, word: Word, bits: impl IntoIterator<Item = (usize, Bit)>) -> &Word {
        bits.into_iter().for_each(|(place, bit)| self.homes[bit.index()] = Some((self.words.len(), place)));
        self.words.push(word);
        &self.words[self.words.len() - 1]
    }

    pub fn add_plain(&mut self, wanted: &str, width: usize, bits: impl IntoIterator<Item = (usize, Bit)>) -> &Word {
        let word = Word { name: self.fresh(wanted), width, range: IndexRange::default(), is_signed: false };
        self.add(word, bits)
    }

    pub fn bit(&self, bit: Bit) -> String {
        self.row(&[bit])
    }

    /// Least significant bit first.
    pub fn row(&self, bits: &[Bit]) -> String {
        let bits: Vec<Bit> = bits.iter().map(|&bit| self.design.plain(bit)).collect();
        let (mut rest, mut parts) = (bits.as_slice(), Vec::new());
        while !rest.is_empty() {
            let (part, count) = self.lowest_part(rest);
            parts.push(part);
            rest = &rest[count..];
        }
        parts.reverse();
        if parts.len() == 1 { parts.remove(0) } else { format!("{{{}}}", parts.join(", ")) }
    }

    /// With how many bits it covers. A bit that has no home is one that nothing depends on.
    fn lowest_part(&self, bits: &[Bit]) -> (String, usize) {
        let home = |bit: &Bit| self.homes[bit.index()];
        let Some((word, low)) = home(&bits[0]) else {
            let levels: Vec<bool> =
                bits.iter().take_while(|bit| home(bit).is_none()).map(|&bit| bit == Bit::ONE).collect();
            return (literal(&levels), levels.len());
        };
        let rising = (low..).zip(bits).take_while(|(place, bit)| home(bit) == Some((word, *place))).count();
        let slice = self.words[word].slice(low + rising - 1, low);
        match bits.iter().take_while(|&&bit| bit == bits[0]).count() {
            1 => (slice, rising),
            repeats => (format!("{{{repeats}{{{slice}}}}}"), repeats),
        }
    }
}
