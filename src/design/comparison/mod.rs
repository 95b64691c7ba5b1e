//! Runs the user's source in a simulator of its language, and compares it with the gates that were read.
