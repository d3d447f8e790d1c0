"""The report's typeface. It comes with a package, so every machine prints the same page."""

from importlib import metadata
from pathlib import Path

FAMILY = "Report, Roboto, Arial, sans-serif"
WEIGHTS = {400: "Regular", 700: "Bold"}


def font_file(weight: int = 400) -> Path:
    name = f"font_roboto/files/Roboto-{WEIGHTS[weight]}.ttf"
    return Path(str(metadata.distribution("font-roboto").locate_file(name)))
