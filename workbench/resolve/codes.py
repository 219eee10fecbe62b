"""The kinds of problem that resolving can find."""

from workbench.errors import Code

PACKAGE_NOT_FOUND = Code("package-not-found", "error", "No known package has the id asked for.")
MISSING_DEPENDENCY = Code(
    "missing-dependency", "error", "A package needs one that is nowhere to be found."
)
NO_MATCHING_VERSION = Code(
    "no-matching-version", "error", "A package is known, but in no version that the range admits."
)
TARGET_MISMATCH = Code(
    "target-mismatch", "error", "The target's game, loader or runtime does not suit a package."
)
DEPENDENCY_CONFLICT = Code(
    "dependency-conflict", "error", "No choice of versions suits all the packages at once."
)
CONFLICT_STEP = Code("conflict-step", "note", "A manifest line that has a part in a conflict.")
TOO_TANGLED = Code(
    "too-tangled", "error", "The search for versions was given up before it had an answer."
)
DEPENDENCY_CYCLE = Code(
    "dependency-cycle", "error", "Packages need each other in a ring. Some formats only warn."
)
RECOMMENDED_ABSENT = Code(
    "recommended-absent", "warning", "A recommended package will not be on the target."
)
ADVICE_UNMET = Code(
    "advice-unmet", "warning", "A package would rather have another version, but works without."
)
KNOWN_CONFLICT = Code(
    "known-conflict", "warning", "A package says that it works badly with another that is present."
)
ALREADY_BROKEN = Code(
    "already-broken", "warning", "An installed package was at odds with its target beforehand."
)
FACT_UNKNOWN = Code(
    "fact-unknown", "warning", "A package depends on something about the target that is not known."
)
MATCH_UNKNOWN = Code(
    "match-unknown", "note", "A placeholder or an unreadable range leaves a match undecided."
)
