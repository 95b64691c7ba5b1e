// A peripheral that was triplicated by hand, with one slip of each kind.
module vote #(parameter W = 4) (input [W-1:0] a, b, c, output [W-1:0] y);
  assign y = a & b | a & c | b & c;
endmodule

module lane (
  input clk, rst_n, write, input [1:0] address, input [3:0] data, input [1:0] voted_state,
  output reg [3:0] setting, output reg [1:4] ticks, output [1:0] state_bits, output [3:0] logged
);
  typedef enum logic [1:0] {IDLE, BUSY, DONE} state_t;
  state_t state;
  reg [3:0] staged;
  reg [3:0] log [0:3];
  wire store = write & address == 2;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin setting <= 4'h5; ticks <= 0; state <= BUSY; end
    else begin
      if (store) setting <= data;
      ticks <= ticks + 1;
      if (voted_state == IDLE) state <= BUSY; else if (write) state <= DONE; else state <= IDLE;
    end
  always @(posedge clk) begin
    staged <= data;
    if (write) log[address] <= staged;
  end
  assign state_bits = state;
  assign logged = log[address];
endmodule

module causes (
  input clk, rst_n, write, input [1:0] address, input [3:0] data,
  output [3:0] setting, ticks, logged, output [1:0] state, output reg ready, output both
);
  wire [11:0] settings, counts, words;
  wire [5:0] states;
  for (genvar i = 0; i < 3; i++) begin : lanes
    lane u (clk, rst_n, write, address, data, state, settings[4*i +: 4], counts[4*i +: 4], states[2*i +: 2], words[4*i +: 4]);
  end
  vote v_setting (settings[3:0], settings[7:4], settings[11:8], setting);
  vote v_ticks (counts[3:0], counts[7:4], counts[11:8], ticks);
  vote v_logged (words[3:0], words[7:4], words[11:8], logged);
  vote #(2) v_state (states[1:0], states[3:2], states[5:4], state);
  reg first, second;
  always @(negedge clk) ready <= state == 2;
  always @(posedge clk) {first, second} <= {2{write}};
  assign both = first & second;
endmodule
