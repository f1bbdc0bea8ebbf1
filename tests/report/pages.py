"""Reads what a report holds, without a browser."""

import json
import re
import zlib
from base64 import b64decode


def block(html, name):
    whole = zlib.decompress(b64decode(re.search(f'id="data-{name}">([^<]*)', html)[1]))
    return json.loads(whole[4 : 4 + int.from_bytes(whole[:4], "little")])


def cell_id(html, sample, analyte):
    batch = block(html, "batch")
    n = [each["name"] for each in batch["samples"]].index(sample)
    return f"result-{n}-{[each['name'] for each in batch['targets']].index(analyte)}"


def cell(html, sample, analyte):
    inner = re.search(f'(?s)<td id="{cell_id(html, sample, analyte)}"[^>]*>(.*?)</td>', html)[1]
    return " ".join(re.sub("<[^>]*>", "", inner).split())


def detail(html, sample, analyte):
    name = cell_id(html, sample, analyte)
    return block(html, f"results-{name.split('-')[1]}")[name]
