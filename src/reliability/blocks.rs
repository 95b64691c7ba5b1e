//! Closed forms for blocks whose reliabilities are given (Shooman, chapters 3 and 4).

use super::{Chance, solve};

/// A failed module sticks at 0 or 1 with equal chance, so half of its bits are still right.
pub fn bit_is_right(module: Chance) -> Chance {
    Chance::split(module.good() + module.bad() / 2.0, module.bad() / 2.0)
}

/// The least voter reliability with which `need` of `inputs` equal modules can match one, and
/// the module reliability at which they do.
pub fn break_even(inputs: usize, need: usize) -> [f64; 2] {
    let ratio =
        |module: f64| module / Chance::at_least(need, &vec![Chance::split(module, 1.0 - module); inputs]).good();
    // Below this the group is less likely to work than not, and may round to nothing.
    let least = ((need - 1) as f64 / inputs as f64).max(1e-12);
    let module = solve::lowest([least, 1.0], ratio);
    [ratio(module), module]
}

/// Parts in series, and the ways to duplicate them.
pub struct Series {
    pub plain: Chance,
    /// With only this part duplicated.
    pub one_part: Vec<Chance>,
    /// Two whole chains side by side.
    pub whole: Chance,
    pub every_part: Chance,
}

pub fn series(parts: &[Chance]) -> Series {
    let with_doubled = |is_doubled: &dyn Fn(usize) -> bool| {
        parts
            .iter()
            .enumerate()
            .fold(Chance::CERTAIN, |all, (index, &part)| all.and(if is_doubled(index) { part.or(part) } else { part }))
    };
    let plain = with_doubled(&|_| false);
    let one_part = (0..parts.len()).map(|doubled| with_doubled(&|index| index == doubled)).collect();
    Series { plain, one_part, whole: plain.or(plain), every_part: with_doubled(&|_| true) }
}

/// A module and a cold spare, with a switch that must last to the end, or only to the changeover.
pub fn standby(rate: f64, switch_rate: f64, time: f64) -> [Chance; 2] {
    let (module, switch) = (rate * time, switch_rate * time);
    let one_failure = module * (-module).exp();
    let mean_loss = if switch > 0.0 { mean_switch_loss(switch) } else { 0.0 };
    [-(-switch).exp_m1(), mean_loss].map(|loss| {
        Chance::split((-module).exp() + one_failure * (1.0 - loss), more_than(1, module) + one_failure * loss)
    })
}

/// 1 − (1 − e^−x)/x: the chance that the switch is gone at a random moment.
fn mean_switch_loss(x: f64) -> f64 {
    -(-x).exp_m1() - more_than(1, x) / x
}

/// The chance of more than `count` events, where `mean` are expected.
pub fn more_than(count: u64, mean: f64) -> f64 {
    at_most(count, mean).bad()
}

pub fn at_most(count: u64, mean: f64) -> Chance {
    // The side away from the mean is the smaller, and its terms fall from the first.
    let is_tail = mean < count as f64 + 1.0;
    let first = count + u64::from(is_tail);
    let ln_factorial: f64 = (2..=first).map(|factor| (factor as f64).ln()).sum();
    let next = |&(events, term): &(u64, f64)| match is_tail {
        true => Some((events + 1, term * mean / (events + 1) as f64)),
        false => Some((events.checked_sub(1)?, term * events as f64 / mean)),
    };
    let terms = std::iter::successors(Some((first, 1.0)), next).map(|term| term.1).take_while(|&term| term > 1e-20);
    let side = terms.sum::<f64>() * (first as f64 * mean.ln() - mean - ln_factorial).exp();
    if is_tail { Chance::split(1.0 - side, side) } else { Chance::split(side, 1.0 - side) }
}
