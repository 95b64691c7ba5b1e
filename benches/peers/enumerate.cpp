// Drives Verilator's model of a 31-input voter through every vector and checks each vote.
#include <cstdint>

#include "Vvoter.h"

int main() {
  Vvoter voter;
  for (uint32_t vector = 0; vector < 1u << 31; vector++) {
    voter.in_i = vector;
    voter.eval();
    if (voter.vote_o != (__builtin_popcount(vector) > 15)) return 1;
  }
  return 0;
}
