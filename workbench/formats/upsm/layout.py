"""What one mod brings to a target. Where its launcher ends up is decided in `composing`."""

from typing import Any

from workbench.errors import Refusal
from workbench.files.blob import Blob
from workbench.formats.litter import tidy_walk
from workbench.formats.upsm.fields import LAUNCHER, ROW_KEYS, SYSTEM
from workbench.formats.upsm.loading import mod_of
from workbench.formats.upsm.recipes import usable_settings
from workbench.formats.upsm.seats import claim_of
from workbench.model.layout import Payload, Placement
from workbench.model.package import Package
from workbench.model.problem import refused


def payload(package: Package) -> Payload:
    mod, files = mod_of(package), package.files
    placements, problems, gens = [], [], []
    patches: dict[str, Blob] = {}
    for bundle in mod.bundles:
        try:
            for path in tidy_walk(files, bundle.path):
                inner = path[len(bundle.path) :].lstrip("/")
                destination = f"{SYSTEM}/{bundle.name}/{inner}"
                placements.append(Placement(destination, files.blob(path), files.locate(path)))
        except Refusal as refusal:
            problems.append(refused(refusal))
    for gen in mod.gens:
        if gen.patches and (settings := usable_settings(gen)):
            name = gen.patches[0]
            try:
                patches[name] = files.blob(name)
            except Refusal as refusal:
                problems.append(refused(refusal))
            else:
                options, path = settings
                gens.append({"app": gen.app, "options": options, "path": path, "patch": name})
    values = {**mod.values, "name": package.id}
    facts: dict[str, Any] = {
        "row": {key: values[key] for key in ROW_KEYS if key in values},
        "gens": gens,
    }
    if claim := claim_of(package):
        facts["launcher"] = {"loader": claim.loader, "path": claim.path, "app": claim.app}
    clears = tuple(f"{SYSTEM}/{one.name}" for one in mod.bundles if one.name != LAUNCHER)
    return Payload(tuple(placements), clears, patches, facts, problems=tuple(problems))
