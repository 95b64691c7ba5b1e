// One of each kind of memory and multiplier that synthesis puts into a cell of its own.
// Few address bits vary, so that a short random run reads back what it wrote.
module memories (
  input  wire        clk, clk2, we, we2, en, rst,
  input  wire [3:0]  a, b, bytes,
  input  wire [35:0] d,
  output reg  [31:0] by_byte,
  output reg  [8:0]  old_word, new_word, kept_word,
  output reg  [1:0]  narrow,
  output reg  [7:0]  fixed,
  output wire [3:0]  at_once,
  output wire        delayed,
  output wire [21:0] signed_product,
  output reg  [23:0] sum
);
  wire [8:0] wa = {a[3], a, a}, ra = {b[3], b, b};
  integer i, j, k;

  (* ram_style = "block" *) reg [31:0] wide [0:511];
  always @(posedge clk) for (i = 0; i < 4; i = i + 1) if (bytes[i]) wide[wa][8*i +: 8] <= d[8*i +: 8];
  always @(posedge clk2) if (en) by_byte <= wide[ra];

  (* ram_style = "block" *) reg [8:0] read_first [0:511];
  (* ram_style = "block" *) reg [8:0] write_first [0:511];
  (* ram_style = "block" *) reg [8:0] no_change [0:511];
  always @(posedge clk) if (en) begin
    if (we) read_first[wa] <= d[8:0];
    old_word <= rst ? 9'd0 : read_first[wa];
    if (we2) write_first[ra] <= d[17:9];
    new_word <= we2 ? d[17:9] : write_first[ra];
    if (we) no_change[ra] <= d[26:18]; else kept_word <= no_change[ra];
  end

  (* ram_style = "block" *) reg [1:0] two_widths [0:1023];
  always @(posedge clk) if (we) for (j = 0; j < 4; j = j + 1) two_widths[{a, a, j[1:0]}] <= d[2*j +: 2];
  always @(posedge clk2) narrow <= two_widths[{b, b, bytes[1:0]}];

  (* rom_style = "block" *) reg [7:0] rom [0:255];
  initial for (k = 0; k < 256; k = k + 1) rom[k] = k * 37 + 11;
  always @(posedge clk) fixed <= rom[{a, b}];

  reg [3:0] little [0:15];
  initial for (k = 0; k < 16; k = k + 1) little[k] = k * 7;
  always @(posedge clk) if (we2) little[a] <= d[3:0];
  assign at_once = little[b];

  reg [11:0] line = 12'h5a3;
  always @(posedge clk) line <= {line, d[0]};
  assign delayed = line[11];

  reg [9:0] x = 0, y = 0;
  assign signed_product = $signed(d[11:0]) * $signed(d[21:12]);
  always @(posedge clk) begin
    {x, y} <= d[19:0];
    sum <= rst ? 24'd0 : sum + x * y;
  end
endmodule
