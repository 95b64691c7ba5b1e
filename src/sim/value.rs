//! Values of any width, as people write them and as we print them. Bit 0 comes first.

use num_bigint::{BigInt, BigUint, Sign};

use super::limbs;

/// Reads a decimal, `0x`, `0b` or Verilog literal into the limbs of `value`. Nothing is ever truncated or rounded.
/// The error completes a sentence that starts with the text.
pub fn parse(text: &str, signed: bool, width: usize, value: &mut [u64]) -> Result<(), String> {
    let hex = text.strip_prefix("0x").filter(|digits| !digits.starts_with('+'));
    let small = hex.map_or_else(|| text.parse::<u64>(), |digits| u64::from_str_radix(digits, 16));
    if let Some(small) = small.ok().filter(|small| width >= 64 || small >> width == 0) {
        limbs::set_number(value, width, small.into());
        return Ok(());
    }
    if text.len() > 2 * width + 100 {
        return Err(format!("is far too long for {width} bits"));
    }
    let text = text.trim().replace('\u{2212}', "-").to_ascii_lowercase();
    let negative = text.starts_with('-');
    let magnitude = magnitude(text.strip_prefix(['-', '+']).filter(|rest| !rest.is_empty()).unwrap_or(&text))?;
    let number = BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, magnitude);
    let needed = match number.sign() {
        Sign::Minus if !signed => return Err("is negative, and the port is not signed".into()),
        Sign::Minus => (&number + 1u8).bits() + 1,
        _ => number.bits(),
    };
    if needed > width as u64 {
        return Err(format!("needs {needed} bits, and the port has {width}"));
    }
    limbs::pack(&(0..width as u64).map(|place| number.bit(place)).collect::<Vec<bool>>(), value);
    Ok(())
}

pub fn parse_bits(text: &str, signed: bool, width: usize) -> Result<Vec<bool>, String> {
    let mut value = vec![0; limbs::count(width)];
    parse(text, signed, width, &mut value).map(|()| limbs::unpacked(&value, width))
}

/// Whether a value that was read from this text is a number from 0 up, and not a negative one or a pattern of bits.
pub fn is_unsigned_decimal(text: &str) -> bool {
    text.trim_start_matches('+').starts_with(|first: char| first.is_ascii_digit())
        && !text.contains(['x', 'X', 'b', 'B', '\''])
}

/// A two's complement value as a decimal number.
pub fn signed_decimal(value: &[u64], width: usize) -> String {
    let magnitude =
        BigInt::from(BigUint::from_bytes_le(&value.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<u8>>()));
    (magnitude - (BigInt::from(u8::from(limbs::bit(value, width - 1))) << width)).to_string()
}

fn magnitude(text: &str) -> Result<BigUint, String> {
    match (text, text.split_once('\'')) {
        ("", _) => Err("is empty; give a value".into()),
        ("true", _) => Ok(1u8.into()),
        ("false", _) => Ok(0u8.into()),
        (_, Some((size, rest))) => verilog_literal(size.trim(), rest),
        _ => match (text.strip_prefix("0x"), text.strip_prefix("0b")) {
            (Some(hex), _) => digits(hex, 16),
            (_, Some(binary)) => digits(binary, 2),
            _ => decimal(text),
        },
    }
}

fn verilog_literal(size: &str, rest: &str) -> Result<BigUint, String> {
    let mut rest = rest.strip_prefix('s').unwrap_or(rest).chars();
    let radix = match rest.next() {
        Some('h') => 16,
        Some('d') => 10,
        Some('o') => 8,
        Some('b') => 2,
        _ => return Err(not_a_number()),
    };
    let number = digits(rest.as_str().trim(), radix)?;
    match size.parse::<u64>() {
        Ok(size) if number.bits() > size => Err(format!("does not fit in its own {size} bits")),
        Err(_) if !size.is_empty() => Err(not_a_number()),
        _ => Ok(number),
    }
}

/// Spreadsheets write 42 as `42.0`, `42,00` or `4.2E+01`. But `1,000` has two readings and
/// `1.2E+15` has already lost its last digits, so those are refused.
fn decimal(text: &str) -> Result<BigUint, String> {
    if let Some((mantissa, exponent)) = text.split_once('e').filter(|_| text.replace(',', ".").parse::<f64>().is_ok()) {
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        // A spreadsheet holds 15 digits.
        let parts =
            exponent.parse().ok().filter(|&places| places < 15).and_then(|places| fraction.split_at_checked(places));
        let (moved, rest) = parts.ok_or("is in exponent form, which drops digits; format the column as text")?;
        return if rest.bytes().all(|digit| digit == b'0') {
            digits(&format!("{whole}{moved}"), 10)
        } else {
            Err("is not a whole number".into())
        };
    }
    let Some((whole, fraction)) = text.split_once(['.', ',']) else { return digits(text, 10) };
    let number = digits(whole, 10)?;
    if fraction.len() >= 3
        && fraction.find(['.', ',']).unwrap_or(fraction.len()) == 3
        && whole.len() <= 3
        && whole != "0"
    {
        return Err("could hold a thousands separator or a decimal point; write it with neither".into());
    }
    if fraction.bytes().all(|digit| digit == b'0') { Ok(number) } else { Err("is not a whole number".into()) }
}

fn digits(text: &str, radix: u32) -> Result<BigUint, String> {
    if text.contains(['x', 'z', '?']) && text.chars().all(|digit| digit.is_digit(radix) || "xz?_".contains(digit)) {
        return Err("has unknown bits, and the simulator has only 0 and 1".into());
    }
    BigUint::parse_bytes(text.as_bytes(), radix).filter(|_| !text.starts_with('+')).ok_or_else(not_a_number)
}

fn not_a_number() -> String {
    "is not a number; write it like 42, 0x2a, 0b101010 or 8'h2a".into()
}

pub fn hex(bits: &[bool]) -> String {
    let digit = |nibble: &[bool]| nibble.iter().rev().fold(0, |digit, &bit| 2 * digit + usize::from(bit));
    "0x".chars().chain(bits.chunks(4).rev().map(|nibble| char::from(b"0123456789abcdef"[digit(nibble)]))).collect()
}

pub fn binary(bits: &[bool]) -> String {
    bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, signed: bool, width: usize) -> Result<String, String> {
        parse_bits(text, signed, width).map(|bits| hex(&bits))
    }

    #[test]
    fn every_spelling_of_a_value_reads_the_same() {
        for text in [
            "42",
            "+42",
            "042",
            "0x2a",
            "0X2A",
            "0b10_1010",
            "8'h2A",
            "'d42",
            "6'o52",
            "42.0",
            "42,00",
            "4.2E+01",
            "4,20e1",
        ] {
            assert_eq!(read(text, false, 8).as_deref(), Ok("0x2a"), "{text}");
        }
        assert_eq!(read("0x1_0000_0000_0000_0001", false, 65).unwrap(), "0x10000000000000001");
    }

    #[test]
    fn negative_values_need_a_signed_port_that_holds_them() {
        assert_eq!(read("-128", true, 8).unwrap(), "0x80");
        assert_eq!(read("-1", true, 72).unwrap(), "0xffffffffffffffffff");
        assert_eq!(read("-129", true, 8).unwrap_err(), "needs 9 bits, and the port has 8");
        assert_eq!(read("-1", false, 8).unwrap_err(), "is negative, and the port is not signed");
    }

    #[test]
    fn nothing_is_truncated_or_guessed() {
        for text in [
            "256", "4'hff", "1,000", "1.000", "1e2", "1.25e1", "1.2e+02", "1.5", "8'hxx", "", "--1", "0x", "1 0", "é",
            "'", "8'",
        ] {
            assert!(read(text, false, 8).is_err(), "{text}");
        }
    }
}
