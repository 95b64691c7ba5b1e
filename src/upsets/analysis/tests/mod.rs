//! The classes, held against a full enumeration of small designs.

mod designs;
mod limits;
mod losses;
mod random;
mod truth;
