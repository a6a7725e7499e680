"""What `tune` may vary in one algorithm."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from coa_bench.config.document import Node
from coa_bench.engine.solver import Solver
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import value_text

Build = Callable[[Mapping[str, Node]], Solver]  # raises InputError if the solver refuses these parameters
Point = Mapping[str, float]  # by parameter, its number or the place of its choice
_NEAR_AN_END = 0.02  # of a range of reals, on its own scale


@dataclass(frozen=True)
class Range:
    """The numbers to try for a parameter, with both ends."""

    low: float
    high: float
    whole: bool
    log: bool

    def rounded(self, value: float) -> float:
        """Round to a thousandth of the range, or finer, so that a value can be printed as it was tried."""
        if self.whole:
            return round(value)
        scale = min(self.high - self.low, value if self.log else math.inf)
        return float(min(max(round(value, 3 - math.floor(math.log10(scale))), self.low), self.high))

    def samples(self) -> list[float]:
        """Return the middle and both ends."""
        middle = math.sqrt(self.low) * math.sqrt(self.high) if self.log else self.low / 2 + self.high / 2
        return [self.rounded(value) for value in (middle, self.low, self.high)]

    def beyond(self, value: float) -> float | None:
        """Return a value just outside the range, if `value` lies at an end of it."""
        if self.whole:
            return {self.low: value - 1, self.high: value + 1}.get(value)
        scaled, back = (math.log, math.exp) if self.log else (float, float)
        low, high = scaled(self.low), scaled(self.high)
        margin = _NEAR_AN_END * (high - low)
        if scaled(value) <= low + margin:
            return back(low - margin)
        return back(high + margin) if scaled(value) >= high - margin else None

    def node(self, value: float) -> Node:
        # With a point, which every YAML reader needs to see a real number.
        text = repr(value)
        return Node(text if self.whole or "." in text else text.replace("e", ".0e"), "")

    def place_of(self, value: Any) -> float | None:
        fits = type(value) in (int, float) and self.low <= value <= self.high
        return value if fits and (not self.whole or value == int(value)) else None

    def __str__(self) -> str:
        kind = "whole numbers" if self.whole else "reals"
        return f"{kind} from {self.low} to {self.high}{', on a log scale' if self.log else ''}"


@dataclass(frozen=True)
class Choices:
    nodes: tuple[Node, ...]

    def samples(self) -> list[float]:
        return list(range(len(self.nodes)))

    def node(self, place: float) -> Node:
        return self.nodes[int(place)]

    def place_of(self, value: Any) -> float | None:
        return next((place for place, node in enumerate(self.nodes) if node.data() == value), None)

    def __str__(self) -> str:
        return f"one of {', '.join(value_text(node.data()) for node in self.nodes)}"


Axis = Range | Choices


@dataclass(frozen=True)
class ParameterSpace:
    axes: Mapping[str, Axis]
    entry: Node  # in the config's list of algorithms
    defaults: Mapping[str, Node]  # what `run` uses: `params`, with the point of a grid
    builder: Build

    def nodes(self, point: Point) -> dict[str, Node]:
        return {key: self.axes[key].node(value) for key, value in point.items()}

    def build(self, point: Point) -> Solver:
        """Build the solver with these values. The empty point gives the defaults."""
        return self.builder({**self.defaults, **self.nodes(point)})

    def held_back(self, point: Point) -> list[str]:
        """Return the parameters that lie at an end of their range, past which the solver would go."""
        keys = []
        for key, value in point.items():
            if isinstance(axis := self.axes[key], Range) and (further := axis.beyond(value)) is not None:
                with suppress(InputError):
                    self.build({**point, key: further})
                    keys.append(key)
        return keys
