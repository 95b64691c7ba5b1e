//! The inner loops: any function of three operands over a strip of vectors, in the widest SIMD
//! that the processor has. There is one loop for each of the 256 functions, so that the compiler
//! sees the table as a constant; with AVX-512 each becomes one instruction.

use std::cell::Cell;

use pulp::{Arch, Simd, WithSimd};

pub const STRIP_BITS: usize = 13;
const LINES: usize = 1 << (STRIP_BITS - 9);

type Line = [u64; 8];

/// One signal's values for 8,192 vectors. Cells let an operation name the same strip twice.
#[derive(Clone, Default)]
#[repr(align(64))]
pub struct Strip([Cell<Line>; LINES]);

impl Strip {
    pub const WORDS: usize = LINES * 8;

    pub fn from_words(words: &[u64]) -> Self {
        Self(std::array::from_fn(|line| Cell::new(std::array::from_fn(|word| words[8 * line + word]))))
    }

    pub fn first_one(&self, arch: Arch) -> Option<u64> {
        if !arch.dispatch(HasOne(self)) {
            return None;
        }
        let mut words = self.0.iter().flat_map(Cell::get).zip(0..);
        words.find(|(word, _)| *word != 0).map(|(word, index)| 64 * index + u64::from(word.trailing_zeros()))
    }
}

struct HasOne<'a>(&'a Strip);

impl WithSimd for HasOne<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let mut any = [0; 8];
        for line in &self.0.0 {
            for (any, &vector) in S::as_mut_simd_u64s(&mut any).0.iter_mut().zip(S::as_simd_u64s(&line.get()).0) {
                *any = simd.or_u64s(*any, vector);
            }
        }
        any.into_iter().fold(0, |all, word| all | word) != 0
    }
}

pub type Kernel = fn(Arch, &Strip, &Strip, &Strip, &Strip);

/// Bit `a + 2b + 4c` of the table is the result for those operands.
pub fn kernel(table: u8) -> Kernel {
    macro_rules! kernels {
        ($($high:literal)*) => { [$(kernels!(@row $high: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)),*] };
        (@row $high:literal: $($low:literal)*) => { [$(apply::<{ 16 * $high + $low }> as Kernel),*] };
    }
    static KERNELS: [[Kernel; 16]; 16] = kernels!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    KERNELS.as_flattened()[usize::from(table)]
}

fn apply<const TABLE: u8>(arch: Arch, a: &Strip, b: &Strip, c: &Strip, result: &Strip) {
    arch.dispatch(Loop::<TABLE>([a, b, c], result));
}

/// Written in vectors: left to itself, the compiler gathers words from eight lines, at a tenth of the speed.
struct Loop<'a, const TABLE: u8>([&'a Strip; 3], &'a Strip);

impl<const TABLE: u8> WithSimd for Loop<'_, TABLE> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self([a, b, c], result) = self;
        for line in 0..LINES {
            let (a, b, c, mut words) = (a.0[line].get(), b.0[line].get(), c.0[line].get(), [0; 8]);
            let (a, b, c) = (S::as_simd_u64s(&a).0, S::as_simd_u64s(&b).0, S::as_simd_u64s(&c).0);
            for (place, vector) in S::as_mut_simd_u64s(&mut words).0.iter_mut().enumerate() {
                let (high, low) =
                    (look_up(simd, TABLE >> 4, a[place], b[place]), look_up(simd, TABLE, a[place], b[place]));
                *vector = choose(simd, c[place], high, low);
            }
            result.0[line].set(words);
        }
    }
}

#[inline(always)]
fn look_up<S: Simd>(simd: S, table: u8, a: S::u64s, b: S::u64s) -> S::u64s {
    let by_a = choose(simd, a, entry(simd, table, 3), entry(simd, table, 2));
    choose(simd, b, by_a, choose(simd, a, entry(simd, table, 1), entry(simd, table, 0)))
}

#[inline(always)]
fn entry<S: Simd>(simd: S, table: u8, place: u8) -> S::u64s {
    simd.splat_u64s(u64::from(table >> place & 1).wrapping_neg())
}

#[inline(always)]
fn choose<S: Simd>(simd: S, select: S::u64s, one: S::u64s, zero: S::u64s) -> S::u64s {
    simd.xor_u64s(zero, simd.and_u64s(select, simd.xor_u64s(one, zero)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kernel_yields_its_own_table_with_and_without_simd() {
        let [a, b, c] = [0xaa, 0xcc, 0xf0].map(|column| Strip::from_words(&[column; Strip::WORDS]));
        for (arch, table) in
            [Arch::new(), Arch::Scalar].into_iter().flat_map(|arch| (0..=255).map(move |table| (arch, table)))
        {
            let result = Strip::default();
            kernel(table)(arch, &a, &b, &c, &result);
            assert!(result.0.iter().flat_map(Cell::get).all(|word| word as u8 == table), "table {table:#x}");
        }
    }
}
