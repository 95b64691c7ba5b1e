// Two triplicated stages, y = (x + 1) * 3, with triplicated voters after each. Faults are forced
// into a lane and into a voter, and the log shows how far each one gets.
module pipeline;
  reg clk = 1'b0;
  reg [7:0] x = 8'd0;
  reg [7:0] first_a, first_b, first_c, second_a, second_b, second_c;
  wire [7:0] middle_a, middle_b, middle_c, y_a, y_b, y_c;
  wire [2:0] first_err, second_err;

  always @(posedge clk) begin
    {first_a, first_b, first_c} <= {x + 8'd1, x + 8'd1, x + 8'd1};
    {second_a, second_b, second_c} <= {middle_a * 8'd3, middle_b * 8'd3, middle_c * 8'd3};
  end

  stage_voter after_first (
    .in0_i(first_a), .in1_i(first_b), .in2_i(first_c),
    .vote_a_o(middle_a), .vote_b_o(middle_b), .vote_c_o(middle_c),
    .err_a_o(first_err), .err_b_o(), .err_c_o()
  );
  stage_voter after_second (
    .in0_i(second_a), .in1_i(second_b), .in2_i(second_c),
    .vote_a_o(y_a), .vote_b_o(y_b), .vote_c_o(y_c),
    .err_a_o(second_err), .err_b_o(), .err_c_o()
  );

  initial begin
    for (x = 0; x < 10; x = x + 1) begin
      if (x == 3) begin
        $display("cycle %0d  lane 1 of stage 1 is upset", x);
        first_b = ~first_b;
      end
      if (x == 6) begin
        $display("cycle %0d  voter c after stage 1 gives a wrong vote", x);
        force middle_c = 8'hff;
      end
      #1 if (x >= 2) begin
        if (first_err != 0) $display("cycle %0d  stage 1 outvotes lanes %b", x, first_err);
        if (second_err != 0) $display("cycle %0d  stage 2 outvotes lanes %b", x, second_err);
        if ({y_a, y_b, y_c} !== {3{(x - 8'd1) * 8'd3}}) $fatal(1, "an error reached the output");
      end
      clk = 1'b1;
      #1 clk = 1'b0;
      release middle_c;
    end
    $display("every output was right");
  end
endmodule
