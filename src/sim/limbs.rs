//! Values of any width in machine words, called limbs. Bit 0 of the first is the lowest, and unused bits are 0.

pub fn count(width: usize) -> usize {
    width.div_ceil(64)
}

/// The low `bits` of a limb, from 1 to 64.
pub fn mask(bits: usize) -> u64 {
    u64::MAX >> (64 - bits)
}

/// The bits in use in the last limb.
pub fn top_mask(width: usize) -> u64 {
    mask((width - 1) % 64 + 1)
}

pub fn filled(level: bool, width: usize) -> Vec<u64> {
    let mut limbs = vec![0; count(width)];
    set_number(&mut limbs, width, -i128::from(level));
    limbs
}

/// Stores the low bits of a two's complement number.
pub fn set_number(limbs: &mut [u64], width: usize, number: i128) {
    limbs.iter_mut().enumerate().for_each(|(place, limb)| *limb = (number >> (64 * place).min(127)) as u64);
    limbs[limbs.len() - 1] &= top_mask(width);
}

pub fn bit(limbs: &[u64], place: usize) -> bool {
    limbs[place / 64] >> (place % 64) & 1 == 1
}

pub fn unpacked(limbs: &[u64], width: usize) -> Vec<bool> {
    (0..width).map(|place| bit(limbs, place)).collect()
}

pub fn pack(bits: &[bool], limbs: &mut [u64]) {
    let packed = bits.chunks(64).map(|bits| bits.iter().rev().fold(0, |limb, &bit| limb << 1 | u64::from(bit)));
    limbs.iter_mut().zip(packed).for_each(|(limb, packed)| *limb = packed);
}

/// Inverts the bits of `whole` where `part` has ones, from bit `low` up.
#[inline]
pub fn invert(whole: &mut [u64], low: usize, part: &[u64]) {
    for (place, &limb) in (low / 64..).zip(part) {
        let wide = u128::from(limb) << (low % 64);
        whole[place] ^= wide as u64;
        whole.get_mut(place + 1).into_iter().for_each(|next| *next ^= (wide >> 64) as u64);
    }
}

/// Appends the binary digits, highest first.
#[inline]
pub fn write_binary(text: &mut Vec<u8>, limbs: &[u64], width: usize) {
    let mut bits = (width - 1) % 64 + 1;
    for &limb in limbs.iter().rev() {
        let end = text.len() + bits;
        for byte in (limb << (64 - bits)).to_be_bytes().into_iter().take(bits.div_ceil(8)) {
            // The product has a copy of the byte in each of its own, each shifted one further.
            let spread = u64::from(byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101;
            text.extend_from_slice(&(spread | 0x3030_3030_3030_3030).to_le_bytes());
        }
        text.truncate(end);
        bits = 64;
    }
}

/// Appends `0x` and the hexadecimal digits.
pub fn write_hex(text: &mut Vec<u8>, limbs: &[u64], width: usize) {
    let digit = |place: usize| b"0123456789abcdef"[(limbs[place / 16] >> (place % 16 * 4) & 15) as usize];
    text.extend_from_slice(b"0x");
    text.extend((0..width.div_ceil(4)).rev().map(digit));
}
