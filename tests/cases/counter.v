module counter #(parameter BITS = 4, parameter STEP = 1) (
  input wire clk, rst, enable,
  output reg [BITS-1:0] count,
  output reg wrapped
);
  always @(posedge clk)
    if (rst) {wrapped, count} <= 0;
    else if (enable) {wrapped, count} <= count + STEP;
endmodule
