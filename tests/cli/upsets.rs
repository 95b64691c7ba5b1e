//! `upsets`: its findings, options and replays.
