"""Where the user's configuration, state and cache live."""

import os
from typing import Literal


def home(kind: Literal["config", "state", "cache"], *parts: str) -> str:
    """A path in one of the user's folders, which may not exist yet."""
    if override := os.environ.get("UPSM_TUI_HOME"):
        return os.path.join(os.path.abspath(override), kind, *parts)
    import platformdirs

    folders = platformdirs.PlatformDirs("upsm-tui", appauthor=False)
    return os.path.join(getattr(folders, f"user_{kind}_dir"), *parts)


def config_file() -> str:
    return home("config", "config.toml")
