"""Small mods and artifacts for servers to hand out."""

import hashlib

from tests.making import zipped
from workbench.model.layout import Artifact
from workbench.model.relations import Remote
from workbench.sources.fetching import Want
from workbench.versions import parse_range


def qmod(id="hooks", version="1.4.0"):
    manifest = {"_QPVersion": "1.1.0", "id": id, "name": id, "author": "Example Studio"}
    return zipped({"mod.json": manifest | {"version": version}, "libhooks.so": "native code"})


def mod_config(id="hooks", version="1.4.0"):
    return {"ModId": id, "ModName": id, "ModAuthor": "Example Studio", "ModVersion": version}


def reloaded(id="hooks", version="1.4.0"):
    return zipped({"ModConfig.json": mod_config(id, version)})


def linked(address, id="hooks", range="^1.0.0", **more):
    return Want("qmod", id, parse_range("npm", range), (Remote("url", {"url": address}),), **more)


def artifact(data, *addresses, name="lanterns.jar", algorithms=("sha256",), **more):
    hashes = {algorithm: hashlib.new(algorithm, data).hexdigest() for algorithm in algorithms}
    origins = tuple(("direct", address) for address in addresses)
    return Artifact(name, hashes, len(data), origins)._replace(**more)


def codes(problems):
    return [found.code for found in problems]
