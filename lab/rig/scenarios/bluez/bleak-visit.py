"""bleak-visit.py ADDRESS: connects with bleak, subscribes to the serial service, and leaves."""
import asyncio, sys
from bleak import BleakClient

TX = "6e400003-b5a3-f393-e0a9-e50e24dcca9e"


async def main():
    client = BleakClient(sys.argv[1], timeout=40)
    await client.connect()
    await client.start_notify(TX, lambda _, data: None)
    print("subscribed")
    await client.disconnect()


asyncio.run(main())
