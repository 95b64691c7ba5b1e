//! The array of a RAM cell, behind ports of any widths.
//!
//! Only the part in use becomes a memory. Address bits that are tied off, and columns that nothing
//! reads, are left out: they would never be rewritten, and are often fed with `x`.

use serde_json::Value;

use super::builder::{Builder, FLOATING, ONE, Word, ZERO};
use crate::design::import::{Bit, DeclaredMemory};

pub struct Write {
    pub clock: Bit,
    /// Of a word of this port's width.
    pub address: Word,
    pub data: Word,
    /// One for each bit of the data.
    pub enables: Word,
}

impl Write {
    pub fn whole([clock, enable]: [Bit; 2], address: &[Bit], data: Word) -> Self {
        Self { clock, address: address.to_vec(), enables: vec![enable; data.len()], data }
    }
}

/// It is asynchronous.
pub struct Read {
    pub address: Word,
    /// For each bit of the port, whether it is used.
    pub wanted: Vec<bool>,
    /// A write at the same address, whose new data it shows.
    pub sees: Option<usize>,
}

/// Words of the widest port. A narrower port has more address bits, of which the lowest choose a lane in the row.
struct Rows {
    width: usize,
    address_bits: usize,
}

impl Rows {
    /// The bits that choose the lane, and those that choose the row.
    fn split<'a>(&self, address: &'a [Bit]) -> (&'a [Bit], &'a [Bit]) {
        address.split_at(address.len() - self.address_bits)
    }

    /// The columns of all lanes of a port, lane after lane.
    fn columns(&self, port_width: usize) -> Vec<usize> {
        (0..self.width).filter(|&column| is_reached(port_width, self.width, column)).collect()
    }
}

/// Every ninth bit is for parity, and only ports of 9, 18 or more such bits reach it.
fn is_reached(port_width: usize, array_width: usize, place: usize) -> bool {
    port_width.is_multiple_of(9) || !array_width.is_multiple_of(9) || place % 9 != 8
}

fn may_be(address: &[Bit], number: usize) -> bool {
    address.iter().enumerate().all(|(place, &bit)| bit != if number >> place & 1 == 1 { ZERO } else { ONE })
}

impl Builder {
    /// The data of each read. `contents` has the parity bits, if the cell has any.
    pub fn memory(&mut self, part: &str, contents: &[Bit], writes: &[Write], reads: &[Read]) -> Vec<Word> {
        let is_written = |write: &&Write| write.enables.iter().any(|&enable| enable != ZERO);
        let in_use =
            reads.iter().filter(|read| read.wanted.contains(&true)).map(|read| (&read.address, read.wanted.len()));
        let ports: Vec<(&Word, usize)> =
            in_use.chain(writes.iter().filter(is_written).map(|write| (&write.address, write.data.len()))).collect();
        let mut data: Vec<Word> = reads.iter().map(|read| vec![FLOATING; read.wanted.len()]).collect();
        let Some(&(address, width)) = ports.iter().max_by_key(|port| port.1) else { return data };
        let rows = Rows { width, address_bits: address.len() };
        let columns = columns_in_use(&rows, reads);
        if columns.is_empty() {
            return data;
        }
        let row_addresses: Vec<&[Bit]> = ports.iter().map(|port| rows.split(port.0).1).collect();
        let is_tied =
            |place: usize| [ZERO, ONE].iter().any(|&tie| row_addresses.iter().all(|address| address[place] == tie));
        let free: Vec<usize> = (0..rows.address_bits).filter(|&place| !is_tied(place)).collect();
        let picked = |word: &[Bit], places: &[usize]| places.iter().map(|&place| word[place]).collect::<Word>();

        let cell_width = if contents.len().is_multiple_of(9) { 9 } else { 1 };
        let reached = contents.iter().enumerate().filter(|&(place, _)| is_reached(width, cell_width, place));
        let contents: Word = reached.map(|(_, &bit)| bit).collect();
        let is_row_used = |row: usize| {
            (0..rows.address_bits)
                .all(|place| free.contains(&place) || may_be(&row_addresses[0][place..=place], row >> place))
        };
        let used_rows = contents.chunks(width).enumerate().filter(|&(row, _)| is_row_used(row));
        let initial: Word = used_rows.flat_map(|(_, row)| picked(row, &columns)).collect();
        let identity = self.declare(part, columns.len(), &initial);

        let spread: Vec<Option<[Word; 2]>> =
            writes.iter().map(|write| is_written(&write).then(|| self.across_row(&rows, write))).collect();
        for (number, (write, spread)) in writes.iter().zip(&spread).enumerate() {
            let Some([data, enables]) = spread else { continue };
            let clocked = [("PORTID", number.into()), ("CLK_ENABLE", 1.into()), ("CLK_POLARITY", 1.into())];
            let [address, data, enables] =
                [picked(rows.split(&write.address).1, &free), picked(data, &columns), picked(enables, &columns)];
            let pins: [(&str, &[Bit]); 4] =
                [("CLK", &[write.clock]), ("ADDR", &address), ("DATA", &data), ("EN", &enables)];
            self.cell("$memwr_v2", &[&identity[..], &clocked].concat(), &pins);
        }
        for (read, data) in reads.iter().zip(&mut data).filter(|(read, _)| read.wanted.contains(&true)) {
            let ((lane, row_address), stored) = (rows.split(&read.address), self.fresh(columns.len()));
            self.cell("$memrd", &identity, &[("ADDR", &picked(row_address, &free)), ("DATA", &stored)]);
            let mut row = vec![FLOATING; width];
            for (&column, stored) in columns.iter().zip(stored) {
                row[column] = match read.sees.and_then(|write| spread[write].as_ref()) {
                    Some([data, enables]) => self.mux(enables[column], data[column], stored),
                    None => stored,
                };
            }
            *data = self.select(lane, &picked(&row, &rows.columns(read.wanted.len())));
        }
        data
    }

    /// The parameters by which its ports name it.
    fn declare(&mut self, part: &str, width: usize, initial: &[Bit]) -> [(&'static str, Value); 2] {
        let (name, size, attributes) = (self.name_of(part), initial.len() / width, self.owner.1.clone());
        self.module.memories.insert(name.clone(), DeclaredMemory { width, size, start_offset: 0, attributes });
        let identity = [("MEMID", format!("\\{name}").into()), ("WIDTH", width.into())];
        self.cell("$meminit", &identity, &[("ADDR", &[ZERO]), ("DATA", initial)]);
        identity
    }

    /// The data and the enables of a write, for each column.
    fn across_row(&mut self, rows: &Rows, write: &Write) -> [Word; 2] {
        let [mut data, mut enables] = [0; 2].map(|_| vec![ZERO; rows.width]);
        for (lane, columns) in rows.columns(write.data.len()).chunks(write.data.len()).enumerate() {
            let is_chosen = self.is(rows.split(&write.address).0, lane);
            for (place, &column) in columns.iter().enumerate().filter(|_| is_chosen != ZERO) {
                (data[column], enables[column]) = (write.data[place], self.and(is_chosen, write.enables[place]));
            }
        }
        [data, enables]
    }
}

fn columns_in_use(rows: &Rows, reads: &[Read]) -> Vec<usize> {
    let mut used = Vec::new();
    for read in reads.iter().filter(|read| read.wanted.contains(&true)) {
        let width = read.wanted.len();
        let is_used = |place: usize| read.wanted[place % width] && may_be(rows.split(&read.address).0, place / width);
        used.extend(
            rows.columns(width).into_iter().enumerate().filter(|&(place, _)| is_used(place)).map(|(_, column)| column),
        );
    }
    used.sort_unstable();
    used.dedup();
    used
}
