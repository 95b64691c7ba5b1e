//! Reading and writing the files that users keep. Knows no voters.

mod decode;
mod document;
mod one_or_more;
mod rows;
mod write;

pub use decode::{decoded, open_text, read_bytes, read_text};
pub use document::{Document, Table};
pub use one_or_more::OneOrMore;
pub use rows::Rows;
pub use write::{PendingFile, write_file};
