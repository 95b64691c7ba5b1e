// Gives the stream voter's ports the names of AXI4-Stream. To vote on TLAST or TKEEP too, make them part of the word.

module stream_top (
  input  wire        clk,
  input  wire        rst,
  input  wire [31:0] s0_axis_tdata,
  input  wire        s0_axis_tvalid,
  output wire        s0_axis_tready,
  input  wire [31:0] s1_axis_tdata,
  input  wire        s1_axis_tvalid,
  output wire        s1_axis_tready,
  input  wire [31:0] s2_axis_tdata,
  input  wire        s2_axis_tvalid,
  output wire        s2_axis_tready,
  output wire [31:0] m_axis_tdata,
  output wire        m_axis_tvalid,
  input  wire        m_axis_tready,
  output wire [2:0]  behind
);

  tmr_stream u_voter (
    .clk_i       (clk),
    .rst_ni      (~rst),
    .in0_i       (s0_axis_tdata),
    .in1_i       (s1_axis_tdata),
    .in2_i       (s2_axis_tdata),
    .in_valid_i  ({s2_axis_tvalid, s1_axis_tvalid, s0_axis_tvalid}),
    .in_ready_o  ({s2_axis_tready, s1_axis_tready, s0_axis_tready}),
    .vote_o      (m_axis_tdata),
    .out_valid_o (m_axis_tvalid),
    .out_ready_i (m_axis_tready),
    .behind_o    (behind)
  );

endmodule
