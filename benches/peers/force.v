// Forces one net of a triple voter at a time, and runs it beside a sound one until their outputs
// differ: first with all channels agreeing, then with one channel wrong. Prints the faults that showed.
module force_loop;
  reg clk = 0, rst_n = 0, valid = 1;
  reg [31:0] word, in0, in1, in2, in3, error, dice;
  wire [137:0] out[0:1];
  integer cycles, cycle, wrong, shown = 0;
  reg differs;

`define VOTER(name, k) voter name (.clk_i(clk), .rst_ni(rst_n), .in0_i(in0), .in1_i(in1), .in2_i(in2), .in3_i(in3), \
  .enable_i(~(dice[19:16] == 0 && wrong < 4 ? 4'b1 << wrong : 4'b0)), .valid_i(valid), .clear_i(dice[15:9] == 0 ? dice[23:20] : 4'b0), \
  .vote_a_o(out[k][31:0]), .vote_b_o(out[k][63:32]), .vote_c_o(out[k][95:64]), \
  .err_a_o(out[k][99:96]), .err_b_o(out[k][103:100]), .err_c_o(out[k][107:104]), \
  .active_a_o(out[k][111:108]), .active_b_o(out[k][115:112]), .active_c_o(out[k][119:116]), \
  .retired_a_o(out[k][123:120]), .retired_b_o(out[k][127:124]), .retired_c_o(out[k][131:128]), \
  .mismatch_a_o(out[k][132]), .mismatch_b_o(out[k][133]), .mismatch_c_o(out[k][134]), \
  .no_majority_a_o(out[k][135]), .no_majority_b_o(out[k][136]), .no_majority_c_o(out[k][137]), \
  .failed_a_o(failed[k][0]), .failed_b_o(failed[k][1]), .failed_c_o(failed[k][2]));
  wire [2:0] failed[0:1];
  `VOTER(sound, 0)
  `VOTER(dut, 1)

  task run;
    begin
      differs = 0;
      for (cycle = 0; cycle < cycles && !differs; cycle = cycle + 1) begin
        {word, dice} = {$random, $random};
        rst_n = cycle % 32 > 2;
        wrong = 2 * cycle < cycles ? 4 : cycle / 32 % 4;
        error = dice[0] ? 0 : dice[1] ? $random : 1 << dice[6:2];
        {in0, in1, in2, in3} = {4{word}} ^ ({error, 96'b0} >> 32 * wrong);
        // The first cycles do not count: one simulator lets go of the last fault only when that net is next driven.
        #1 differs = cycle > 2 && (out[0] !== out[1] || failed[0] !== failed[1]);
        clk = 1;
        #1 clk = 0;
      end
      if (differs) shown = shown + 1;
    end
  endtask

  initial begin
    if (!$value$plusargs("cycles=%d", cycles)) $fatal(1, "give +cycles=N");
`include "faults.vh"
    $display("shown %0d", shown);
    $finish;
  end
endmodule
