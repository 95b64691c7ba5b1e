// Attributes say which ports are copies, and which is an error flag.
module marked (
  (* votersmith_copy_of = "clk" *) input clk_a,
  (* votersmith_copy_of = "clk" *) input clk_b,
  (* votersmith_copy_of = "clk" *) input clk_c,
  input toggle,
  (* votersmith_copy_of = "q" *) output reg q_a = 0,
  (* votersmith_copy_of = "q" *) output reg q_b = 0,
  (* votersmith_copy_of = "q" *) output reg q_c = 0,
  (* votersmith_flag *) output mismatch
);
  wire next = (q_a & q_b | q_a & q_c | q_b & q_c) ^ toggle;
  always @(posedge clk_a) q_a <= next;
  always @(posedge clk_b) q_b <= next;
  always @(posedge clk_c) q_c <= next;
  assign mismatch = q_a != q_b || q_b != q_c;
endmodule
