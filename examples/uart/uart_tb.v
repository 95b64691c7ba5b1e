// Sends the letter A and flips a flip-flop of the shift register on the way. Define HARDENED to test uart_tx_tmr.
module uart_tb;
  reg clk = 0, rst = 1, start = 0;
  reg [7:0] received;
  wire tx;

`ifdef HARDENED
  uart_tx_tmr dut (.clk(clk), .rst(rst), .start(start), .data("A"), .tx(tx), .busy());
  `define VICTIM dut.copy_a.shifter[2]
`else
  uart_tx dut (.clk(clk), .rst(rst), .start(start), .data("A"), .tx(tx), .busy());
  `define VICTIM dut.shifter[2]
`endif

  always #5 clk = ~clk;

  initial begin
    @(negedge clk) {rst, start} = 2'b01;
    @(negedge clk) start = 0;
    repeat (8) @(negedge clk);
    `VICTIM = ~`VICTIM;
    repeat (8) begin
      repeat (16) @(negedge clk);
      received = {tx, received[7:1]};
    end
    $display("sent A, received %c", received);
    $finish;
  end
endmodule
