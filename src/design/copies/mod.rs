//! Plain copies of a user's files: UTF-8, named by us, in one VHDL library and in an order that compiles.
//!
//! A copy keeps the meaning and the line numbers of its source, less the text behind `translate_off`.
//! Simulators read the same copies, so no mend for a fault of a synthesis tool belongs here.

mod copy;
mod data_files;
mod duplicates;
mod gather;
mod libraries;
mod matching_case;
mod order;
mod top;
mod translate_off;
mod units;

pub use copy::{Edit, SourceCopy, blanked, with_edits};
pub use data_files::data_files;
pub use duplicates::refuse_rival_units;
pub use gather::Gathered;
pub use libraries::merge_libraries;
pub use order::compile_order;
pub use top::{choose_top, constrain_ports, preprocessed, remove_module, rename_escaped_tops};
pub use units::{Unit, UnitKind, units};
