//! `upsets` on a triplicated processor, whole and with parts of its protection taken out.
