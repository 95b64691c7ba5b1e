"""Drives a generated voter from cocotb: a channel sticks, the vote holds, and the spare takes over.

In a folder where `votersmith build --name hybrid32 --spares 1 --width 32` has run:
    python test_hybrid.py
"""

import random
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, Timer
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner


@cocotb.test()
async def a_stuck_channel_is_masked_and_replaced(dut: Any) -> None:
    Clock(dut.clk_i, 10, unit="ns").start()
    dut.enable_i.value = 0b1111
    dut.valid_i.value = 1
    dut.clear_i.value = 0
    dut.rst_ni.value = 0
    await FallingEdge(dut.clk_i)

    for cycle in range(20):
        await FallingEdge(dut.clk_i)
        dut.rst_ni.value = 1
        word = random.getrandbits(32) | 1
        dut.in0_i.value = word
        dut.in1_i.value = word if cycle < 10 else 0
        dut.in2_i.value = word
        dut.in3_i.value = word
        await Timer(1, unit="ns")
        assert dut.vote_o.value == word
        assert dut.active_o.value == (0b0111 if cycle < 12 else 0b1101)


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(
        sources=["generated/hybrid32.v"],
        hdl_toplevel="hybrid32",
        timescale=("1ns", "1ps"),
        always=True,
    )
    results = runner.test(hdl_toplevel="hybrid32", test_module=Path(__file__).stem)
    tests, failures = get_results(results)
    sys.exit(0 if tests > 0 and failures == 0 else 1)
