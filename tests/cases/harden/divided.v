// A counter on a clock that a flip-flop makes.
module divided (input clk, input en, output reg [3:0] slow = 0);
  reg half = 0;
  always @(posedge clk) half <= !half;
  always @(posedge half) if (en) slow <= slow + 1;
endmodule
