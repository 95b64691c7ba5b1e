//! Binding a user's ports to ours.
