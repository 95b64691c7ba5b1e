// The ways in which designers write a block RAM. STYLE chooses one.
module block_rams #(parameter STYLE = 0) (
    input clk, other_clk, rst, we, re, input [7:0] wa, ra, input [15:0] d, output [15:0] q
);
  reg [15:0] ram[0:255];
  reg [15:0] word;
  reg [7:0] address, pointer = 0, cleared;
  always @(posedge clk) if (we) ram[wa] <= d;
  always @(posedge clk) if (re) {address, pointer} <= {ra, pointer + 8'd1};
  always @(posedge clk or posedge rst) if (rst) cleared <= 0; else cleared <= cleared + re;
  generate
    case (STYLE)
      0: always @(posedge clk) word <= ram[ra];
      1: always @(posedge clk) if (re) word <= ram[ra];
      2: always @* word = ram[address];
      3: always @(posedge clk) if (re) word <= ram[pointer];
      4: always @(posedge clk) if (re) word <= ram[cleared];
      5: always @(posedge other_clk) if (re) word <= ram[ra];
      6: always @(posedge clk) if (rst) word <= 0; else if (re) word <= ram[address];
      7: always @(posedge clk) word <= we && wa == ra ? d : ram[ra];
      8: always @(posedge clk) if (!we) word <= ram[wa];
    endcase
  endgenerate
  assign q = word;
endmodule
