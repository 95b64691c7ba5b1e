//! The inner loops: any function of three operands over a strip of vectors, in the widest SIMD
//! that the processor has. There is one loop for each of the 256 functions, so that the compiler
//! sees the table as a constant; with AVX-512 each becomes one instruction.

use std::cell::Cell;

use pulp::Arch;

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
        let any = arch.dispatch(
            #[inline(always)]
            || self.0.iter().fold([0; 8], |any: Line, line| std::array::from_fn(|word| any[word] | line.get()[word])),
        );
        if any == [0; 8] {
            return None;
        }
        let mut words = self.0.iter().flat_map(Cell::get).zip(0..);
        words.find(|(word, _)| *word != 0).map(|(word, index)| 64 * index + u64::from(word.trailing_zeros()))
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
    arch.dispatch(
        #[inline(always)]
        || {
            for line in 0..LINES {
                let (a, b, c) = (a.0[line].get(), b.0[line].get(), c.0[line].get());
                let mut words = [0; 8];
                for word in 0..8 {
                    words[word] = look_up::<TABLE>(a[word], b[word], c[word]);
                }
                result.0[line].set(words);
            }
        },
    );
}

#[inline(always)]
fn look_up<const TABLE: u8>(a: u64, b: u64, c: u64) -> u64 {
    #[inline(always)]
    fn choose(select: u64, one: u64, zero: u64) -> u64 {
        zero ^ (select & (one ^ zero))
    }
    #[inline(always)]
    fn by_a(a: u64, entries: u8) -> u64 {
        choose(a, u64::from(entries >> 1 & 1).wrapping_neg(), u64::from(entries & 1).wrapping_neg())
    }
    choose(c, choose(b, by_a(a, TABLE >> 6), by_a(a, TABLE >> 4)), choose(b, by_a(a, TABLE >> 2), by_a(a, TABLE)))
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
