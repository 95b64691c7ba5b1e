// A FIFO whose memory has one write port and one clocked read port, both with enables.
module fifo (input clk, input rst, input push, pop, input [7:0] d, output reg [7:0] q = 0, output empty, full);
  reg [7:0] words[0:15];
  reg [4:0] head = 0, tail = 0;
  integer i;
  initial for (i = 0; i < 16; i = i + 1) words[i] = 0;
  assign empty = head == tail;
  assign full = head == (tail ^ 5'd16);
  always @(posedge clk) begin
    if (push && !full) begin words[head[3:0]] <= d; head <= head + 1; end
    if (pop && !empty) begin q <= words[tail[3:0]]; tail <= tail + 1; end
    if (rst) {head, tail} <= 0;
  end
endmodule
