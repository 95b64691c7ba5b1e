// An output of every kind of type, and an input with a default.
package kind_types;
  typedef enum logic [1:0] {IDLE, BUSY, DONE} phase_t;
  typedef struct packed {logic ok; phase_t state;} reply_t;
  typedef struct {reply_t reply; logic [1:0] rest [2];} loose_t;
endpackage

module kinds import kind_types::*; #(parameter int N = 2, parameter type T = logic [2:0], localparam int LAST = N - 1) (
  input logic [7:0] a,
  input logic enable = 1'b1,
  output T grid [2][N:1],
  output logic [LAST:0][1:0] pairs,
  output phase_t state,
  output reply_t replies [N],
  output loose_t loose,
  output logic ready
);
  for (genvar k = 0; k < N; k++) begin : each
    assign grid[0][k + 1] = T'(a >> k);
    assign grid[1][k + 1] = T'(~a >> k);
    assign pairs[k] = a[k +: 2];
    assign replies[k] = '{a[k], state};
  end
  assign state = a[7] ? DONE : BUSY;
  assign loose = '{replies[0], '{a[1:0], a[3:2]}};
  assign ready = enable;
endmodule
