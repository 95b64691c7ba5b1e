// A top level with a clock generator that is a black box, a pad in a module of its own, and a bidirectional pin.
(* blackbox *) module pll #(parameter DIVIDE = 1, parameter MODE = "fast") (input reference, output clock, output locked);
endmodule

module pad (input clk, input d, output reg q = 0);
  always @(posedge clk) q <= d;
endmodule

module board (input crystal, input drive, inout [1:0] bus, output led);
  wire clk, locked;
  reg [3:0] count = 0;
  pll #(.DIVIDE(4), .MODE("slow")) clocks (.reference(crystal), .clock(clk), .locked(locked));
  always @(posedge clk) if (!locked) count <= 0; else count <= count + bus;
  assign bus = drive ? count[1:0] : 2'bzz;
  pad led_pad (.clk(clk), .d(count[3]), .q(led));
endmodule
