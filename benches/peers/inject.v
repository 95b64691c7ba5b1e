// Flips each flip-flop of a triplicated picorv32 once, and runs it beside a sound one on random
// instructions. Prints the upsets that reached an output, and those that were still stored at the end.
module inject;
  localparam CYCLES = 1000;
  reg clk = 0, resetn = 0;
  reg [31:0] word;
  wire [70:0] out[0:1];
  integer place, upsets = 0, escaped = 0, stayed = 0;
  reg differs;

`define CORE(name, k) picorv32_tmr name (.clk(clk), .resetn(resetn), .mem_ready(1'b1), .mem_rdata(word), \
  .trap(out[k][0]), .mem_valid(out[k][1]), .mem_instr(out[k][2]), .mem_wstrb(out[k][6:3]), \
  .mem_addr(out[k][38:7]), .mem_wdata(out[k][70:39]));
  `CORE(sound, 0)
  `CORE(dut, 1)

  task run;
    begin
      {differs, upsets} = {1'b0, upsets + 32'd1};
      repeat (CYCLES) begin
        // Arithmetic on registers and constants, and a reset after a trap.
        {word, resetn} = {$random & 32'hffff_ff80 | 32'h13, !out[0][0]};
        #1 clk = 1;
        #1 clk = 0;
        differs = differs || out[0] != out[1];
      end
      escaped = escaped + differs;
    end
  endtask

`define FLIP(register, width) for (place = 0; place < width; place = place + 1) begin \
  dut.register = dut.register ^ (64'd1 << place); run; stayed = stayed + (dut.register != sound.register); end
  initial begin
`include "flips.vh"
    $display("%0d upsets, %0d escaped, %0d stayed", upsets, escaped, stayed);
    $finish;
  end
endmodule
