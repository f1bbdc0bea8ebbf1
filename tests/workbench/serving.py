"""A workbench on a loopback port, and what its page would send to it."""

import base64
import http.client
import json
import subprocess
import sys
import threading
import time
import zlib
from contextlib import closing, contextmanager
from urllib.parse import parse_qs, urlsplit

import numpy as np

from methodc.report.folder import FILES
from methodc.workbench.bench import Workbench
from methodc.workbench.opening import RunOptions, open_sources
from methodc.workbench.server import WorkbenchServer
from tests.support import methodc


class Refused(Exception):
    pass


class Client:
    def __init__(self, address, bench=None):
        self.address, self.bench, parts = address, bench, urlsplit(address)
        self.port, self.token = parts.port, parse_qs(parts.query)["token"][0]

    def request(self, verb, path, body=None, **headers):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as link:
            link.request(verb, path, body, {k.replace("_", "-"): v for k, v in headers.items()})
            response = link.getresponse()
            return response.status, response.read()

    def post(self, path, body):
        status, answer = self.request("POST", path, body, x_methodc_token=self.token)
        assert status in (200, 400), answer
        if status == 400:
            raise Refused(json.loads(answer)["error"])
        return json.loads(answer)

    def __call__(self, call, **asked):
        return self.post(f"/api/{call}", json.dumps(asked))

    def settled(self):
        """The status, once the batch is loaded and its folder is written."""
        while (status := self("status"))["progress"] or status["isWriting"]:
            if status["writingProblem"]:
                break
            if self.bench:
                self.bench.wait(None)
                self.bench.writer.flush()
            else:
                time.sleep(0.05)
        return status

    def signed(self, call, why="a reason", who="AB", **asked):
        return self(call, version=self("status")["version"], who=who, why=why, **asked)

    def decide(self, action, sample="u", analyte="a", why="a reason", who="AB", **more):
        step = {"action": action, "sample": sample, "analyte": analyte, **more}
        return self.signed("decide", why, who, steps=[step])

    def sign(self, who="Reviewer"):
        return self.signed("sign", "Approved", who, hash=self("to_sign")["hash"])

    def queue(self):
        groups = self("overview")["queue"]
        return [group | item for group in groups for item in group["items"]]

    def accept(self, item):
        return self.decide(
            "reviewed", **{k: item[k] for k in ("sample", "analyte", "stamp", "code", "rule")}
        )


@contextmanager
def serving(*sources, output=None, **options):
    bench = Workbench(jobs=1)
    with closing(WorkbenchServer(bench, 0)) as server:
        open_sources(bench, list(map(str, sources)), output, RunOptions(**options))
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            client = Client(server.address, bench)
            client.settled()
            yield client
        finally:
            server.stop()
            thread.join()
            bench.close()


@contextmanager
def command(*arguments, folder=None):
    """Runs `methodc review` as its own process, and gives that with a client."""
    words = [sys.executable, "-m", "methodc", "review", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        try:
            yield process, Client(process.stdout.readline().strip())
        finally:
            process.terminate()


def unpacked(block):
    """A block's record, and a function that reads its series."""
    whole = zlib.decompress(base64.b64decode(block))
    end = 4 + int.from_bytes(whole[:4], "little")
    numbers = np.frombuffer(whole[end:], np.uint8).reshape(4, -1).T.copy().view("<f4").ravel()
    return json.loads(whole[4:end]), lambda place: numbers[place[0] : place[1]]


def differing_from_run(output, other, *arguments):
    """The files of an output folder that `methodc run` would not write byte for byte."""
    done = methodc("run", *arguments, "-o", other, "--no-cache")
    assert done.code < 2, done.err
    return [name for name in FILES if (output / name).read_bytes() != (other / name).read_bytes()]
