"""The keys of upsminfo, geninfo and pdxinfo, and the names that the format fixes."""

from collections.abc import Iterator

from workbench.errors import Code, Refusal
from workbench.files.paths import UNSAFE_PATH, confine, escape_route, name_fault
from workbench.formats.checking import is_placeholder
from workbench.formats.rules import url_rule
from workbench.model.fields import Field, Integer, Switch, Table, Text
from workbench.model.problem import Place, Problem, problem, refused

SYSTEM = "System"
LAUNCHER = "Launcher.pdx"
STOCK_LAUNCHER = "StockLauncher.pdx"
LAUNCHER_SEAT = f"{SYSTEM}/{LAUNCHER}"
LAUNCHERS = f"{SYSTEM}/Launchers"
# What upsm_mods.json records of a mod, in the order that it is written.
ROW_KEYS = ("author", "description", "name", "url", "version")

BAD_LAUNCHERPATH = Code(
    "upsm-bad-launcherpath", "error", "A launcherpath is not a name that a loader can list."
)
BAD_BUNDLE_ID = Code("upsm-bundle-id", "warning", "A bundleID is not one that pdc accepts.")


def _launcherpath_rule(value: str, place: Place) -> Iterator[Problem]:
    if not value or is_placeholder(value):
        return
    if route := escape_route(value):
        message = f'launcherpath "{value}" {route}; give a plain name, such as "Night.pdx"'
        yield problem(UNSAFE_PATH, message, place)
        return
    *folders, name = confine(value).split("/")
    if fault := next(filter(None, map(name_fault, (*folders, name))), None):
        yield problem(BAD_LAUNCHERPATH, f'launcherpath "{value}" {fault}; choose another', place)
    elif (*folders, name)[0].casefold() == STOCK_LAUNCHER.casefold():
        message = f"{STOCK_LAUNCHER} is where the stock launcher is kept; choose another name"
        yield problem(BAD_LAUNCHERPATH, message, place)
    elif folders:
        message = f'a loader does not look inside folders, so it misses "{value}"; write "{name}"'
        yield problem(BAD_LAUNCHERPATH, message, place, severity="warning")
    elif not name.endswith(".pdx"):
        mended = (name[:-4] if name.lower().endswith(".pdx") else name) + ".pdx"
        message = f'a loader lists only names that end in .pdx; write "{mended}"'
        fix = place.fix_to(mended)
        yield problem(BAD_LAUNCHERPATH, message, place, fix=fix, severity="warning")


def _options_rule(value: str, place: Place) -> Iterator[Problem]:
    from workbench.patching.options import PATCH_OPTION, parse_options

    try:
        parse_options(value)
    except Refusal as refusal:
        yield refused(refusal, place)
        return
    if (tidy := " ".join(value.split())) != value:
        message = "the UPSM installer cuts options at each single space; leave one between words"
        yield problem(PATCH_OPTION, message, place, fix=place.fix_to(tidy), severity="warning")


def _path_rule(value: str, place: Place) -> Iterator[Problem]:
    if route := escape_route(value):
        message = f'path "{value}" {route}; name a folder inside the .gen folder, such as "src/"'
        yield problem(UNSAFE_PATH, message, place)


def _bundle_id_rule(value: str, place: Place) -> Iterator[Problem]:
    if value and len(value.split(".")) < 3 and not is_placeholder(value):
        message = f'pdc refuses bundleID "{value}"; give three parts, such as "com.example.app"'
        yield problem(BAD_BUNDLE_ID, message, place)


UPSMINFO = Table(
    Field("name", Text(), "What the mod is called. It is also its id, once installed."),
    Field("version", Text(), "The mod's version, shown by tools on the device. Any text will do."),
    Field("author", Text(), "Who made the mod."),
    Field("description", Text(), "One line on what the mod does."),
    Field("url", Text(), "Where an updater on the device can get new versions.", rule=url_rule),
    Field(
        "launcherpath",
        Text(),
        "Where the launcher goes when a loader is installed: a name in System/Launchers/, "
        "such as Night.pdx. A mod with a Launcher.pdx needs it, unless it is the loader.",
        rule=_launcherpath_rule,
    ),
    Field(
        "loader",
        Switch(),
        "Whether this mod's Launcher.pdx is a loader, which lets the user pick among launchers.",
        default=False,
    ),
)

GENINFO = Table(
    Field(
        "options",
        Text(("-s -p1 -d src/",)),
        "The options for patch, such as -s -p1 -d src/. Its -d has to lead to the folder in path.",
        required="error",
        rule=_options_rule,
    ),
    Field(
        "path",
        Text(("src/",)),
        "The folder that the system app is copied to for patching, such as src/.",
        required="error",
        rule=_path_rule,
    ),
)

PDXINFO = Table(
    Field("name", Text(), "The app's name, as a launcher shows it."),
    Field("author", Text(), "Who made the app."),
    Field("description", Text(), "One line on what the app is."),
    Field(
        "bundleID",
        Text(),
        "A reversed domain name, such as com.example.app. It names the app's data folder.",
        rule=_bundle_id_rule,
    ),
    Field("version", Text(), "The version that people see. Any text will do."),
    Field("buildNumber", Integer(minimum=0), "A number that has to rise with every release."),
    Field("imagePath", Text(), "The app's folder of card, icon and launch images."),
    Field("launchSoundPath", Text(), "The sound that plays while the app starts."),
    Field("contentWarning", Text(), "A warning shown before the app first runs."),
    Field("contentWarning2", Text(), "A second warning, shown after the first."),
    Field("pdxversion", Text(), "The version of the SDK that built the app. pdc writes it."),
    Field("buildtime", Text(), "When the app was built, in seconds. pdc writes it."),
    Field("inputPath", Text(), "The source folder that the app was built from. Old pdc wrote it."),
    Field("sdkPath", Text(), "Where the SDK was when the app was built. Old pdc wrote it."),
)

TABLES = {"upsminfo": UPSMINFO, "geninfo": GENINFO, "pdxinfo": PDXINFO}
