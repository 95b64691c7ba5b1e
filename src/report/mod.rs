//! Results as text for people and as JSON for programs. JSON keys are only ever added.

pub mod audit;
pub mod blocks;
pub mod build;
pub mod check;
pub mod comparison;
pub mod cost;
pub mod curves;
pub mod doctor;
pub mod faults;
pub mod fit;
pub mod harden;
pub mod html;
pub mod junit;
mod page;
pub mod plan;
pub mod reliability;
pub mod run;
mod sheet;
pub mod synth;
pub mod table;
pub mod tuning;
pub mod upsets;
pub mod wrap;

pub use page::{Block, Page, columns, merged, named};
use page::{is_listed, row};
