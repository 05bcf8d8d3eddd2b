"""The yardstick for the worker's message rate: stock Faust copying bytes from topics to a topic.

Usage: service_passthrough.py BROKER FOLDER OUTPUT INPUT...
"""

import asyncio
import sys

import faust


async def main(broker: str, folder: str, output: str, *inputs: str) -> None:
    app = faust.App(
        f"{output}.passthrough",
        broker=f"kafka://{broker}",
        datadir=folder,
        web_enabled=False,
        key_serializer="raw",
        value_serializer="raw",
    )
    sink = app.topic(output)

    @app.agent(app.topic(*inputs))
    async def copy(stream: faust.StreamT[bytes]) -> None:
        async for key, value in stream.items():
            await sink.send(key=key, value=value)

    await app.start()
    print("ready", flush=True)
    await app.wait_until_stopped()


if __name__ == "__main__":
    try:
        from uvloop import run  # As the worker does.
    except ImportError:
        run = asyncio.run
    run(main(*sys.argv[1:]))
