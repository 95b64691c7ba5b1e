// A voter as one would write it by hand: VOTE is 0 for bits, 1 for words and 2 for the median.
module reference #(parameter N = 3, W = 1, VOTE = 0) (input [N*W-1:0] x, output reg [W-1:0] y);
  reg [$clog2(N+1)-1:0] count, best;
  integer i, j;
  always @* begin
    y = 0;
    best = 0;
    for (i = 0; i < (VOTE == 0 ? W : N); i = i + 1) begin
      count = 0;
      for (j = 0; j < N; j = j + 1)
        if (VOTE == 0) count = count + x[j*W+i];
        else if (VOTE == 1) count = count + (x[j*W +: W] == x[i*W +: W]);
        else count = count + (x[j*W +: W] >= x[i*W +: W]);
      if (VOTE == 0) y[i] = count > N / 2;
      else if (VOTE == 1 ? count > best : count > N / 2 && x[i*W +: W] > y) {y, best} = {x[i*W +: W], count};
    end
  end
endmodule
