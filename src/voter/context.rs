//! What every stage works with: the module so far, its registers, its loops and its units.

use super::healing::SharedState;
use super::size_limit::SizeLimit;
use crate::rtl::{Builder, Expr, Shape, Unit};
use crate::spec::{Spec, bits_for};

pub struct Context<'a> {
    pub spec: &'a Spec,
    /// The name of the top module, with which the names of units start.
    pub top: &'a str,
    pub rtl: Builder,
    /// In a triplicated voter.
    pub shared: Option<SharedState>,
    pub limit: SizeLimit,
}

impl Context<'_> {
    /// A stage that stands once in the HDL, as a generate loop. Results leave it through [`Builder::gather`].
    pub fn for_each_channel<T>(
        &mut self,
        comment: &str,
        label: &'static str,
        mut build: impl FnMut(&mut Self, usize) -> T,
    ) -> Vec<T> {
        let channels = self.spec.channels();
        self.rtl.start_loop(comment, label, channels);
        let (before, mut stored) = (self.shared.as_ref().map_or(0, |shared| shared.own.len()), Vec::new());
        let pass = |c: usize| {
            self.rtl.start_pass(c);
            let result = build(self, c);
            stored.extend(self.shared.as_mut().map(|shared| Expr::concat(shared.own.drain(before..))));
            result
        };
        let results = (0..channels).map(pass).collect();
        self.rtl.end_loop();
        if let Some(shared) = &mut self.shared {
            let state = self.rtl.gather(&format!("{}_state", label.trim_start_matches("g_")), stored);
            shared.own.extend(state.signal().map(|_| state));
        }
        results
    }

    pub fn unit(&self, kind: &str, purpose: &str, method: &str) -> Unit {
        Unit::new(&format!("{}_{kind}", self.top), purpose, method)
    }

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
        let stored =
            self.shared.as_mut().map_or_else(|| state.clone(), |shared| shared.add(&mut self.rtl, &stem, state));
        self.rtl.register(&stored, next, reset_to_ones);
    }
}

/// Channel c's part of a vector that has a part of this shape for each.
pub fn part_for(vector: &Expr, c: usize, each: Shape) -> Expr {
    vector.part(each.size() * c, each)
}
