"""Indexes and Fabric jars for the tests."""

import hashlib
import json

from tests.making import as_bytes, make_folder, sha256, zipped


def describing(content):
    return {"hashes": {"sha256": sha256(content)}, "size": len(as_bytes(content))}


def direct(url, **more):
    return {"type": "direct", "id": url, **more}


def needs(id, version="*", type="required", **more):
    return {"type": type, "id": id, "version": version, **more}


def version(id="1.0.0", *relationships, content="jar", **more):
    values = {
        "specVersion": 0.3,
        "id": id,
        "relationships": list(relationships),
        "artifacts": [direct(f"https://example.org/{id}/mod.jar")],
        **describing(content),
        **more,
    }
    return {key: value for key, value in values.items() if value is not None}


def package(root, id, *versions, **about):
    """A package's folder, with true hashes in its index.json."""
    files = {f"{one['id']}.json": one for one in versions}
    listed = [{"id": one["id"], "sha256": sha256(one)} for one in versions]
    files["index.json"] = {"formatVersion": 0, "versions": listed}
    return make_folder(
        root / id, {"package.json": {"specVersion": 0.3, "id": id, **about}, **files}
    )


def index(root):
    """List the packages that are in a folder."""
    files = sorted(root.glob("*/package.json"))
    listed = [{"id": file.parent.name, "sha256": sha256(file.read_bytes())} for file in files]
    return make_folder(root, {"index.json": {"formatVersion": 1, "packages": listed}})


def read(path):
    return json.loads(path.read_bytes())


def mod_json(id, version="1.0.0", **more):
    return {"schemaVersion": 1, "id": id, "version": version, **more}


def jar_bytes(id, version="1.0.0", nested=(), **more):
    inside = {f"META-INF/jars/{at}.jar": content for at, content in enumerate(nested)}
    listed = {"jars": [{"file": path} for path in inside]} if nested else {}
    inside["fabric.mod.json"] = mod_json(id, version, **listed, **more)
    return zipped(inside)


def jar(root, id, version="1.0.0", **more):
    name = f"{id}-{version}.jar"
    return make_folder(root, {name: jar_bytes(id, version, **more)}) / name


def source(root, values):
    return make_folder(root, {"fabric.mod.json": values})


def library(id, content, **more):
    return {"id": id, "url": "https://example.org/maven/", **describing(content), **more}


GAME = version(
    "1.12",
    needs("graphics", side="client"),
    artifacts=[
        direct("https://example.org/client.jar", side="client"),
        direct("https://example.org/server.jar", side="server"),
        direct("https://example.org/server.exe", side="windows_server"),
    ],
    hashes=None,
    size=None,
    releaseTime="2017-06-02T13:50:27+00:00",
    client={
        **describing("client"),
        "filename": "com.example:game:client:1.12@jar",
        "mainClass": "example.Main",
        "launchArguments": "--name ${player}",
    },
    server={**describing("server"), "filename": "server.jar"},
    libraries=[
        library("com.example:speech:1.0", "speech", side="client"),
        library(
            "com.example:speech:1.0",
            "native",
            side="client",
            type="natives-linux",
            url="https://example.org/speech-1.0-natives-linux.jar",
        ),
    ],
    assetIndex={
        "id": "1.12",
        "url": "https://example.org/1.12.json",
        "sha1": hashlib.sha1(b"assets").hexdigest(),
        "size": 6,
        "totalSize": 9,
    },
    traits=["no-texturepacks"],
)
FULL_MOD = mod_json(
    "lamps",
    "1.2.0+mc1.21",
    name="Lamps",
    description="More lamps.",
    authors=["Example Studio", {"name": "Lamp Team", "contact": {"email": "team@example.org"}}],
    contact={"homepage": "https://example.org", "irc": "irc://example.org"},
    license=["MIT"],
    environment="client",
    provides=["lights"],
    entrypoints={"main": ["example.Lamps", {"value": "example.More", "adapter": "kotlin"}]},
    depends={"minecraft": ["1.20.x", "1.21"], "wires": ">=2"},
    recommends={"menus": "*"},
    suggests={"maps": "*"},
    conflicts={"torches": "<2"},
    breaks={"dark": "*"},
    custom={"menus": {"badge": None}},
)
