//! A design's source in a simulator, beside its gates.
