// Every operator of Verilog, signed and unsigned, with operands of different widths.
module operators #(parameter WIDTH = 6, parameter signed [3:0] BIAS = -4'sd3) (
    input clk, input [4:0] op, input [WIDTH-1:0] x, input [3:0] y, output reg [9:0] result, output odd
);
  wire signed [WIDTH-1:0] sx = x;
  wire signed [3:0] sy = y;
  wire [15:0] both = {result, x};
  assign odd = ^result;
  initial result = 10'd5;
  always @(posedge clk)
    case (op)
      0: result <= result + x;
      1: result <= sx - sy + BIAS;
      2: result <= x * y;
      3: result <= sx * sy;
      4: if (y != 0) result <= x / y;
      5: if (y != 0) result <= sx / sy;
      6: if (y != 0) result <= x % y;
      7: if (y != 0) result <= sx % sy;
      8: result <= x << y;
      9: result <= sx >>> y;
      10: result <= result >> y;
      11: result <= {x < y, x <= y, x > y, x >= y, sx < sy, sx <= sy, sx > sy, sx >= sy, x == y, sx != sy};
      12: result <= {&x, |x, ^x, ~&x, ~|x, ~^x, !x, x && y, x || y, 1'b1};
      13: result <= -sx;
      14: result <= both[y[2:0]+:8];
      15: result[y[2:0]] <= x[0];
      16: result <= ~(x & y) ^ (x | result) ~^ sx;
      17: result <= 2 ** y[2:0];
      18: casez (y) 4'b1???: result <= 1; 4'b01??: result <= x; 4'b??11: result <= {x, y}; default: ; endcase
      default: ;
    endcase
endmodule
