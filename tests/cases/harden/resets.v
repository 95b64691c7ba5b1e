// Both edges, each kind of reset, and a reset that is itself a flip-flop's output.
module resets (input clk, input rst_n, input set, input en, input [3:0] d, output [3:0] a, b, c, e);
  reg [1:0] released = 0;
  reg [3:0] low = 9, high = 15, falling = 0, later = 0;
  always @(posedge clk or negedge rst_n) if (!rst_n) released <= 0; else released <= {released[0], 1'b1};
  always @(posedge clk or negedge rst_n) if (!rst_n) low <= 4'd9; else if (en) low <= low + d;
  always @(posedge clk or posedge set) if (set) high <= 4'hf; else if (en) high <= high - low;
  always @(negedge clk) if (set) falling <= 0; else if (en) falling <= falling ^ high;
  always @(posedge clk or negedge released[1]) if (!released[1]) later <= 0; else later <= later + 1;
  assign {a, b, c, e} = {low, high, falling, later};
endmodule
