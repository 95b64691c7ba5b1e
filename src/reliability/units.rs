//! Rates, times and probabilities as users write them. An error completes "invalid value for ...:".

use super::Chance;

type Parsed<T> = Result<T, String>;

pub const YEAR: f64 = 8766.0;
const SECOND: f64 = 1.0 / 3600.0;
/// Within these, no product of a rate, a time and a count overflows.
const RANGE: std::ops::RangeInclusive<f64> = 1e-40..=1e40;

/// Hours, or a number with a unit.
pub fn duration(text: &str) -> Parsed<f64> {
    let (number, unit) = split(text)?;
    let hours = number * hours_in(&unit)?;
    if hours == 0.0 || RANGE.contains(&hours) { Ok(hours) } else { Err("give 0, or 1e-40 to 1e40 hours".into()) }
}

pub fn positive_duration(text: &str) -> Parsed<f64> {
    duration(text).and_then(|hours| if hours > 0.0 { Ok(hours) } else { Err("give a time above 0".into()) })
}

/// Per hour, FIT, or a count over a time: `2/y`, `1/30d`.
pub fn rate_or_zero(text: &str) -> Parsed<f64> {
    let (count, per) = text.split_once('/').map_or((text, None), |(count, per)| (count, Some(per)));
    let per_hour = match (split(count)?, per.map(str::trim)) {
        ((count, unit), None) if unit == "fit" => count / 1e9,
        ((_, unit), _) if !unit.is_empty() => return Err("write a rate like 1e-6, 500FIT, 2/y or 1/30d".into()),
        ((count, _), None) => count,
        ((count, _), Some(unit)) if unit.starts_with(char::is_alphabetic) => count / hours_in(&unit.to_lowercase())?,
        ((count, _), Some(time)) => count / positive_duration(time)?,
    };
    as_rate(per_hour, true)
}

pub fn rate(text: &str) -> Parsed<f64> {
    as_rate(rate_or_zero(text)?, false)
}

pub fn as_rate(per_hour: f64, may_be_zero: bool) -> Parsed<f64> {
    match per_hour {
        0.0 if may_be_zero => Ok(0.0),
        0.0 => Err("this rate must be above 0".into()),
        _ if RANGE.contains(&per_hour) => Ok(per_hour),
        _ => Err("a rate must lie between 1e-40 and 1e40 an hour".into()),
    }
}

/// `0.999`, `99.9%`, or `1-1e-30` for one that has too many nines to write.
pub fn chance(text: &str) -> Parsed<Chance> {
    let text = text.trim();
    if let Some(bad) = text.strip_prefix('1').and_then(|rest| rest.trim_start().strip_prefix('-')) {
        return share(bad).map(|bad| Chance::split(1.0 - bad, bad));
    }
    let good = share(text)?;
    // Subtracting in decimal keeps the digits that the nines would push out of a float.
    let digits = text
        .strip_prefix("0.")
        .and_then(|digits| Some((digits.parse::<u128>().ok()?, 10u128.checked_pow(digits.len() as u32)?)));
    Ok(Chance::split(good, digits.map_or(1.0 - good, |(part, whole)| (whole - part) as f64 / whole as f64)))
}

pub fn goal(text: &str) -> Parsed<Chance> {
    let is_inside = |goal: &Chance| goal.good().min(goal.bad()) >= 1e-200;
    Some(chance(text)?)
        .filter(is_inside)
        .ok_or("a goal lies between 0 and 1, and at least 1e-200 from both; write a very high one like 1-1e-18".into())
}

/// From 0 to 1.
pub fn share(text: &str) -> Parsed<f64> {
    match split(text)? {
        (share, unit) if unit.is_empty() && share <= 1.0 => Ok(share),
        (percent, unit) if unit == "%" && percent <= 100.0 => Ok(percent / 100.0),
        _ => Err("give a number from 0 to 1".into()),
    }
}

fn split(text: &str) -> Parsed<(f64, String)> {
    let number = text.trim().trim_end_matches(|letter: char| letter.is_alphabetic() || letter == '%');
    let unit = text.trim()[number.len()..].to_lowercase();
    match number.trim().parse::<f64>() {
        Ok(number) if number < 0.0 => Err("it cannot be negative".into()),
        Ok(number) if number.is_finite() => Ok((number.abs(), unit)),
        _ => Err("it is not a finite number; write it like 0.25 or 1e-6".into()),
    }
}

fn hours_in(unit: &str) -> Parsed<f64> {
    Ok(match unit {
        "y" | "yr" | "year" | "years" => YEAR,
        "w" | "week" | "weeks" => 168.0,
        "d" | "day" | "days" => 24.0,
        "" | "h" | "hr" | "hour" | "hours" => 1.0,
        "k" | "kh" => 1e3,
        "min" => 60.0 * SECOND,
        "s" | "sec" => SECOND,
        "ms" => 1e-3 * SECOND,
        "us" | "µs" | "μs" => 1e-6 * SECOND,
        "ns" => 1e-9 * SECOND,
        _ => return Err("the units of time are y, w, d, h, min, s, ms, us and ns".into()),
    })
}
