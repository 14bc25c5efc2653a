"""The least that pyserial can do to answer a detector's report with the bytes that a box sends."""

import sys

import serial

from benchmarks._wiring import STOP

port = serial.Serial(sys.argv[1], 115200)
print("ready", flush=True)
while True:
    if b"q" in port.read(1) + port.read(port.in_waiting):
        port.write(STOP + b"<#>")
