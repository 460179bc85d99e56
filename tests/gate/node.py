"""A Dask scheduler, or given its address a worker, on loopback and without a dashboard. It prints its own address.

The other functions make a worker misbehave. The tests send them to it.
"""

import asyncio
import os
import signal
import sys

from prover.parallel.workers import Worker

LOOPBACK = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
HONEST = Worker.call


async def serve(scheduler=None):
    import distributed

    if scheduler:
        node = distributed.Worker(scheduler, nthreads=1, local_directory=os.getcwd(), **LOOPBACK)
    else:
        node = distributed.Scheduler(**LOOPBACK)
    async with node:
        print(node.address, flush=True)
        await asyncio.to_thread(sys.stdin.read)  # so that it ends with the tests, however they end
        os._exit(0)


def die_after(calls):
    left = iter(range(calls))

    def call(*arguments, **limits):
        if next(left, None) is None:
            os.kill(os.getpid(), signal.SIGKILL)
        return HONEST(*arguments, **limits)

    Worker.call = call


def always_reply(value):
    Worker.call = lambda *_, **__: value


def behave():
    Worker.call = HONEST


if __name__ == "__main__":
    asyncio.run(serve(*sys.argv[1:]))
