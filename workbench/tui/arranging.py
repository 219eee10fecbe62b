"""Where each pane goes, for a terminal of any size."""

from textual.geometry import Region, Size

PANES = ("packages", "metadata", "dependencies", "preview", "problems")
WIDE = 110


def is_tabbed(size: Size) -> bool:
    return size.width < WIDE or size.height < 22


def regions(size: Size, active: str, alone: bool) -> dict[str, Region]:
    """Panes that are not listed are hidden. `alone` gives the active one the whole screen."""
    width, height = size
    places = {"header": Region(0, 0, width, 1), "footer": Region(0, height - 1, width, 1)}
    body = max(0, height - 2)
    if alone or is_tabbed(size):
        return places | {
            "tabs": Region(0, 1, width, 1),
            active: Region(0, 2, width, max(0, body - 1)),
        }
    listing = min(34, width // 5)
    right = (width - listing) // 2
    left = width - right
    problems = max(6, body // 5)
    tree = max(7, body * 3 // 10)
    return places | {
        "packages": Region(0, 1, listing, body - problems),
        "metadata": Region(listing, 1, left - listing, body - problems),
        "problems": Region(0, 1 + body - problems, left, problems),
        "dependencies": Region(left, 1, right, tree),
        "preview": Region(left, 1 + tree, right, body - tree),
    }


def centred(wanted: tuple[int, int], size: Size) -> Region:
    width, height = min(wanted[0], size.width), min(wanted[1], max(3, size.height - 2))
    if size.width - width < 6:  # a sliver of the panes on each side would only distract
        width = size.width
    return Region((size.width - width) // 2, max(1, (size.height - height) // 3), width, height)
