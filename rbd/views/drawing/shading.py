"""Shading blocks by their reliability or importance."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Shade:
    """A block's fill, a colour that can be read on it, and its value in print."""

    fill: str
    ink: str
    text: str


@dataclass(frozen=True)
class Shading:
    """Each component's shade, and the legend: what is shown, and the values at the two ends of the ramp."""

    shades: Mapping[str, Shade]
    title: str
    ramp: tuple[str, ...]
    ends: tuple[str, str]
    notes: tuple[str, ...]
