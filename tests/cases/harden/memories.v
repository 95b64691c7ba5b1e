// A block RAM with byte enables, a register file with a combinational read, and a ROM.
module memories (
    input clk, input [1:0] we, input re, input [3:0] wa, ra, input [7:0] d,
    output reg [7:0] q = 0, output [3:0] peek, output reg [3:0] square = 0
);
  reg [7:0] ram[0:15];
  reg [3:0] file[2:5];
  reg [3:0] rom[0:15];
  reg [3:0] pointer = 0;
  integer i;
  initial for (i = 0; i < 16; i = i + 1) begin ram[i] = i; rom[i] = i * i + 3; file[2+i%4] = 0; end
  always @(posedge clk) begin
    if (we[0]) ram[wa^pointer][3:0] <= d[3:0];
    if (we[1]) ram[wa^pointer][7:4] <= d[7:4] + q[3:0];
    if (re) q <= ram[ra];
    if (we == 3) file[2+wa[1:0]] <= peek + d[3:0];
    pointer <= pointer + we;
    square <= rom[ra];
  end
  assign peek = file[2+ra[1:0]];
endmodule
