"""Small universes, written a package a line: "trail 1.0.0: hooks ^2.0.0; breaks sabers <3"."""

from collections import defaultdict

from workbench.files.tree import MemoryTree
from workbench.model.package import Package
from workbench.model.problem import Place
from workbench.model.relations import Dependency, Facts, Relations
from workbench.model.resolution import Request, Universe
from workbench.resolve import resolve
from workbench.versions import parse_range, version_key

KINDS = ("required", "recommended", "suggested", "conflicts", "breaks")
FLAGS = ("fact", "soft", "unsure")


def newest_first(packages):
    return sorted(packages, key=lambda package: version_key(package.version), reverse=True)


class World:
    def __init__(self, *lines):
        self.packages = {}
        self.relations = {}
        self.asked = set()
        for line in lines:
            self.add(line)

    def __getitem__(self, title):
        return self.packages[title]

    def add(self, line, *, listed=True, version_known=True, **relations):
        """Each clause stands on its own line of a file named after the package."""
        title, _, rest = line.partition(":")
        id, version = title.split()
        clauses = [clause.split() for clause in rest.split(";") if clause.strip()]
        package = Package(
            "test",
            id,
            version,
            id,
            MemoryTree(root=title if listed else f"elsewhere/{title}"),
            provides=tuple(words[1] for words in clauses if words[0] == "provides"),
            version_known=version_known,
        )
        dependencies = tuple(
            _dependency(words, Place(title, at=(number, 1)))
            for number, words in enumerate(clauses, 1)
            if words[0] != "provides"
        )
        self.relations[package] = Relations(dependencies)._replace(**relations)
        if listed:
            self.packages[title] = package
        return package

    def universe(self, installed=(), facts=None, normalise=str, **options):
        index = defaultdict(list)
        for package in self.packages.values():
            for id in {package.id, *package.provides}:
                index[normalise(id)].append(package)

        def candidates(id):
            self.asked.add(id)
            return index.get(id, ())

        return Universe(
            candidates,
            self.relations.__getitem__,
            newest_first,
            lambda: list(index),
            normalise,
            [self[title] for title in installed],
            facts if isinstance(facts, Facts) else Facts(facts or {}),
            **options,
        )

    def request(self, asked):
        """ "id", "id@range", or a package or its title, which stands for a path."""
        if isinstance(asked, Package) or asked in self.packages:
            package = self.packages.get(asked, asked)
            return Request(package.id, among=(package,))
        id, _, text = asked.partition("@")
        return Request(id, parse_range("npm", text) if text else None)

    def resolve(self, *asked, **options):
        return resolve([self.request(each) for each in asked], self.universe(**options))


def _dependency(words, place):
    flags = {flag: True for flag in FLAGS if flag in words}
    words = [word for word in words if word not in FLAGS]
    kind = words.pop(0) if words[0] in KINDS else "required"
    lookups = words[0].split("|")
    return Dependency(
        lookups[-1],
        kind,
        parse_range("npm", " ".join(words[1:])) if words[1:] else None,
        place,
        lookups=tuple(lookups) if len(lookups) > 1 else (),
        **flags,
    )


def titles(packages):
    return [package.title for package in packages]


def found(resolution):
    return [(problem.severity, problem.code) for problem in resolution.problems]


def statuses(resolution, package):
    return [edge.status for edge in resolution.edges[package]]
