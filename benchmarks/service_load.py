"""A steady load of GET requests, from a client light enough to share the machine with the service."""

import asyncio
import re
import time
from dataclasses import dataclass
from urllib.parse import urlsplit

CONNECTIONS = 64


@dataclass(frozen=True)
class Load:
    latencies: list[float]
    failures: int
    seconds: float


def steady_load(url: str, rate: int, seconds: float) -> Load:
    """Latency counts from when a request was due, so a service that falls behind cannot hide it."""
    return asyncio.run(asyncio.wait_for(_send_all(url, rate, round(rate * seconds)), 20 * seconds))


async def _send_all(url: str, rate: int, count: int) -> Load:
    place = urlsplit(url)
    request = f"GET {place.path} HTTP/1.1\r\nHost: {place.netloc}\r\n\r\n".encode()
    streams = [await asyncio.open_connection(place.hostname, place.port) for _ in range(CONNECTIONS)]
    started, numbers = time.perf_counter(), iter(range(count))
    answers: list[tuple[float, bool]] = []

    async def client(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        for number in numbers:
            due = started + number / rate
            await asyncio.sleep(due - time.perf_counter())
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            await reader.readexactly(int(re.findall(rb"(?i)content-length: (\d+)", head)[0]))
            answers.append((time.perf_counter() - due, head.startswith(b"HTTP/1.1 200")))
        writer.close()

    await asyncio.gather(*(client(*stream) for stream in streams))
    return Load([latency for latency, _ in answers], sum(not ok for _, ok in answers), time.perf_counter() - started)
