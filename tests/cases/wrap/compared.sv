// Holds the wrapper against the module, with other parameters than it was made with.
module compared import kind_types::*; (input logic [7:0] a, output logic same);
  typedef logic [4:0] cell_t;
  cell_t grid [2][2][3:1];
  logic [2:0][1:0] pairs [2];
  phase_t state [2];
  reply_t replies [2][3];
  loose_t loose [2];
  logic ready;

  kinds #(3, cell_t) plain (
    .a, .grid(grid[0]), .pairs(pairs[0]), .state(state[0]), .replies(replies[0]), .loose(loose[0]), .ready());
  kinds_voted #(3, cell_t) voted (
    .a, .grid(grid[1]), .pairs(pairs[1]), .state(state[1]), .replies(replies[1]), .loose(loose[1]), .ready,
    .err_o(), .mismatch_o(), .no_majority_o());

  assign same = ready && grid[0] == grid[1] && pairs[0] == pairs[1] && state[0] == state[1]
      && replies[0] == replies[1] && loose[0] == loose[1];
endmodule
