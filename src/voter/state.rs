//! The voter's memory. In a triplicated voter, what the stages read is the vote of three copies.

use super::pipeline::Context;
use crate::rtl::{Builder, Expr, Shape, Size};
use crate::spec::bits_for;

pub const STATE_OUT: &str = "state_o";
pub const STATE_INS: [&str; 2] = ["state_next_i", "state_prev_i"];

pub struct Registers {
    triplicated: bool,
    /// What the stages read, and this copy's own flip-flops behind it.
    voted: Vec<(Expr, Expr)>,
}

impl Registers {
    pub fn new(triplicated: bool) -> Self {
        Self { triplicated, voted: Vec::new() }
    }

    /// Adds the ports and the voter through which three copies agree on their state.
    pub fn close(&self, rtl: &mut Builder) {
        if self.voted.is_empty() {
            return;
        }
        rtl.stage("Heal: every state bit is read as the majority of its three copies, so an upset is gone after the next clock edge.");
        let own = rtl.wire("own_state", Expr::concat(self.voted.iter().map(|(_, own)| own.clone())));
        let [next, previous] = STATE_INS.map(|name| rtl.input(name, own.shape(), "the state of another copy"));
        let port = rtl.output(STATE_OUT, own.shape(), "the state of this copy");
        rtl.assign(&port, own.clone());
        let state = rtl.wire("voted_state", (&next & &previous) | (&own & (&next | &previous)));
        let mut low = Size::default();
        for (read, _) in &self.voted {
            rtl.assign(read, state.part(low, read.shape()));
            low = low + read.size();
        }
    }
}

impl Context<'_> {
    /// A register's present value. One of no bits is the constant 0.
    pub fn state(&mut self, stem: &str, shape: Shape) -> Expr {
        if shape == Shape::bits(0) { Expr::fill(false, shape) } else { self.rtl.declare(&format!("{stem}_q"), shape) }
    }

    /// A register that holds `0..=limit`.
    pub fn counter(&mut self, stem: &str, limit: u64) -> Expr {
        self.state(stem, Shape::bits(bits_for(limit)))
    }

    pub fn update(&mut self, state: &Expr, next: Expr) {
        self.update_from(state, next, false);
    }

    /// Counts `step`, unless `clear` returns the counter to 0. The caller clears it before it would wrap.
    pub fn count(&mut self, counter: &Expr, step: &Expr, clear: Expr) {
        if counter.signal().is_some() {
            self.update(counter, clear.select(&counter.zeros(), &counter.plus(&step.extend(counter.size()))));
        }
    }

    pub fn update_from(&mut self, state: &Expr, next: Expr, reset_to_ones: bool) {
        if state.signal().is_none() {
            return;
        }
        let name = self.rtl.name_of(state);
        let stem = name.strip_suffix("_q").unwrap_or(name).to_owned();
        let next = self.rtl.wire(&format!("{stem}_d"), next);
        let mut stored = state.clone();
        if self.registers.triplicated {
            stored = self.rtl.declare(&format!("{stem}_own_q"), state.shape());
            self.registers.voted.push((state.clone(), stored.clone()));
        }
        self.rtl.register(&stored, next, reset_to_ones);
    }
}
