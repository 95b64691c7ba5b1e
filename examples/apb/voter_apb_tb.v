// Acts as the driver software: takes the interrupt, reads the counts, and brings the channel back.

module voter_apb_tb;
  reg         clk = 0, rst_n = 0, psel = 0, penable = 0, pwrite = 0;
  reg  [4:0]  paddr = 0;
  reg  [31:0] pwdata = 0, read;
  reg  [63:0] faults = 0;
  reg         refused;
  wire [31:0] prdata;
  wire [15:0] vote;
  wire        pslverr, irq;

  voter_apb dut (
    .pclk_i(clk), .preset_ni(rst_n), .psel_i(psel), .penable_i(penable), .pwrite_i(pwrite), .paddr_i(paddr),
    .pwdata_i(pwdata), .prdata_o(prdata), .pready_o(), .pslverr_o(pslverr), .irq_o(irq),
    .channels_i({4{16'h1234}} ^ faults), .valid_i(1'b1), .vote_o(vote)
  );

  always #5 clk = ~clk;
  always @(posedge clk) if (vote !== 16'h1234) $fatal(1, "FAIL: the vote is %h", vote);

  task transfer(input write, input [4:0] address, input [31:0] data);
    begin
      @(negedge clk) {psel, pwrite, paddr, pwdata} = {1'b1, write, address, data};
      @(negedge clk) penable = 1;
      #1 {read, refused} = {prdata, pslverr};
      @(negedge clk) {psel, penable} = 0;
    end
  endtask

  task check(input [4:0] address, input [31:0] value, input interrupt);
    begin
      transfer(0, address, 0);
      if ({read, refused, irq} !== {value, 1'b0, interrupt}) $fatal(1, "FAIL: %h reads %h, irq %b", address, read, irq);
    end
  endtask

  task spoil(input integer channel, input integer cycles);
    begin
      faults = 64'h00ff << 16 * channel;
      repeat (cycles) @(negedge clk);
      faults = 0;
    end
  endtask

  initial begin
    @(negedge clk) rst_n = 1;
    spoil(2, 1);
    check(5'h18, 1, 0);          // One glitch is counted, and retires nobody.
    spoil(1, 5);
    check(5'h00, 32'h0d02, 0);   // Channel 1 is retired, but the interrupt is not enabled yet.
    transfer(1, 5'h0c, 32'hf);
    check(5'h08, 32'h2, 1);
    check(5'h14, 5, 1);
    transfer(1, 5'h08, 32'h2);
    transfer(1, 5'h04, 32'h102);
    check(5'h00, 32'h0700, 0);   // It is back, and the counts are empty.
    check(5'h14, 0, 0);
    spoil(0, 300);
    check(5'h10, 255, 1);        // A count saturates.
    transfer(1, 5'h10, 0);
    if (!refused) $fatal(1, "FAIL: a count could be written");
    $display("PASS voter_apb");
    $finish;
  end
endmodule
