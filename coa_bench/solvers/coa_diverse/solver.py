"""The parameters of `coa_diverse`, and the room that its packs need."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar, Self

import numpy as np

from coa_bench import kit
from coa_bench.kit import Field, Population, Search
from coa_bench.solvers.coa_diverse.loop import Rules, evolve
from coa_bench.solvers.coa_diverse.residents import SCOUTS, SOCIAL, Residents
from coa_bench.solvers.coa_diverse.trackers import Trackers

FINDERS = ("social packs", "scouts", "trackers", "random start")
MOST_PACKS, MOST_TRACKERS = 64, 512  # that growth leads to


class CoaDiverse(kit.CompiledSolver):
    """A COA with three kinds of pack: social ones, scouts and trackers."""

    name = "coa_diverse"
    presets: ClassVar[dict[str, dict[str, Any]]] = {
        "social": {"scouts": 0, "trackers": 0},
        "scouts": {"social": 0, "trackers": 0},
        "trackers": {"social": 0, "scouts": 0},
    }

    social: float = Field(default=1.0, ge=0, le=1000)
    """The effort, in parts of the evaluations, of packs that make COA's move and have pups. 0: none."""
    scouts: float = Field(default=3.0, ge=0, le=1000)
    """The effort of packs that change few coordinates at a time."""
    trackers: float = Field(default=6.0, ge=0, le=1000)
    """The effort of the pack that learns the shape of its good steps."""
    favour: float = Field(default=4.0, ge=1, le=1000)
    """The factor on the effort of the kind that last improved on the best value."""
    packs: int | None = Field(default=None, ge=2, le=1000)
    """Small packs, social ones and scouts in turn, at the start. Unset: 1.5 √D, from 2 to 20."""
    pack_size: int = Field(default=6, ge=3, le=100)
    """Coyotes in a small pack."""
    share: kit.Share = 0.05
    """The chance, at first, that a scout moves each coordinate beyond one."""
    tracker_size: int | None = Field(default=None, ge=4, le=1000)
    """Coyotes in the first pack of trackers. Unset: 4 + ⌊3 ln D⌋."""
    sigma: float = Field(default=0.2, ge=1e-9, le=10)
    """The first step of the trackers, as a share of the box's width."""
    growth: float = Field(default=3.0, ge=1, le=100)
    """At a fresh start, the factor on the trackers' size. The count of small packs grows by its root."""
    local: float = Field(default=0.3, ge=0, le=1000)
    """The effort of local restarts, which have few trackers and short steps, over that of growing ones."""
    migration: kit.Share = 0.1
    """Coyotes that change small packs, for each evaluation there. 0 also cuts off the trackers."""

    @kit.model_validator(mode="after")
    def _has_a_pack(self) -> Self:
        if not (self.social or self.scouts or self.trackers):
            raise ValueError("no kind of pack is left. Set social, scouts or trackers above 0.")
        return self

    def _first_sizes(self, dimension: int) -> tuple[int, int]:
        """Small packs, and trackers."""
        packs = self.packs or min(round(1.5 * math.sqrt(dimension)), 20)
        trackers = self.tracker_size or 4 + int(3 * math.log(dimension))
        return packs if self.social or self.scouts else 0, trackers

    def _largest_sizes(self, dimension: int) -> tuple[int, int]:
        packs, trackers = self._first_sizes(dimension)
        return packs and max(packs, MOST_PACKS), max(trackers, MOST_TRACKERS)

    def batch_size(self, dimension: int) -> int:
        packs, trackers = self._largest_sizes(dimension)
        return max(packs * (self.pack_size + 1), trackers)

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        packs, most = self._largest_sizes(search.dimension)
        homes = np.repeat(np.arange(packs + 1), [most] + [self.pack_size] * packs)  # the trackers are pack 0
        x, values = np.zeros((len(homes), search.dimension)), np.full(len(homes), np.nan)
        efforts = np.array([self.social, self.scouts, self.trackers], float)
        kinds = ([kind for kind in (SOCIAL, SCOUTS) if efforts[kind]] * packs)[:packs]
        small = Residents.create(x[most:], values[most:], kinds, self.pack_size)
        pack = Trackers.create(x[:most], values[:most])
        rules = Rules(
            *self._first_sizes(search.dimension),
            share=self.share,
            sigma=self.sigma,
            growth=self.growth,
            favour=self.favour,
            migration=self.migration,
            local=self.local,
        )
        finders = kit.Finders(FINDERS, np.zeros(len(search.points), np.int64))
        used = np.where(efforts > 0, 0.0, np.inf)
        steps = evolve(search, small, pack, rules, efforts / efforts.max(), used, finders.kinds)
        return steps, Population(x, values, homes, small.events, finders)
