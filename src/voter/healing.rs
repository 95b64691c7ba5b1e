//! In a triplicated voter, what the stages read of a register is the vote of its three copies.

use crate::rtl::{Builder, Expr, Shape, Size};

pub const STATE_OUT: &str = "state_o";
pub const PEER_STATES: [&str; 2] = ["peer1_state_i", "peer2_state_i"];

pub struct SharedState {
    /// This copy's flip-flops.
    pub own: Vec<Expr>,
    size: Size,
    voted: Expr,
}

impl SharedState {
    /// Drives `read` with the vote, and returns the flip-flops that this copy adds to it.
    pub fn add(&mut self, rtl: &mut Builder, stem: &str, read: &Expr) -> Expr {
        rtl.assign(read, self.voted.part(self.size, read.shape()));
        self.size = self.size + read.size();
        self.own.push(rtl.declare(&format!("{stem}_own_q"), read.shape()));
        self.own[self.own.len() - 1].clone()
    }

    pub fn open(rtl: &mut Builder) -> Self {
        // Its size is known only at the end, and until then no part may be taken for the whole.
        Self { voted: rtl.declare("voted_state", Shape::bits(usize::MAX >> 2)), own: Vec::new(), size: Size::default() }
    }

    /// Adds the ports and the voter through which three copies agree on their state.
    pub fn close(self, rtl: &mut Builder) {
        if self.own.is_empty() {
            return;
        }
        rtl.stage("Heal: every state bit is read as the majority of its three copies, so an upset is gone after the next clock edge.");
        let own = rtl.wire("own_state", Expr::concat(self.own));
        let [first, second] =
            PEER_STATES.map(|name| rtl.input(name, own.shape(), "state_o of one of the other two copies"));
        let port = rtl.output(STATE_OUT, own.shape(), "the flip-flops of this copy");
        rtl.assign(&port, own.clone());
        let voted = rtl.resize(&self.voted, own.shape());
        rtl.assign(&voted, (&first & &second) | (&own & (&first | &second)));
    }
}
