// A UART transmitter: one start bit, eight data bits and one stop bit.
module uart_tx #(
  parameter CLOCKS_PER_BIT = 16
) (
  input  wire       clk,
  input  wire       rst,
  input  wire       start,
  input  wire [7:0] data,
  output wire       tx,
  output wire       busy
);

  reg [$clog2(CLOCKS_PER_BIT)-1:0] timer;
  reg [3:0] bits_left;
  reg [8:0] shifter;

  assign tx   = shifter[0];
  assign busy = bits_left != 0;

  always @(posedge clk) begin
    if (rst) begin
      timer     <= 0;
      bits_left <= 0;
      shifter   <= 9'h1ff;
    end else if (!busy) begin
      if (start) begin
        bits_left <= 10;
        shifter   <= {data, 1'b0};
      end
    end else if (timer == CLOCKS_PER_BIT - 1) begin
      timer     <= 0;
      bits_left <= bits_left - 1;
      shifter   <= {1'b1, shifter[8:1]};
    end else begin
      timer <= timer + 1;
    end
  end

endmodule
