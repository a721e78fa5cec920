"""bleak-central.py CHECK ADDRESS: judges one of our peripherals with bleak, and prints what it saw as JSON."""
import asyncio, json, os, sys
from bleak import BleakClient, BleakScanner
from bleak.exc import BleakError

check, address = sys.argv[1:]
RX, TX = (f"6e40000{n}-b5a3-f393-e0a9-e50e24dcca9e" for n in (2, 3))


async def echo(client):
    heard = asyncio.Queue()
    await client.start_notify(TX, lambda _, data: heard.put_nowait(bytes(data)))
    sent, received = os.urandom(2000), b""
    for at in range(0, len(sent), 100):
        await client.write_gatt_char(RX, sent[at : at + 100], response=at % 200 == 0)
        while len(received) < at + 100:
            received += await heard.get()
    return {"intact": received == sent}


async def heart(client):
    heard = asyncio.Queue()
    await client.start_notify("2a37", lambda _, data: heard.put_nowait(list(data)))
    description = client.services.get_characteristic("2a37").get_descriptor("00002901-0000-1000-8000-00805f9b34fb")
    return {
        "measurement": await heard.get(),
        "location": list(await client.read_gatt_char("2a38")),
        "manufacturer": (await client.read_gatt_char("2a29")).decode(),
        "description": (await client.read_gatt_descriptor(description.handle)).decode(),
    }


async def refusal(operation):
    try:
        await operation
    except BleakError as error:
        return str(error)


async def attributes(client):
    long = os.urandom(500)
    await client.write_gatt_char("fff1", long, response=True)
    heard = asyncio.Queue()
    await client.start_notify("fff3", lambda _, data: heard.put_nowait(data.decode()))
    return {
        "long": await client.read_gatt_char("fff1") == long,
        "read": await refusal(client.read_gatt_char("fff2")),
        "write": await refusal(client.write_gatt_char("fff2", b"x", response=True)),
        "indication": await heard.get(),
    }


async def main():
    found = await BleakScanner.discover(4, return_adv=True)
    device, advertisement = found[address]
    client = BleakClient(device, timeout=40)
    await client.connect()
    result = await asyncio.wait_for(globals()[check](client), 60)
    result["name"] = advertisement.local_name
    result["manufacturerData"] = {id: data.hex() for id, data in advertisement.manufacturer_data.items()}
    result["serviceData"] = {uuid[4:8]: data.hex() for uuid, data in advertisement.service_data.items()}
    print(json.dumps(result))
    os.system(f"bluetoothctl disconnect {address} >&2")
    os._exit(0)  # Debian 13's bleak raises EOFError when it disconnects.


asyncio.run(main())
