// Rules for Yosys's `techmap`, run once before its own. Those choose a value for some results that
// Verilog leaves undefined, which would let a design pass by luck. These keep the x.

`define CELL(kind, a, y) kind #( \
  .A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH) \
) same (.A(a), .B(B), .Y(y));

(* techmap_celltype = "$div $mod $shl $shr $sshl $sshr $shift $shiftx" *)
module keep_undefined (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "";
  parameter [A_WIDTH-1:0] _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  // Behind gates, an x in a literal is out of the optimiser's sight.
  localparam HAS_X = ^(_TECHMAP_CONSTMSK_A_ & _TECHMAP_CONSTVAL_A_) === 1'bx;
  wire [A_WIDTH-1:0] operand = HAS_X ? ~(~A) : A;
  wire [Y_WIDTH-1:0] result, defined;

  case (_TECHMAP_CELLTYPE_)
    "$div": `CELL(\$div , operand, result)
    "$mod": `CELL(\$mod , operand, result)
    "$shl": `CELL(\$shl , operand, result)
    "$shr": `CELL(\$shr , operand, result)
    "$sshl": `CELL(\$sshl , operand, result)
    "$sshr": `CELL(\$sshr , operand, result)
    default: `CELL(\$shift , operand, result)
  endcase

  if (_TECHMAP_CELLTYPE_ == "$shiftx") begin : index_in_range
    `CELL(\$shift , {A_WIDTH{1'b1}}, defined)
  end else if (_TECHMAP_CELLTYPE_ == "$div" || _TECHMAP_CELLTYPE_ == "$mod") begin : divisor_not_zero
    assign defined = {Y_WIDTH{|B}};
  end else begin : plain_shift
    assign defined = {Y_WIDTH{1'b1}};
  end

  genvar i;
  for (i = 0; i < Y_WIDTH; i = i + 1) begin : each_bit
    assign Y[i] = defined[i] ? result[i] : 1'bx;
  end
endmodule
