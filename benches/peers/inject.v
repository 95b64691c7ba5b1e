// Flips each flip-flop of a triplicated picorv32 once, and runs it beside a sound one on random
// instructions. Prints the upsets that reached an output, and those that were still stored at the end.
module inject;
  localparam CYCLES = 1000;
  reg clk = 0, resetn = 0;
  reg [31:0] word;
  wire [70:0] out[0:1];
  integer number, place, width = 1, upsets = 0, escaped = 0, stayed = 0;
  reg differs, is_wrong;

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

`define REGISTER(index, name, bits) index: begin \
  width = bits; is_wrong = (dut.name ^ sound.name) >> place; if (flips) dut.name = dut.name ^ (64'd1 << place); end
  task visit(input flips);
    case (number)
`include "registers.vh"
      default: width = 0;
    endcase
  endtask

  initial begin
    for (number = 0; width > 0; number = number + 1) begin
      visit(0);
      for (place = 0; place < width; place = place + 1) begin
        visit(1);
        run;
        visit(0);
        stayed = stayed + is_wrong;
      end
    end
    $display("%0d upsets, %0d escaped, %0d stayed", upsets, escaped, stayed);
    $finish;
  end
endmodule
