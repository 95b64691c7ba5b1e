//! Whole numbers as they stand in our sentences, and as users type them: `50000`, `50_000`, `50k`, `1.5M` or `1e6`.

use std::ops::RangeInclusive;

/// "1 gate", "2 gates", "51,200 gates".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// With a comma between thousands.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A parser for an option. Its error completes "invalid value for ...:".
pub fn within<T: TryFrom<u64>>(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| {
        let number = whole(text)?;
        let fitting = u64::try_from(number).ok().filter(|number| range.contains(number));
        fitting
            .and_then(|number| T::try_from(number).ok())
            .ok_or_else(|| format!("give a number from {} to {}", grouped(*range.start()), grouped(*range.end())))
    }
}

/// For an option whose range is checked together with the others.
pub fn signed(text: &str) -> Result<i64, String> {
    i64::try_from(whole(text)?).map_err(|_| "this number is too large".into())
}

fn whole(text: &str) -> Result<i128, String> {
    let text = text.trim().replace('_', "");
    let suffixes = [(['k', 'K'], 3), (['M'; 2], 6), (['G'; 2], 9)];
    let scaled = suffixes.iter().find_map(|(letters, zeros)| Some((text.strip_suffix(letters)?, Some(*zeros))));
    let with_exponent = text.split_once(['e', 'E']).map(|(digits, zeros)| (digits, zeros.parse::<u8>().ok()));
    let (digits, zeros) = scaled.or(with_exponent).unwrap_or((&text, Some(0)));
    let (before, after) = digits.split_once('.').unwrap_or((digits, ""));
    let is_number =
        before.ends_with(|last: char| last.is_ascii_digit()) && after.bytes().all(|byte| byte.is_ascii_digit());
    let padding = zeros.and_then(|zeros| usize::from(zeros).checked_sub(after.len())).filter(|_| is_number);
    let written_out = padding.map(|padding| format!("{before}{after}{}", "0".repeat(padding)));
    match written_out.map(|digits| digits.parse::<i128>().map_err(|error| *error.kind())) {
        Some(Ok(number)) => Ok(number),
        Some(Err(std::num::IntErrorKind::PosOverflow)) => Err("this number is too large".into()),
        _ => Err("give a whole number, such as 12, 50k or 2M (k is 1,000)".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes_scale_exactly_and_fractions_are_refused() {
        for (text, number) in
            [("50k", 50_000), ("1.5M", 1_500_000), ("2G", 2_000_000_000), ("1e3", 1000), ("1_0", 10), ("-3", -3)]
        {
            assert_eq!(whole(text), Ok(number), "{text}");
        }
        for text in ["", "k", "1.5", "1.2345k", "5m", "1e", "1e-3", "1.k5", "0x10", "1kk", "é", "1e200"] {
            assert!(whole(text).is_err(), "{text}");
        }
        assert_eq!(within::<u8>(1..=9)("1k").unwrap_err(), "give a number from 1 to 9");
    }
}
