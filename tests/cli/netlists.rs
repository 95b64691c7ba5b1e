//! `upsets` after synthesis: `--target` and `--cells`.
