//! Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252.
//!
//! Names and values are ASCII in every format that we read, so a wrong guess at the code page can
//! only garble a comment.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Error, Result, refuse};

const MEBIBYTE: u64 = 1 << 20;

/// Reads a whole file, refusing one of more than `limit_mib` mebibytes.
pub fn read_bytes(path: &Path, limit_mib: u64) -> Result<Vec<u8>> {
    let failed = |cause| Error::io("read", path, cause);
    let file = File::open(path).map_err(failed)?;
    let limit = limit_mib * MEBIBYTE;
    let mut bytes = Vec::new();
    let known_too_large = file.metadata().map_err(failed)?.len() > limit;
    if known_too_large || file.take(limit + 1).read_to_end(&mut bytes).map_err(failed)? as u64 > limit {
        refuse!("{} is larger than the limit of {limit_mib} MiB for this kind of file", path.display());
    }
    Ok(bytes)
}

/// Reads a whole text file. Every line ends in a plain line feed.
pub fn read_text(path: &Path, limit_mib: u64) -> Result<String> {
    read_bytes(path, limit_mib).map(|bytes| decoded(&bytes))
}

pub fn decoded(bytes: &[u8]) -> String {
    let text = encoding_of(bytes).decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
    // DOS tools end a file with Ctrl-Z, and a file saved twice can carry two marks.
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').to_owned()
}

/// Opens a text file of any length as a stream of UTF-8.
pub fn open_text(path: &Path) -> Result<impl BufRead + use<>> {
    let failed = |cause| Error::io("read", path, cause);
    let mut file = BufReader::with_capacity(1 << 16, File::open(path).map_err(failed)?);
    let encoding = encoding_of(file.fill_buf().map_err(failed)?);
    let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(file);
    Ok(BufReader::new(decoder))
}

fn encoding_of(start: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(start) {
        return marked;
    }
    match start {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        // An error without a length is a character cut off by the end of the sample.
        _ if std::str::from_utf8(start).is_err_and(|error| error.error_len().is_some()) => WINDOWS_1252,
        _ => UTF_8,
    }
}
