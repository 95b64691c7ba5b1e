// Triple redundancy as it is often written. Synthesis leaves one copy of each part.
module merged (input clk, input [3:0] a, b, output [3:0] held, sum);
  (* keep *) reg [3:0] first;
  (* keep *) reg [3:0] second;
  (* keep *) reg [3:0] third;
  always @(posedge clk) {first, second, third} <= {3{a}};
  assign held = first & second | third & (first | second);

  wire [3:0] x, y, z;
  adder u_x (a, b, x);
  adder u_y (a, b, y);
  adder u_z (a, b, z);
  assign sum = x & y | z & (x | y);
endmodule

module adder (input [3:0] p, q, output [3:0] total);
  assign total = p + q;
endmodule
