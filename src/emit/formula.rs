//! What a look-up table computes, as a formula for its comment.

use std::fmt;

use crate::gates::COUNTING;
use crate::rtl::Logic;

const PINS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

pub enum Formula {
    Constant(bool),
    Pin(usize, bool),
    Gate(Logic, Vec<Formula>),
    /// Inputs with their weights, and the sums for which the result is 1.
    Sum(Vec<(usize, u32)>, Vec<u32>),
    Choice(usize, Box<[Formula; 2]>),
}

/// The table with one input held at a level.
fn held(table: u64, pin: usize, level: bool) -> u64 {
    let half = if level { (table & COUNTING[pin]) >> (1 << pin) } else { table & !COUNTING[pin] };
    half | half << (1 << pin)
}

fn support(table: u64) -> Vec<usize> {
    (0..PINS.len()).filter(|&pin| held(table, pin, false) != held(table, pin, true)).collect()
}

impl Formula {
    pub fn of_table(entries: u64, pins: usize) -> Self {
        Self::of((pins..PINS.len()).fold(entries, |table, pin| held(table, pin, false)))
    }

    fn of(table: u64) -> Self {
        let pins = support(table);
        match pins[..] {
            [] => Self::Constant(table != 0),
            [only] => Self::Pin(only, table != COUNTING[only]),
            _ => Self::as_gate(table, &pins).or_else(|| Self::as_sum(table, &pins)).unwrap_or_else(|| {
                let sides = |pin: usize| [true, false].map(|level| held(table, pin, level));
                let pin = pins
                    .iter()
                    .copied()
                    .min_by_key(|&pin| sides(pin).map(|side| support(side).len()).iter().sum::<usize>());
                let pin = pin.unwrap_or_default();
                Self::Choice(pin, sides(pin).map(Self::of).into())
            }),
        }
    }

    /// One gate over two functions that share no input.
    fn as_gate(table: u64, pins: &[usize]) -> Option<Self> {
        (1..1 << (pins.len() - 1)).find_map(|choice: usize| {
            let side = |wanted: usize| {
                pins.iter().enumerate().filter(move |(place, _)| choice >> place & 1 == wanted).map(|pin| *pin.1)
            };
            let without = |table: u64, gone: usize| {
                side(gone).fold(table, |table, pin| held(table, pin, false) | held(table, pin, true))
            };
            let first = side(0).fold(table, |table, pin| held(table, pin, false));
            let ([a, b], [not_a, not_b]) =
                ([0, 1].map(|gone| without(table, gone)), [0, 1].map(|gone| without(!table, gone)));
            let (operator, halves) = match () {
                () if a & b == table => (Logic::And, [a, b]),
                () if not_a & not_b == !table => (Logic::Or, [!not_a, !not_b]),
                () if support(table ^ first).into_iter().eq(side(0)) => (Logic::Xor, [first, table ^ first]),
                () => return None,
            };
            let operands = halves.map(Self::of).into_iter().flat_map(|half| match half {
                Self::Gate(own, operands) if own == operator => operands,
                other => vec![other],
            });
            Some(Self::Gate(operator, operands.collect()))
        })
    }

    /// A function of a count, in which the inputs weigh small powers of two.
    fn as_sum(table: u64, pins: &[usize]) -> Option<Self> {
        let weights = |code: u32| {
            (0..pins.len()).map(|place| (pins[place], 1 << (code >> (2 * place) & 3))).collect::<Vec<(usize, u32)>>()
        };
        let total = |weights: &[(usize, u32)]| weights.iter().map(|term| term.1).sum::<u32>();
        // With more sums than this, almost any table would fit, and the formula would explain nothing.
        let most = [0, 0, 0, 4, 8, 16, 28][pins.len()];
        let fitting =
            (0..1 << (2 * pins.len())).map(weights).filter(|weights| total(weights) <= most).filter_map(|weights| {
                let mut sums = [0u32; 2];
                for entry in 0..64 {
                    let sum: u32 = weights.iter().map(|&(pin, weight)| weight * (entry >> pin & 1)).sum();
                    sums[(table >> entry & 1) as usize] |= 1 << sum;
                    (sums[0] & sums[1] == 0).then_some(())?;
                }
                Some((weights, (0..32).filter(|sum| sums[1] >> sum & 1 == 1).collect()))
            });
        fitting.min_by_key(|(weights, _)| total(weights)).map(|(weights, sums)| Self::Sum(weights, sums))
    }

    fn operand(&self) -> String {
        if matches!(self, Self::Constant(_) | Self::Pin(..)) { self.to_string() } else { format!("({self})") }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&match self {
            Self::Constant(value) => u8::from(*value).to_string(),
            Self::Pin(pin, is_inverted) => format!("{}{}", if *is_inverted { "not " } else { "" }, PINS[*pin]),
            Self::Gate(operator, operands) => {
                let word = match operator {
                    Logic::And => " and ",
                    Logic::Or => " or ",
                    Logic::Xor => " xor ",
                };
                operands.iter().map(Self::operand).collect::<Vec<String>>().join(word)
            }
            Self::Sum(weights, sums) => {
                let term = |&(pin, weight): &(usize, u32)| {
                    if weight == 1 { PINS[pin].into() } else { format!("{weight}*{}", PINS[pin]) }
                };
                let (sum, most) = (
                    weights.iter().map(term).collect::<Vec<String>>().join(" + "),
                    weights.iter().map(|term| term.1).sum(),
                );
                match sums.iter().copied().eq(sums[0]..=most) {
                    true => format!("{sum} >= {}", sums[0]),
                    false => {
                        format!("{sum} in [{}]", sums.iter().map(u32::to_string).collect::<Vec<String>>().join(", "))
                    }
                }
            }
            Self::Choice(pin, sides) => format!("{} if {} else {}", sides[0].operand(), PINS[*pin], sides[1].operand()),
        })
    }
}
