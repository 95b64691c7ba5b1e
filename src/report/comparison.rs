//! What a report says of the comparison between a design's source and its gates.
