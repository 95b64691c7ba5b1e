// SystemVerilog with an enumeration, a structure, a generate loop and a default of x.
module stage (input logic clk, input logic [2:0] d, output logic [2:0] q);
  initial q = 0;
  always_ff @(posedge clk) q <= d + 3'd1;
endmodule

module sequencer (input logic clk, rst, go, output logic [2:0] total, output logic busy);
  typedef enum logic [1:0] {IDLE, RUN, DONE} state_t;
  typedef struct packed {logic [2:0] count; logic is_busy;} status_t;
  state_t state = IDLE;
  status_t status;
  logic [8:0] chain;
  initial status = 0;
  always_ff @(posedge clk)
    if (rst) begin state <= IDLE; status <= 0; end
    else case (state)
      IDLE: if (go) begin state <= RUN; status.is_busy <= 1; end
      RUN: begin status.count <= status.count + 3'd1; if (status.count == 5) state <= DONE; end
      DONE: begin state <= IDLE; status.is_busy <= 0; end
      default: status <= 'x;
    endcase
  assign chain[2:0] = status.count;
  for (genvar i = 0; i < 2; i++) begin : stages
    stage one (.clk, .d(chain[3*i+:3]), .q(chain[3*i+3+:3]));
  end
  assign {total, busy} = {chain[8:6], status.is_busy};
endmodule
