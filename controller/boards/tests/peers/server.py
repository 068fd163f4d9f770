"""pymodbus as a relay module, an OWEN module and a drive, on the serial port given."""

import asyncio
import sys

from pymodbus.server import ModbusSerialServer
from pymodbus.simulator import DataType, SimData, SimDevice


def registers(address: int, values: list[int]) -> list[SimData]:
    return [SimData(address, values=values, datatype=DataType.REGISTERS)]


def device(unit: int, holding: list[SimData]) -> SimDevice:
    coils = [SimData(0, values=[False] * 16, datatype=DataType.BITS)]
    inputs = [SimData(0, values=[False, True] + [False] * 14, datatype=DataType.BITS)]
    return SimDevice(unit, (coils, inputs, holding, registers(0x40, [9, 0xFFFE])))


async def serve(port: str) -> None:
    devices = [
        device(1, registers(0, [0] * 8)),
        device(2, registers(0, [0] * 0x33 + [0b100])),
        device(3, registers(0x2000, [0] * 11 + [123, 45])),
    ]
    server = ModbusSerialServer(devices, port=port, ignore_missing_devices=True)
    await server.serve_forever(background=True)
    print("listening", flush=True)
    # The test holds the other end, so the server cannot outlive it.
    await asyncio.to_thread(sys.stdin.read)


asyncio.run(serve(sys.argv[1]))
