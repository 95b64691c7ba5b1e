"""Puts a stream voter between three AXI4-Stream sources and a sink of cocotbext-axi.

In a folder where `votersmith build --name tmr_stream --stream 8 --width 32` has run,
and that holds stream_top.v:
    python test_stream.py
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource  # type: ignore

WORDS = 200
PERIOD_NS = 10
TIMEOUT = 8


def pauses(share: float) -> Iterator[bool]:
    while True:
        yield random.random() < share


async def start(dut: Any) -> tuple[list[Any], Any]:
    def attach(kind: Any, prefix: str) -> Any:
        end = kind(
            AxiStreamBus.from_prefix(dut, prefix), dut.clk, dut.rst, byte_lanes=1
        )
        end.log.setLevel("WARNING")
        return end

    Clock(dut.clk, PERIOD_NS, unit="ns").start()
    sources = [attach(AxiStreamSource, f"s{channel}_axis") for channel in range(3)]
    sink = attach(AxiStreamSink, "m_axis")
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0
    return sources, sink


async def receive(sink: Any, count: int) -> list[int]:
    return [(await sink.recv()).tdata[0] for _ in range(count)]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def no_word_is_lost_under_back_pressure_and_a_stall(dut: Any) -> None:
    sources, sink = await start(dut)
    sink.set_pause_generator(pauses(0.5))
    sources[0].set_pause_generator(pauses(0.1))
    words = [random.getrandbits(32) for _ in range(WORDS)]
    sources[0].send_nowait(words)
    sources[1].send_nowait(words)
    first_half = await receive(sink, WORDS // 2)
    assert dut.behind.value == 0b100

    # Channel 2 wakes up and catches up, in time to outvote a wrong word of channel 1.
    sink.clear_pause_generator()
    sink.pause = True
    sources[2].send_nowait(words)
    await ClockCycles(dut.clk, WORDS)
    assert dut.behind.value == 0
    sink.set_pause_generator(pauses(0.5))
    for source, last in zip(sources, [5, 0xBAD, 5]):
        source.send_nowait([last])
    assert first_half + await receive(sink, WORDS // 2 + 1) == [*words, 5]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_dead_channel_costs_one_timeout(dut: Any) -> None:
    sources, sink = await start(dut)
    words, began = list(range(3 * WORDS)), get_sim_time("ns")
    for source in sources[1:]:
        source.send_nowait(words)
    assert await receive(sink, len(words)) == words
    assert (get_sim_time("ns") - began) / PERIOD_NS <= len(words) + TIMEOUT + 2


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(
        sources=["generated/tmr_stream.v", "stream_top.v"],
        hdl_toplevel="stream_top",
        timescale=("1ns", "1ps"),
        always=True,
    )
    results = runner.test(hdl_toplevel="stream_top", test_module=Path(__file__).stem)
    tests, failures = get_results(results)
    sys.exit(0 if tests > 0 and failures == 0 else 1)
