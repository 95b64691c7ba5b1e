//! The memories of 64 fault-free runs, and where those of the upset runs differ from them.

use rustc_hash::FxHashMap;

use crate::gates::{Lit, lanes};
use crate::prove::system::{Store, System, Write};

/// For each memory and word with an error, the runs in which each bit is wrong.
pub type Errors = FxHashMap<(usize, usize), Vec<u64>>;

pub struct Memories<'a> {
    stores: &'a [Store],
    contents: Vec<Vec<u64>>,
}

impl<'a> Memories<'a> {
    pub fn new(system: &'a System) -> Self {
        let contents = system.memories.iter().map(|store| store.initial.iter().copied().map(lanes).collect());
        Self { stores: &system.memories, contents: contents.collect() }
    }

    /// Memory after memory, word after word.
    pub fn bits_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut u64> {
        self.contents.iter_mut().flatten()
    }

    /// The words that an address names in these runs, each with the runs in which it does.
    pub fn words_at(
        &self,
        memory: usize,
        address: &[Lit],
        mut runs: u64,
        value: impl Fn(Lit) -> u64,
    ) -> Vec<(usize, u64)> {
        let (store, address, mut words) =
            (&self.stores[memory], address.iter().map(|&lit| value(lit)).collect::<Vec<u64>>(), Vec::new());
        while runs != 0 {
            let run = runs.trailing_zeros();
            let alike = address.iter().fold(runs, |alike, bit| alike & !(bit ^ lanes(bit >> run & 1 == 1)));
            let number = address.iter().rev().fold(0, |high: u64, bit| high << 1 | bit >> run & 1);
            let word = number.checked_sub(store.first).filter(|&word| word < store.words as u64);
            words.extend(word.map(|word| (word as usize, alike)));
            runs &= !alike;
        }
        words
    }

    fn word(&self, memory: usize, word: usize) -> &[u64] {
        let width = self.stores[memory].width;
        &self.contents[memory][word * width..][..width]
    }

    /// 0 in all but these runs.
    pub fn read(
        &self,
        (memory, address): (usize, &[Lit]),
        runs: u64,
        errors: &Errors,
        value: impl Fn(Lit) -> u64,
    ) -> Vec<u64> {
        let mut data = vec![0; self.stores[memory].width];
        for (word, runs) in self.words_at(memory, address, runs, value) {
            data.iter_mut().zip(self.word(memory, word)).for_each(|(bit, stored)| *bit |= stored & runs);
            data.iter_mut()
                .zip(errors.get(&(memory, word)).into_iter().flatten())
                .for_each(|(bit, error)| *bit ^= error & runs);
        }
        data
    }

    /// Each write of a step, with a word that it goes to and the runs in which it does.
    fn writes(&self, memory: usize, value: &impl Fn(Lit) -> u64) -> Vec<(&'a Write, usize, u64)> {
        let of_port = |write: &'a Write| {
            let runs = write.enables.iter().fold(0, |runs, &enable| runs | value(enable));
            self.words_at(memory, &write.address, runs, value).into_iter().map(move |(word, runs)| (write, word, runs))
        };
        self.stores[memory].writes.iter().flat_map(of_port).collect()
    }

    pub fn write(&mut self, value: impl Fn(Lit) -> u64) {
        for (memory, store) in self.stores.iter().enumerate() {
            for (write, word, runs) in self.writes(memory, &value) {
                apply(write, runs, &mut self.contents[memory][word * store.width..][..store.width], &value);
            }
        }
    }

    /// Before [`Memories::write`]: the errors that a step leaves in one memory.
    pub fn write_errors(
        &self,
        memory: usize,
        errors: &mut Errors,
        right: impl Fn(Lit) -> u64,
        upset: impl Fn(Lit) -> u64,
    ) {
        let (right_writes, upset_writes) = (self.writes(memory, &right), self.writes(memory, &upset));
        let mut words: Vec<usize> = right_writes.iter().chain(&upset_writes).map(|write| write.1).collect();
        words.sort_unstable();
        words.dedup();
        for word in words {
            let [mut plain, mut wrong] = [0; 2].map(|_| self.word(memory, word).to_vec());
            wrong
                .iter_mut()
                .zip(errors.remove(&(memory, word)).into_iter().flatten())
                .for_each(|(bit, error)| *bit ^= error);
            right_writes
                .iter()
                .filter(|write| write.1 == word)
                .for_each(|write| apply(write.0, write.2, &mut plain, &right));
            upset_writes
                .iter()
                .filter(|write| write.1 == word)
                .for_each(|write| apply(write.0, write.2, &mut wrong, &upset));
            if plain != wrong {
                errors.insert((memory, word), plain.iter().zip(wrong).map(|(plain, wrong)| plain ^ wrong).collect());
            }
        }
    }
}

fn apply(write: &Write, runs: u64, word: &mut [u64], value: &impl Fn(Lit) -> u64) {
    for ((bit, &data), &enable) in word.iter_mut().zip(&write.data).zip(&write.enables) {
        *bit ^= (*bit ^ value(data)) & value(enable) & runs;
    }
}
