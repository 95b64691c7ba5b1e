// A register behind a pad that is driven only at times.
module pad (input clk, drive, d, inout pin);
  reg enable, value;
  always @(posedge clk) {enable, value} <= {drive, d};
  assign pin = enable ? value : 1'bz;
endmodule
