//! Columns of full adders that make use of a table's fourth input.
//!
//! An adder takes two tables of three inputs. With its spare input a carry's table can give the XOR
//! with another carry instead, and the next column needs only one sum table for three such pairs.

use super::step::Heap;
use super::tables::{Network, Signal};

/// Pairs save a sixth of the tables, but with more terms than this the result could not be proved.
const MOST_PAIRED_TERMS: usize = 80;

/// Two bits of one weight.
#[derive(Clone, Copy)]
enum Two {
    Plain([Signal; 2]),
    /// One of them, and whether they differ.
    Paired([Signal; 2]),
}

#[derive(Default)]
struct Column {
    singles: Vec<Signal>,
    pairs: Vec<Two>,
    may_pair: bool,
}

/// Replaces the lowest `count` columns by their carries. None if that leaves nothing to decide.
pub fn reduce(network: &mut Network, heap: Heap, count: usize) -> Option<Heap> {
    let Heap { mut columns, mut need } = heap;
    let mut column = Column::default();
    for done in 1..=count {
        column.singles.extend(if columns.is_empty() { Vec::new() } else { columns.remove(0) });
        if column.singles.len() + 2 * column.pairs.len() < 3 {
            return None;
        }
        // Adding 1 to an odd need lets both sides be halved.
        let constants: &[bool] = match (column.singles.len() % 2 == 1, need % 2 == 1) {
            (false, is_odd) => &[is_odd],
            (true, true) => &[true, false],
            (true, false) => &[],
        };
        column.singles.extend(constants.iter().map(|&value| Signal::Constant(value)));
        (column, need) =
            (carries(network, column, done < count && network.terms <= MOST_PAIRED_TERMS), need.div_ceil(2));
    }
    columns.resize(columns.len().max(1), Vec::new());
    columns[0].extend(column.singles);
    Some(Heap { columns, need })
}

fn carries(network: &mut Network, column: Column, may_pair: bool) -> Column {
    let mut next = Column { may_pair, ..Column::default() };
    let sum = sum_of(network, &column.singles, &mut next);
    let (whole, rest) = column.pairs.as_chunks::<3>();
    // The last sum is not needed, so the chain ends in a short link, whose carries do not read it.
    let (whole, rest) = match (whole.split_last(), rest) {
        (Some((last, whole)), []) => (whole, vec![&last[..2], &last[2..]]),
        _ => (whole, vec![rest]),
    };
    whole
        .iter()
        .map(|link| link.as_slice())
        .chain(rest)
        .filter(|link| !link.is_empty())
        .fold(sum, |sum, link| add(network, sum, link, &mut next));
    next
}

/// A tree of plain adders over an odd number of bits. Neighbours' carries stay neighbours, which keeps proofs short.
fn sum_of(network: &mut Network, bits: &[Signal], next: &mut Column) -> Signal {
    if let [only] = bits {
        return *only;
    }
    let third = (bits.len() / 3) | 1;
    let (outer, last) = bits.split_at(2 * third);
    let [first, second, last] = [&outer[..third], &outer[third..], last].map(|part| sum_of(network, part, next));
    add(network, first, &[Two::Plain([second, last])], next)
}

/// Adds up to three pairs to a sum, and returns the new sum.
fn add(network: &mut Network, sum: Signal, link: &[Two], next: &mut Column) -> Signal {
    let carry = |sum: bool, two: &Two, bits: &[bool]| if two.differ(bits) { sum } else { bits[0] };
    let differences = link.iter().flat_map(|two| match two {
        Two::Plain(both) => both.to_vec(),
        Two::Paired([_, differ]) => vec![*differ],
    });
    let new_sum = network.table("sum", &[sum].into_iter().chain(differences).collect::<Vec<_>>(), |bits| {
        bits.iter().filter(|&&bit| bit).count() % 2 == 1
    });
    if let [first, second, ..] = link {
        let inputs = [&second.signals()[..], &[sum, first.signals()[1]]].concat();
        next.singles.push(network.table("carry", &inputs, |bits| carry(bits[2] ^ bits[3], second, bits)));
    }
    // The first carry comes from the sum before the link, and the third from the sum after it.
    for (two, sum, is_after) in [(link.first(), sum, false), (link.get(2), new_sum, true)] {
        let Some(two) = two else { continue };
        let partner = next.singles.pop_if(|_| next.may_pair);
        let inputs = [&two.signals()[..], &[sum, partner.unwrap_or(Signal::Constant(false))]].concat();
        let made = network.table(if partner.is_some() { "carries_differ" } else { "carry" }, &inputs, |bits| {
            carry(bits[2] ^ is_after, two, bits) ^ bits[3]
        });
        match partner {
            Some(partner) => next.pairs.push(Two::Paired([partner, made])),
            None => next.singles.push(made),
        }
    }
    new_sum
}

impl Two {
    fn signals(&self) -> [Signal; 2] {
        let (Self::Plain(signals) | Self::Paired(signals)) = self;
        *signals
    }

    /// `bits` starts with the values of this one's signals.
    fn differ(&self, bits: &[bool]) -> bool {
        bits[1] ^ (bits[0] && matches!(self, Self::Plain(_)))
    }
}
