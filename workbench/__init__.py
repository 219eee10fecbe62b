"""A terminal workbench for game mods. Its public interface is the `upsm-tui` command."""

__version__ = "0.1.0"
