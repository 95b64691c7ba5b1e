//! A rust-hdl design with four counters behind a voter. One counter sticks, and the spare takes over.
//!
//! `cargo run --example rust_hdl` simulates it and prints its Verilog. The head of `hybrid.rs` has the
//! command that makes that file.

use rust_hdl::prelude::*;

mod hybrid {
    include!("hybrid.rs");
}

#[derive(LogicBlock, Default)]
struct VotedCounter {
    pub clock: Signal<In, Clock>,
    pub jam: Signal<In, Bit>,
    pub count: Signal<Out, Bits<8>>,
    pub retired: Signal<Out, Bits<4>>,
    counters: [DFF<Bits<8>>; 4],
    voter: hybrid::HybridBlock,
    started: DFF<Bit>,
}

impl Logic for VotedCounter {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..4 {
            self.counters[i].clock.next = self.clock.val();
            self.counters[i].d.next = self.counters[i].q.val() + 1;
        }
        if self.jam.val() {
            self.counters[1].d.next = 0.into();
        }
        self.started.clock.next = self.clock.val();
        self.started.d.next = true;
        self.voter.clk_i.next = self.clock.val();
        self.voter.rst_ni.next = self.started.q.val();
        self.voter.in0_i.next = self.counters[0].q.val();
        self.voter.in1_i.next = self.counters[1].q.val();
        self.voter.in2_i.next = self.counters[2].q.val();
        self.voter.in3_i.next = self.counters[3].q.val();
        self.voter.enable_i.next = 0b1111.into();
        self.voter.valid_i.next = true;
        self.voter.clear_i.next = 0.into();
        self.count.next = self.voter.vote_o.val();
        self.retired.next = self.voter.retired_o.val();
    }
}

fn main() {
    let mut design = VotedCounter::default();
    design.connect_all();
    let verilog = generate_verilog(&design);

    let mut simulation = Simulation::new();
    simulation.add_clock(5, |design: &mut Box<VotedCounter>| design.clock.next = !design.clock.val());
    simulation.add_testbench(|mut bench: Sim<VotedCounter>| {
        let mut design = bench.init()?;
        for cycle in 1..=20 {
            design.jam.next = cycle > 10;
            wait_clock_cycle!(bench, clock, design);
            sim_assert_eq!(bench, design.count.val(), cycle, design);
        }
        sim_assert_eq!(bench, design.retired.val(), 0b0010, design);
        bench.done(design)
    });
    simulation.run(Box::new(design), 1000).expect("the count stays right, and channel 1 is retired");
    print!("{verilog}");
}

#[test]
fn the_design_masks_its_stuck_counter() {
    main();
}
