"""An assistant process: it runs one chore at a time for the API process that started it.

Both directions of its pipes carry messages of two frames, a JSON header and then bytes. The
first message holds the settings.
"""

import json
import logging
import os
import struct
import sys
import threading
import time
from typing import Any, BinaryIO

from ddsolve.api import graphs, submissions, zdds
from ddsolve.api.chores import Chore, Desk
from ddsolve.api.problems import EXPECTED_ERRORS, explain
from ddsolve.jobs.connection import connect
from ddsolve.jobs.logs import start_logging
from ddsolve.jobs.settings import ServerSettings
from ddsolve.jobs.store import Store

log = logging.getLogger("ddsolve.assistant")

LENGTHS = struct.Struct("<QQ")
CHORES: dict[str, Chore] = {
    chore.__name__: chore
    for chore in (submissions.submit_job, graphs.upload_graph, graphs.export_graph, zdds.query_zdd)
}


def head(header: dict[str, Any], body: bytes) -> bytes:
    """Write all of a message that comes before its bytes."""
    text = json.dumps(header).encode()
    return LENGTHS.pack(len(text), len(body)) + text


def _receive(pipe: BinaryIO) -> tuple[dict[str, Any], bytes]:
    lengths = pipe.read(LENGTHS.size)
    if len(lengths) < LENGTHS.size:
        sys.exit()
    header_length, body_length = LENGTHS.unpack(lengths)
    header, body = pipe.read(header_length), pipe.read(body_length)
    if len(body) < body_length:
        sys.exit()
    return json.loads(header), body


def _answer(desk: Desk, header: dict[str, Any], body: bytes) -> tuple[dict[str, Any], bytes]:
    try:
        return {}, CHORES[header["chore"]](desk, header["arguments"], body)
    except Exception as error:
        if not isinstance(error, EXPECTED_ERRORS):
            log.exception("%s failed", header["chore"])
        return {"problem": explain(error)}, b""


def _serve_one(desk: Desk) -> None:
    header, body = _answer(desk, *_receive(sys.stdin.buffer))
    sys.stdout.buffer.writelines((head(header, body), body))
    sys.stdout.buffer.flush()


def _follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


def main() -> None:
    """Run chores until the API process is gone."""
    start_logging("assistant")
    threading.Thread(target=_follow, args=(os.getppid(),), daemon=True).start()
    settings = ServerSettings(**_receive(sys.stdin.buffer)[0])
    desk = Desk(Store(connect(settings.url), settings.retention), settings, in_assistant=True)
    while True:
        _serve_one(desk)


if __name__ == "__main__":
    main()
