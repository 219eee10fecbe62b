"""Untidy documents in every syntax, and random edits applied to one and to plain data alike."""

import copy

SAMPLES = {
    "json": [
        '{\n  "a": 1,\n  "l": [\n    "x",\n    {"k": [1, 2], "m": {}}\n  ],\n  "e": []\n}\n',
        '{"a":1,"l":[1,[2,3],{"k":null}],"t":{"u":{"v":"w"}}}',
        '// top\n{\n\t"a": 1, // one\n\t/* two */ "b": [ 1, 2, ],\n\t// about c\n\t"c": {\n'
        '\t\t"d": [\n\t\t\t1, // first\n\t\t\t2 // second\n\t\t], /* x\n y */\n\t},\n'
        '\t"e": [ // none\n\t], "f": [/* no */],\n}\n// end\n',
        '{ "a" : [ 1\n        , 2 // two\n        , 3\n        ]\n, "b" : [1, 2,\n  3, 4]\n'
        ', "c" : { "d" : 1 /* d */ , "e" : 2 }\n}\n',
    ],
    "toml": [
        "",
        "# only a comment\n",
        "# top\ntitle = \"x\" # beside\na.b.c = 1\nn = 2\na.d = 'y'\n\n# about t\n[t]\n"
        "inline = { x = 1, y.z = 2, w = [1, { q = 2 }], y.v = 3 }\nlist = [\n  1, # one\n"
        '  # above two\n  2,\n]\ntext = """\n# not a comment\nmore"""\n\n[t.u.v]\nk = 1979-05-27\n',
        "[[bin]]\nname='a'\n[[example]]\nname='e'\n[bin.sub]\nx=1\n# second\n[[bin]]\nname='b'\n"
        "[[bin.deep]]\ny=1\n[other]\n[[bin.deep]]\ny=2\n[[example]]\n",
        '[a.b.c]\n  x = 1\n\n[a]\n  y.z = 1\n\n[a.y.w]\n  k = []\n\n["q r".\'s\']\n  "t.u" = {}\n',
    ],
    "yaml": [
        "",
        "# top\nversion: 1  # beside\nsources:\n  - ../a   # first\n  # above b\n  - '../b'\n\n"
        'targets:\n  sim: {path: ~/Disk, format: upsm}\n  server:\n    path: "x"\n    none:\n'
        "profiles:\n  daily: {target: sim, packages: [a.upsm, b.upsm]}   # in order\n# end\n",
        "---\nlist:\n- a: 1\n  b: 2\n- - x\n  - y\n-\n  c: 3\n-\n- []\ntext: |\n  one\n  # two\n\n"
        "folded: >-\n    a\n    b\nflow: [\n  1, # one\n  2\n  ]\nlong: a\n  b\nlast: {}\n",
    ],
    "keyvalue": ["", "name=A\n# note\n\n  version = 1.0 \nempty=\nstray\nurl=http://x?a=b\n"],
}

TEXTS = [
    *("", "plain", "two words", "1.0", "true", "é", "日本語 🎮", "a\\b", "a=b", "# no", "it's"),
    *(
        '"',
        "'''",
        '"""',
        'x"\ny = "z',
        "x\r\n[t]",
        "x\n- y: z\n",
        "\x1b[0m\x00\x7f",
        "a\u2028b\x85",
    ),
    *(" padded ", '", "b": "', "*/ //", "a: b", "a, b]", "~", "\n", "<<", "*x", "a.b", "\ufeff"),
]


def saved_as(text, rng):
    """The text with other line ends, and perhaps no final one."""
    if rng.random() < 0.3:
        text = text.rstrip("\n")
    return text.replace("\n", rng.choice(["\n", "\n", "\r\n", "\r"]))


def any_name(rng, syntax):
    odd = syntax != "keyvalue" and rng.random() < 0.3
    return rng.choice(TEXTS) if odd else rng.choice("abcdefgh") + rng.choice("123")


def any_value(rng, syntax, depth=0):
    if syntax == "keyvalue":
        return rng.choice(TEXTS[:11])
    kind = rng.randrange(7 if depth < 2 else 4)
    if kind < 2:
        return rng.choice(TEXTS)
    if kind < 4:
        return rng.choice([0, 1, -7, 1.0, 1e30, True, False, *([] if syntax == "toml" else [None])])
    items = [any_value(rng, syntax, depth + 1) for _ in range(rng.randrange(3))]
    if kind == 4:
        return items
    tables = [{any_name(rng, syntax): item for item in items} for _ in range(2)]
    return tables[0] if kind == 5 else tables


def keys_of(value, key=()):
    yield key, value
    if isinstance(value, dict | list):
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from keys_of(item, (*key, part))


def any_edit(rng, syntax, value):
    """A document method's name, its arguments, and the value that it should give."""
    after = copy.deepcopy(value)
    key, parent = rng.choice([(k, v) for k, v in keys_of(after) if isinstance(v, dict | list)])
    parts = list(parent if isinstance(parent, dict) else range(len(parent)))
    new, name = any_value(rng, syntax), any_name(rng, syntax)
    action = rng.choice(["add", "set", "remove", "shift"]) if parts else "add"
    if action == "add" and isinstance(parent, list):
        index = rng.randint(0, len(parent))
        parent.insert(index, new)
        return "insert", ((*key, index), new), after
    part = name if action == "add" else rng.choice(parts)
    if action == "remove":
        del parent[part]
        return "remove", ((*key, part),), after
    if action == "shift" and isinstance(parent, list):
        index = rng.choice(parts)
        parent.insert(index, parent.pop(part))
        return "move", ((*key, part), index), after
    if action == "shift" and name not in parent:
        parent[name] = parent.pop(part)
        return "rename", ((*key, part), name), after
    parent[part] = new
    return "set", ((*key, part), new), after
