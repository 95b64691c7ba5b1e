// Runs the voter on random words, as `sim` does with the scenario beside it. With a file name, it writes a VCD.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "Vvoter.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#define DUMP(time) trace.dump(time)
#else
#define DUMP(time)
#endif

int main(int, char** words) {
  const uint64_t cycles = strtoull(words[1], nullptr, 10);
  Vvoter voter;
#if VM_TRACE
  Verilated::traceEverOn(true);
  VerilatedVcdC trace;
  voter.trace(&trace, 99);
  trace.open(words[2]);
#endif
  voter.enable_i = 15;
  voter.valid_i = 1;
  voter.clear_i = 0;
  uint64_t random = 1, errors = 0;
  for (uint64_t cycle = 0; cycle <= cycles; cycle++) {
    random ^= random << 13;
    random ^= random >> 7;
    random ^= random << 17;
    voter.rst_ni = cycle > 0;
    voter.in0_i = voter.in1_i = voter.in2_i = voter.in3_i = uint32_t(random);
    voter.clk_i = 0;
    voter.eval();
    DUMP(10 * cycle);
    errors += voter.err_o != 0;
    voter.clk_i = 1;
    voter.eval();
    DUMP(10 * cycle + 5);
  }
#if VM_TRACE
  trace.close();
#endif
  return errors != 0;
}
