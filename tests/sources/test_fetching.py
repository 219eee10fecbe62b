"""Packages from a plain address: what is accepted, what is refused, and what the cache keeps."""

import os
import subprocess
import sys
import threading

import pytest

from tests.making import sha256, zipped
from tests.serving import Reply
from tests.sources.samples import artifact, codes, linked, qmod, reloaded
from workbench.errors import Refusal
from workbench.model.problem import Place
from workbench.model.relations import Remote
from workbench.sources.fetching import Want


def test_a_download_opens_as_a_package_and_then_works_offline(server, fetcher):
    want = linked(server.put("/hooks.qmod", qmod()))
    [first], problems = fetcher().packages([want])
    assert not problems
    assert (first.package.title, first.sha256) == ("hooks 1.4.0", sha256(qmod()))
    assert first.origin == f"{server.address}/hooks.qmod"
    assert first.package.files.read("libhooks.so") == b"native code"
    for online in (True, False):
        [again], problems = fetcher(online=online).packages([want])
        assert (again.origin, again.sha256, problems) == (first.origin, first.sha256, [])
    assert server.paths == ["/hooks.qmod"]


def test_offline_says_what_would_be_downloaded_and_touches_nothing(server, fetcher, user_home):
    address = server.put("/hooks.qmod", qmod())
    want = linked(address, place=Place("trail/mod.json", at=(6, 16)))
    fetched, [note] = fetcher(online=False).packages([want])
    assert (fetched, note.code, note.severity) == ([], "download-needed", "note")
    assert (note.file, note.line) == ("trail/mod.json", 6)
    assert address in note.message and "--fetch" in note.message
    assert not server.requests and not list(user_home.iterdir())


def test_read_only_downloads_and_writes_nothing(server, fetcher, user_home):
    address = server.put("/hooks.qmod", qmod())
    reading = fetcher(read_only=True)
    problems = reading.packages([linked(address)])[1] + reading.artifacts([artifact(b"x", address)])
    problems += reading.index(server.address, ["hooks"])[1]
    assert codes(problems) == ["download-needed"] * 3
    assert all("read-only" in found.message for found in problems)
    assert not server.requests and not list(user_home.iterdir())


def test_working_offline_does_not_load_the_network_code():
    script = (
        "import sys; from workbench.sources.fetching import Fetcher;"
        "Fetcher({}, online=False).index('http://127.0.0.1:1/index', ['a']);"
        "print(sorted({'httpx', 'asyncio', 'ssl', 'brotli'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def damaged_inside():
    return qmod().replace(b"native code", b"nativ3 code")


@pytest.mark.parametrize(
    ("answer", "code", "words"),
    [
        (qmod(id="other"), "download-wrong-package", "holds other 1.4.0"),
        (qmod(version="2.0.0"), "download-wrong-package", "holds hooks 2.0.0"),
        (reloaded(), "download-wrong-package", "hooks 1.4.0 (reloaded)"),
        (zipped({"readme.txt": "hello"}), "download-wrong-package", "holds no package"),
        (zipped({"mod.json": '{"id": '}), "download-wrong-package", "syntax error"),
        (Reply("gone", 404), "download-not-found", "404 Not Found"),
        ("\ufeff\n<!DOCTYPE html><title>Sign in</title>", "download-unexpected", "a web page"),
        (b"", "download-unexpected", "is empty"),
        (Reply(qmod()[:90], headers={"Content-Length": "999"}), "download-cut-off", "cut off"),
        (Reply(qmod()[:90], headers={"Content-Length": None}), "bad-archive", "cut short"),
        (damaged_inside(), "bad-archive", "libhooks.so"),
        (b"7z\xbc\xaf\x27\x1c" + bytes(99), "bad-archive", "7-Zip"),
        (b"Rar!\x1a\x07" + bytes(99), "bad-archive", "RAR"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isascii() else "",
)
def test_a_bad_download_is_refused_and_leaves_the_cache_clean(
    server, fetcher, cached, answer, code, words
):
    address = server.put("/hooks.qmod", answer)
    fetched, [found] = fetcher().packages([linked(address)])
    assert (fetched, found.code, found.severity) == ([], code, "error")
    assert words in found.message and address in found.message
    assert cached() == []


@pytest.mark.parametrize("path", ["/download", "/CON.qmod", "/..%2F..%2Fhooks.qmod", "/é ü.ZIP"])
def test_a_file_may_have_any_name_or_none(server, fetcher, user_home, path):
    server.put(path.replace("%2F", "/"), Reply(qmod(), headers={"Content-Type": "text/html"}))
    [fetched], _ = fetcher().packages([linked(f"{server.address}{path}?id=3")])
    kept = os.path.dirname(fetched.package.files.root)
    assert kept == str(user_home / "cache" / "downloads-1" / "content" / fetched.sha256)


def test_one_failure_does_not_hold_up_the_rest(server, fetcher):
    wants = [linked(f"{server.address}/none"), linked(server.put("/b", qmod("b")), "b")]
    fetched, problems = fetcher().packages(wants)
    assert ([one.package.id for one in fetched], codes(problems)) == (["b"], ["download-not-found"])


def test_the_next_remote_is_tried_and_only_its_success_is_told(server, fetcher):
    remotes = (
        Remote("nexus", {"game": "examplegame", "id": 7}),
        *linked(f"{server.address}/none").remotes,
        *linked(server.put("/hooks.qmod", qmod())).remotes,
    )
    fetched, problems = fetcher().packages([Want("qmod", "hooks", None, remotes)])
    assert (len(fetched), problems) == (1, [])


@pytest.mark.parametrize("online", [True, False])
def test_nexus_is_reported_as_manual(fetcher, online):
    want = Want("reloaded", "hooks", None, (Remote("nexus", {"game": "examplegame", "id": 7}),))
    _, [found] = fetcher(online=online).packages([want])
    assert found.code == "download-by-hand"
    assert "/examplegame/mods/7" in found.message and "--source" in found.message


def test_a_cached_package_does_not_answer_for_another_address_or_range(server, fetcher):
    address = server.put("/hooks.qmod", qmod())
    fetcher().packages([linked(address)])
    for want in (linked(f"{server.address}/elsewhere"), linked(address, range="^2.0.0")):
        fetched, problems = fetcher(online=False).packages([want])
        assert (fetched, codes(problems)) == ([], ["download-needed"])


def test_refresh_asks_again_and_both_versions_stay_at_hand(server, fetcher):
    address = server.put("/hooks.qmod", qmod(), qmod(version="1.5.0"))
    fetcher().packages([linked(address)])
    assert fetcher(refresh=True).packages([linked(address)])[0][0].package.version == "1.5.0"
    for range, version in (("^1.0.0", "1.5.0"), ("~1.4.0", "1.4.0")):
        [fetched], _ = fetcher(online=False).packages([linked(address, range=range)])
        assert fetched.package.version == version


def test_a_locked_hash_takes_those_bytes_or_none(server, fetcher, cached):
    locked = {"version": "1.4.0", "sha256": sha256(qmod())}
    repacked = qmod() + b"\0"
    want = linked(server.put("/hooks.qmod", repacked, qmod()), **locked)
    _, [found] = fetcher().packages([want])
    assert (found.code, cached()) == ("download-mismatch", [])
    assert fetcher().packages([want])[0][0].sha256 == locked["sha256"]
    [anywhere], _ = fetcher(online=False).packages([Want("qmod", "hooks", None, (), **locked)])
    assert anywhere.package.title == "hooks 1.4.0"


@pytest.mark.parametrize(
    "junk", [b"", b"[1]", b'{"sha256": 1, "origin": 2}', b"\xff{", b"[" * 9999]
)
@pytest.mark.parametrize("part", ["content", "known"])
def test_a_damaged_cache_is_a_miss_and_mends_itself(server, fetcher, cached, part, junk):
    want = linked(server.put("/hooks.qmod", qmod()))
    fetcher().packages([want])
    [path] = [path for path in cached() if part in path.parts]
    path.write_bytes(junk)
    assert codes(fetcher(online=False).packages([want])[1]) == ["download-needed"]
    fetcher().packages([want])
    assert fetcher(online=False).packages([want])[0][0].sha256 == sha256(qmod())


def test_a_cache_that_cannot_be_written_is_a_problem(server, fetcher, user_home):
    (user_home / "cache").write_text("in the way")
    _, [found] = fetcher().packages([linked(server.put("/hooks.qmod", qmod()))])
    assert found.code == "unwritable" and "cache" in found.message


def test_what_a_killed_download_left_is_swept_once_it_is_old(server, fetcher, user_home):
    old, recent = (user_home / "cache" / "downloads-1" / "incoming" / name for name in "ab")
    for folder in (old, recent):
        folder.mkdir(parents=True)
        (folder / "half.qmod").write_text("half")
    os.utime(old, (0, 0))
    fetcher().packages([linked(server.put("/hooks.qmod", qmod()))])
    assert (old.exists(), recent.exists()) == (False, True)


def test_downloads_run_side_by_side_and_report_progress(server, fetcher):
    together = threading.Barrier(4, timeout=20)

    def once_all_have_asked(request):
        together.wait()
        return qmod(request.path[1:])

    wants = [linked(server.put(f"/{id}", once_all_have_asked), id) for id in "abcd"]
    reports = []
    fetched, _ = fetcher(progress=lambda *report: reports.append(report)).packages(wants * 2)
    assert [one.package.id for one in fetched] == list("abcd")
    assert len(server.requests) == 4
    assert (reports[0][:2], reports[-1][:2]) == ((0, 4), (4, 4))
    assert [done for done, _, _ in reports] == sorted(done for done, _, _ in reports)


def test_parallel_limits_the_requests_under_way(server, fetcher):
    under_way, most = [], []

    def counted(request):
        under_way.append(request)
        most.append(len(under_way))
        server.closing.wait(0.03)
        under_way.pop()
        return qmod(request.path[1:])

    wants = [linked(server.put(f"/{id}", counted), id) for id in "abcdef"]
    assert len(fetcher({"parallel": 2}).packages(wants)[0]) == 6
    assert max(most) <= 2


@pytest.mark.parametrize("waiting_for", ["body", "headers", "retry"])
def test_cancelling_stops_any_wait_and_leaves_the_cache_clean(server, fetcher, cached, waiting_for):
    def stalling():
        yield qmod()[:50]
        server.closing.wait()

    answers = {
        "body": stalling(),
        "headers": lambda request: server.closing.wait(),
        "retry": Reply(status=503, headers={"Retry-After": "59"}),
    }
    want = linked(server.put("/hooks.qmod", answers[waiting_for]))
    ticks = []

    def cancelled():
        ticks.extend(server.requests)
        return len(ticks) > 2

    with pytest.raises(Refusal) as stopped:
        fetcher({"timeout": 3600, "retries": 9}, cancelled=cancelled).packages([want])
    assert (stopped.value.code.name, cached(), len(server.requests)) == ("cancelled", [], 1)


async def test_it_can_be_called_where_an_event_loop_is_running(server, fetcher):
    assert fetcher().packages([linked(server.put("/hooks.qmod", qmod()))])[0]


def test_addresses_lists_what_is_not_cached_without_asking_anybody(server, fetcher):
    here, missing = linked(server.put("/hooks.qmod", qmod())), linked(f"{server.address}/b", "b")
    fetcher().packages([here])
    github = Want("reloaded", "c", None, (Remote("github", {"user": "u", "repository": "r"}),))
    jar = artifact(b"x", origins=(("curseforge", "1"), ("maven", "a/b/1/b-1.jar")))
    found = fetcher({"maven": f"{server.address}/m/"}).addresses([here, missing, github], [jar])
    assert [address.removeprefix(server.address) for address in found] == [
        "/b",
        "/github/repos/u/r/releases?per_page=100",
        "/m/a/b/1/b-1.jar",
    ]
    assert server.paths == ["/hooks.qmod"]
