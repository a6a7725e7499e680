"""MVCGA, with a switch for each step that the report leaves in doubt."""

from typing import Literal

from coa_bench.kit import Search
from coa_bench.solvers.mvcga import Mvcga, Rules


class MvcgaVariant(Mvcga):
    """MVCGA with switches for other readings. With none set, it makes the same runs as `mvcga`."""

    from_min: bool = False
    """A pair that is worse than the mean crosses with P_min − …, as printed, and not P_max − …."""
    spare_worse: bool = False
    """An individual that is worse than the mean never mutates. The program divides by its sigmoid,
    which comes to this after a few iterations."""
    mutation: Literal["added", "printed", "anywhere"] = "added"
    """(a − b)(φ − ½) is added to x, to (a − b) / 2 as printed, or to the centre of the box."""
    perturb_all: bool = False
    """The chaotic perturbation shakes everyone, and not only the worse half."""

    def iteration_cost(self, dimension: int) -> float:
        return super().iteration_cost(dimension) + (self.population / 2 if self.perturb_all else 0)

    def _rules(self, search: Search) -> Rules:
        centres = {
            "added": super()._rules(search).mutant_centre,
            "printed": search.widths / 2,
            "anywhere": search.widths / 2 + search.reach_lower,
        }
        return Rules(centres[self.mutation], self.from_min, self.spare_worse, self.perturb_all)
