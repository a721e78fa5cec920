"""bleak-provision.py console|improv ADDRESS SSID: provisions with bleak, and prints what it saw as JSON.

The password is in PASSWORD, and the console's code in CODE.
"""
import asyncio, json, os, sys
from bleak import BleakClient, BleakScanner

way, address, ssid = sys.argv[1:]
password = os.environ["PASSWORD"]
RX, TX = (f"6e40000{n}-b5a3-f393-e0a9-e50e24dcca9e" for n in (2, 3))
STATE, ERROR, COMMAND, RESULT = (f"00467768-6228-2272-4663-27747826800{n}" for n in (1, 2, 3, 4))


async def write(client, uuid, data, size):
    for at in range(0, len(data), size):
        await client.write_gatt_char(uuid, data[at : at + size], response=True)


async def console(client):
    heard, screen = asyncio.Queue(), b""
    await client.start_notify(TX, lambda _, data: heard.put_nowait(bytes(data)))
    for line, answer in [
        ("", b"Or type help."),
        (os.environ["CODE"].lower(), b"Unlocked"),
        ("Scan\r", b"in range."),
        (f"WiFi \u201c{ssid}\u201d {password}\r\n", b"Saved."),
        ("status\n", b"Hostname"),
    ]:
        await write(client, RX, line.encode(), 6)
        while answer not in screen:
            screen += await heard.get()
            print(screen[-60:], file=sys.stderr)
    return {"screen": screen.decode()}


async def improv(client):
    heard, events = asyncio.Queue(), []
    first = (await client.read_gatt_char(STATE))[0]
    for name, uuid in [("state", STATE), ("error", ERROR), ("result", RESULT)]:
        await client.start_notify(uuid, lambda _, data, name=name: heard.put_nowait(f"{name} {data.hex()}"))
    data = b"".join(bytes([len(text)]) + text for text in (ssid.encode(), password.encode()))
    packet = bytes([1, len(data)]) + data
    await write(client, COMMAND, packet + bytes([sum(packet) % 256]), 20)
    while not events or events[-1].startswith("state"):
        events.append(await heard.get())
    return {"first": first, "events": events}


async def main():
    found = await BleakScanner.discover(8, return_adv=True)
    device, advertisement = found[address]
    client = BleakClient(device, timeout=40)
    await client.connect()
    result = await asyncio.wait_for(globals()[way](client), 120)
    result["serviceData"] = {uuid[4:8]: data.hex() for uuid, data in advertisement.service_data.items()}
    print(json.dumps(result))
    os.system(f"bluetoothctl disconnect {address} >&2")
    os._exit(0)  # Debian 13's bleak raises EOFError when it disconnects.


asyncio.run(main())
