// A voter with a spare whose health software can read over APB, with an interrupt when a channel is retired.
//
//   0x00        STATUS      read        [3:0] retired, [11:8] active, [16] failed
//   0x04        CLEAR       write       [3:0] bring these channels back, [8] empty the error counts
//   0x08        IRQ_STATUS  read, W1C   [3:0] these channels were retired; writing 1 clears a bit
//   0x0c        IRQ_ENABLE  read, write [3:0]
//   0x10..0x1c  ERRORS      read        [7:0] the votes on which channel 0..3 erred
//
// Any other access ends with PSLVERR. These registers are not protected against upsets.

`default_nettype none

module voter_apb (
  input  wire        pclk_i,
  input  wire        preset_ni,
  input  wire        psel_i,
  input  wire        penable_i,
  input  wire        pwrite_i,
  input  wire [4:0]  paddr_i,
  input  wire [31:0] pwdata_i,
  output reg  [31:0] prdata_o,
  output wire        pready_o,
  output wire        pslverr_o,
  output wire        irq_o,

  input  wire [63:0] channels_i,
  input  wire        valid_i,
  output wire [15:0] vote_o
);

  localparam [4:0] STATUS = 5'h00, CLEAR = 5'h04, IRQ_STATUS = 5'h08, IRQ_ENABLE = 5'h0c;

  wire is_access = psel_i & penable_i;
  wire is_write  = is_access & pwrite_i;
  wire is_clear  = is_write & (paddr_i == CLEAR);

  wire [3:0]  retired, active;
  wire [31:0] errors;
  wire        failed;
  counted_voter u_voter (
    .clk_i          (pclk_i),
    .rst_ni         (preset_ni),
    .in0_i          (channels_i[15:0]),
    .in1_i          (channels_i[31:16]),
    .in2_i          (channels_i[47:32]),
    .in3_i          (channels_i[63:48]),
    .enable_i       (4'b1111),
    .valid_i        (valid_i),
    .clear_i        (is_clear ? pwdata_i[3:0] : 4'b0000),
    .clear_counts_i (is_clear & pwdata_i[8]),
    .vote_o         (vote_o),
    .active_o       (active),
    .failed_o       (failed),
    .retired_o      (retired),
    .errors_o       (errors)
  );

  // A retirement wins over an acknowledgement in the same cycle, so none is missed.
  reg  [3:0] retired_q, irq_status_q, irq_enable_q;
  wire [3:0] acknowledged = is_write && paddr_i == IRQ_STATUS ? pwdata_i[3:0] : 4'b0000;
  always @(posedge pclk_i or negedge preset_ni) begin
    if (!preset_ni) begin
      retired_q    <= 4'b0000;
      irq_status_q <= 4'b0000;
      irq_enable_q <= 4'b0000;
    end else begin
      retired_q    <= retired;
      irq_status_q <= (irq_status_q & ~acknowledged) | (retired & ~retired_q);
      if (is_write && paddr_i == IRQ_ENABLE) irq_enable_q <= pwdata_i[3:0];
    end
  end

  always @* begin
    case (paddr_i)
      STATUS:     prdata_o = {15'd0, failed, 4'd0, active, 4'd0, retired};
      IRQ_STATUS: prdata_o = {28'd0, irq_status_q};
      IRQ_ENABLE: prdata_o = {28'd0, irq_enable_q};
      default:    prdata_o = paddr_i[4] ? {24'd0, errors[8*paddr_i[3:2] +: 8]} : 32'd0;
    endcase
  end

  wire is_read_only = paddr_i[4] | (paddr_i == STATUS);
  assign pslverr_o = is_access & ((|paddr_i[1:0]) | (pwrite_i ? is_read_only : paddr_i == CLEAR));
  assign pready_o  = 1'b1;
  assign irq_o     = |(irq_status_q & irq_enable_q);

  wire unused_data = |{pwdata_i[31:9], pwdata_i[7:4]};

endmodule

`default_nettype wire
