//! The classes, held against a full enumeration of small designs.
