"""Plans `sync`: one transaction that makes a target match a profile, as upsm.lock records it."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from workbench.errors import USAGE, Code, Refusal, UsageError
from workbench.files.access import write_file
from workbench.files.disk import split_locator
from workbench.files.homes import home
from workbench.files.paths import is_within
from workbench.formats.checking import KEY_CASE, UNKNOWN_KEY
from workbench.formats.registry import Identity, format_named, identity
from workbench.formats.rules import is_url
from workbench.install import Plan, verify
from workbench.model.package import Package
from workbench.model.problem import Problem, as_refusal, distinct
from workbench.model.relations import Remote
from workbench.model.resolution import UNMET, Resolution
from workbench.model.wording import did_you_mean, listed
from workbench.project.asking import Asked, ask_for_id, ask_for_path
from workbench.project.lock import Entry, Lock, Locked, departures, fingerprint, read_lock
from workbench.project.planning import plan_install
from workbench.project.repairing import damaged_ids, other_copy
from workbench.project.resolving import Answer, answer
from workbench.project.settings import UNKNOWN_TARGET, Profile, Settings
from workbench.project.situation import Situation
from workbench.project.workspace import no_package
from workbench.sources.wants import Fetched, Want, cached_package, want_of

NOT_LOCKED = Code("not-locked", "error", "upsm.lock has no record of the profile as it is now.")


class Sync(NamedTuple):
    plan: Plan
    answer: Answer
    lock: Lock | None = None  # to write once the plan is applied; None if it is to stay as it is


def profile_named(settings: Settings, name: str) -> Profile:
    """Refuses where upsm.yaml has errors, since a misread list would remove packages."""
    for found in settings.problems:
        key = (found.key or ())[:2]
        misspelt = key == ("profiles", name) and found.code in (UNKNOWN_KEY.name, KEY_CASE.name)
        elsewhere = len(key) == 2 and key[0] == "profiles" and key[1] != name
        if misspelt or (found.severity == "error" and not elsewhere):
            raise as_refusal(found)
    if settings.file is None:
        raise UsageError(USAGE, "profiles are kept in upsm.yaml, and there is none here or above")
    if name not in settings.profiles:
        known = f"; it has {listed(settings.profiles)}" if settings.profiles else ""
        advice = did_you_mean(name, settings.profiles) or known or '; add it under "profiles"'
        raise UsageError(USAGE, f'there is no profile "{name}"{advice}', settings.file)
    profile = settings.profiles[name]
    if profile.target not in settings.targets:
        raise Refusal(UNKNOWN_TARGET, f'the target "{profile.target}" has no path', settings.file)
    return profile


def plan_sync(
    situation: Situation, profile: str, *, locked: bool = False, update: bool = False
) -> Sync:
    """Versions stay as the lock has them, or else the target, for as long as they fit."""
    settings = situation.workspace.settings
    items = profile_named(settings, profile).packages
    lock = read_lock(os.path.dirname(settings.file or ""))
    listing = tuple(lock.relative(item) if os.path.isabs(item) else item for item in items)
    recorded = lock.profiles.get(profile)
    if locked and (recorded is None or recorded.asked != listing):
        what = "does not record" if recorded is None else "records another list of packages for"
        message = f'the lock {what} "{profile}"; sync once without --locked to bring it up to date'
        raise Refusal(NOT_LOCKED, message, lock.file)
    earlier = recorded.packages if recorded else ()

    situation = _with_paths(replace(situation, refresh=update), items)
    damage = verify(situation.survey.state)
    situation = _passing_over_stale(situation, damage, () if update else earlier)
    fetched, problems = _fetch_locked(situation, earlier) if locked else ([], [])
    asked = [one for item in items for one in _ask(situation, item)]
    if update:
        found = _newest(situation, asked, fetched, problems)
    elif locked:
        found = answer(situation, asked, pins=_pins(earlier), keep=False)
    else:
        present = (part.package for part in situation.survey.state.managed)
        found = _nearest(situation, asked, {**_pins(present), **_pins(earlier)})
    found = _emptying_the_rest(situation, found)._replace(
        problems=distinct((*found.problems, *problems)), fetched=(*fetched, *found.fetched)
    )
    plan = plan_install(situation, found, title=f"sync {profile}", keep=False, allow_downgrade=True)

    entries = tuple(_entries(situation, plan, found, lock, earlier))
    notes = [one if locked else one._replace(severity="warning") for one in _left(damage, plan)]
    if found.ok and not update:
        named = {_id(one) for _, request in asked for one in request.among}
        own = [entry for entry in entries if _id(entry) in named]
        notes += departures(lock, earlier, entries, exact=locked, own=own)
    plan = replace(plan, problems=(*plan.problems, *notes))
    if locked or recorded == Locked(listing, entries):
        return Sync(plan, found)
    profiles = {**lock.profiles, profile: Locked(listing, entries)}
    return Sync(plan, found, lock._replace(profiles=profiles))


def finish_sync(sync: Sync) -> None:
    """Write the lock. Call it after the plan has been applied, even an idle one."""
    if sync.lock is not None:
        # Refuses if something newer or damaged has taken the file's place meanwhile.
        read_lock(os.path.dirname(sync.lock.file))
        write_file(sync.lock.file, sync.lock.to_bytes())


def _id(one: Package | Entry) -> Identity:
    return identity(one.format, one.id)


def _pins(versions: Iterable[Package | Entry]) -> dict[Identity, str]:
    """An id of which several versions coexist is left to its format."""
    pairs = [(_id(one), one.version) for one in versions]
    copies = Counter(id for id, _ in pairs)
    return {id: version for id, version in pairs if copies[id] == 1}


def _with_paths(situation: Situation, items: Sequence[str]) -> Situation:
    workspace = situation.workspace
    for path in filter(os.path.isabs, items):
        units = list(workspace.scan(path))
        if not units:
            raise no_package(path)
        for found in (one for unit in units if not unit.packages for one in unit.problems):
            raise as_refusal(found)
        workspace = workspace.adding(units)
    return replace(situation, workspace=workspace)


def _passing_over_stale(
    situation: Situation, damage: Sequence[Problem], entries: Sequence[Entry]
) -> Situation:
    """An installed copy that is damaged, or not the locked one, gives way if there is another."""
    survey = situation.survey
    damaged = damaged_ids(survey.state, damage)
    by_version = {entry[:3]: entry for entry in entries}
    stale = set()
    for part in survey.state.managed:
        package, payload = part.package, part.payload
        entry = by_version.get((package.format, package.id, package.version))
        wrong = package.id in damaged or (entry and entry.sha256 != fingerprint(payload))
        wrong = wrong or not format_named(package.format).suits(part, situation.context)
        if wrong and (other_copy(situation, package) or (entry and entry.download)):
            stale.add(package)
    if not stale:
        return situation
    return replace(situation, surveyor=lambda *_: survey, passed_over=frozenset(stale))


def _left(damage: Sequence[Problem], plan: Plan) -> list[Problem]:
    """The damage to files that would stay as they are."""
    staying = set(plan.work.ledger.claims) - {change.path for change in plan.changes}
    files = set(map(plan.state.files.locate, staying))
    return [found for found in damage if found.file in files]


def _present(situation: Situation) -> list[Package]:
    ours = (part.package for part in situation.survey.state.managed)
    return [package for package in ours if package not in situation.passed_over]


def _ask(situation: Situation, item: str) -> list[Asked]:
    if os.path.isabs(item):
        return ask_for_path(situation.workspace, item)
    installed: dict[str, list[Package]] = {}
    for package in _present(situation):
        installed.setdefault(package.format, []).append(package)
    prefer = situation.target_format()
    return [ask_for_id(item, situation.catalog, installed, situation.context, prefer)]


def _fetch_locked(
    situation: Situation, entries: Sequence[Entry]
) -> tuple[list[Fetched], list[Problem]]:
    """Get the very downloads that the lock records, from the addresses that it records."""
    present = {(_id(package), package.version) for package in _present(situation)}
    wants = [
        Want(format, id, None, (Remote("url", {"url": origin}),), None, version, download)
        for entry in entries
        for format, id, version, origin, _, download in [entry]
        if download and (_id(entry), version) not in present
        if all(copy.version != version for copy in situation.catalog.find(*_id(entry)))
    ]
    fetched, problems = situation.fetcher.packages(wants) if wants else ([], [])
    situation.catalog.downloaded += [one.package for one in fetched]
    return fetched, problems


def _nearest(situation: Situation, asked: Sequence[Asked], pins: dict[Identity, str]) -> Answer:
    """Let go of pinned versions only as far as it takes to find an answer."""
    fetched: tuple[Fetched, ...] = ()
    while True:
        found = answer(situation, asked, pins=pins, keep=False)
        fetched += found.fetched
        if all(one.ok for one in found.resolutions.values()) or not pins:
            return found._replace(fetched=fetched)
        blamed = set(_unmet(found, asked)) & set(pins) or set(pins)
        pins = {id: version for id, version in pins.items() if id not in blamed}


def _unmet(found: Answer, asked: Sequence[Asked]) -> Iterator[Identity]:
    for name, resolution in found.resolutions.items():
        normalise = format_named(name).normalise
        roots = {normalise(root.id) for root in resolution.roots}
        wanted = (normalise(request.id) for format, request in asked if format == name)
        yield from ((name, id) for id in wanted if id not in roots)
        for edges in resolution.edges.values():
            for dependency, status, *_ in edges:
                if status in UNMET:
                    yield name, normalise(dependency.id)


def _wants(found: Answer) -> Iterator[tuple[Package, Want]]:
    """The chosen packages that could be downloaded, each with the way to ask for it."""
    for name, resolution in found.resolutions.items():
        for edges in resolution.edges.values():
            for need, _, package, _ in edges:
                if package is not None and need.remotes:
                    yield package, want_of(name, need)


def _newest(
    situation: Situation, asked: Sequence[Asked], fetched: list[Fetched], problems: list[Problem]
) -> Answer:
    """With downloads allowed, a dependency's service may have something newer than our copy."""
    found = answer(situation, asked, keep=False)
    just_now = {one.package for one in found.fetched}
    wants = [want for package, want in _wants(found) if package not in just_now]
    if not (wants and situation.context.fetch):
        return found
    newer, failures = situation.fetcher.packages(wants)
    fetched += (*found.fetched, *newer)
    problems += (failure._replace(severity="warning") for failure in failures)
    situation.catalog.downloaded += [one.package for one in newer]
    return answer(situation, asked, keep=False)


def _emptying_the_rest(situation: Situation, found: Answer) -> Answer:
    """A format that the profile no longer mentions has to lose its packages too."""
    formats = (part.package.format for part in situation.survey.state.managed)
    rest = [name for name in dict.fromkeys(formats) if name not in found.resolutions]
    return found._replace(
        resolutions={**found.resolutions, **dict.fromkeys(rest, Resolution())},
        installed={**found.installed, **{name: situation.installed(name) for name in rest}},
    )


def _entries(
    situation: Situation, plan: Plan, found: Answer, lock: Lock, earlier: Sequence[Entry]
) -> Iterator[Entry]:
    known = {(entry.format, entry.id, entry.version, entry.sha256): entry for entry in earlier}
    for (package, payload, *_), carried in plan.work.ledger.entries:
        if carried:
            continue
        sha256 = fingerprint(payload) or ""
        same = known.get((package.format, package.id, package.version, sha256))
        if same is not None and (package.recorded is not None or same.download):
            yield same
        else:
            origin, download = _origin(situation, found, lock, package)
            yield Entry(package.format, package.id, package.version, origin, sha256, download)


def _origin(situation: Situation, found: Answer, lock: Lock, package: Package) -> tuple[str, str]:
    """Where another machine would find a package, and the hash of that download if it is one."""
    if not is_within(package.file, home("cache")):
        return lock.relative(split_locator(package.file)[0]) if package.file else "", ""
    wants = (want._replace(version=one.version) for one, want in _wants(found) if one is package)
    for download in (*found.fetched, *filter(None, map(cached_package, wants))):
        if download.package.file == package.file:
            return download.origin, download.sha256
    indexes = filter(is_url, situation.context.sources)
    return next((one for one in indexes if package.id in situation.fetcher.index_ids(one)), ""), ""
