"""The readings of Ru's paper: a form of one of its solvers, in a dimension and with a population."""

from typing import NamedTuple

from coa_bench.studies.readings import Basis, Reading

ALGORITHMS = ("ICOA", "Coati", "PSO", "WOA", "GWO")

_TEXT, _PROGRAM, _DEPARTURE = Basis.TEXT, Basis.PROGRAM, Basis.DEPARTURE
_FORMS = {
    "ICOA": (_TEXT, ""),
    "ICOA-code": (_PROGRAM, "built on the Coati authors' program"),
    "ICOA-short": (_TEXT, "Lévy steps times 0.01, as in many programs"),
    "ICOA-code-short": (_PROGRAM, "ICOA-code with Lévy steps times 0.01"),
    "ICOA-orbits": (_TEXT, "each coordinate starts from its own orbit of the circle map"),
    "ICOA-always": (_TEXT, "the first phase's moves are kept even if worse"),
    "ICOA-length": (_TEXT, "a Lévy step is a length, never negative"),
    "ICOA-one-step": (_TEXT, "one Lévy step for all coordinates of a move"),
    "ICOA-one-step-one-r": (_TEXT, "one Lévy step and one r for a move"),
    "ICOA-one-step-code": (_PROGRAM, "ICOA-code with one Lévy step for a move"),
    "ICOA-position": (_DEPARTURE, "the Lévy step multiplies the new position, not the move"),
    "ICOA-position-short": (_DEPARTURE, "ICOA-position with Lévy steps times 0.01"),
    "Coati": (_TEXT, ""),
    "Coati-code": (_PROGRAM, "its authors' program"),
    "Coati-one-r": (_TEXT, "one r for all coordinates of a move"),
    "Coati-diagonal": (_TEXT, "one r for a move, and one for an iguana"),
    "Coati-always": (_TEXT, "the first phase's moves are kept even if worse"),
    "PSO": (_TEXT, ""),
    "PSO-slow": (_TEXT, "speed at most 0.1 of the box"),
    "PSO-0.4": (_TEXT, "inertia from 0.9 to 0.4, pulls of 2, speed at most 0.2 of the box"),
    "PSO-0.1": (_TEXT, "inertia from 0.9 to 0.1, pulls of 2, speed at most 0.1 of the box"),
    "PSO-0.1-rest": (_TEXT, "PSO-0.1, starting at rest"),
    "PSO-0.1-clip": (_TEXT, "PSO-0.1 from rest, keeping its velocity at a bound"),
    "PSO-0.1-async": (_TEXT, "PSO-0.1 from rest, with the best point updated after each particle"),
    "WOA": (_TEXT, ""),
    "WOA-code": (_PROGRAM, "its authors' program"),
    "WOA-vectors": (_TEXT, "A and C are drawn for each coordinate"),
    "Tunicate": (_DEPARTURE, "another solver: the tunicate swarm algorithm"),
    "GWO": (_TEXT, ""),
    "GWO-code": (_PROGRAM, "its authors' program"),
}
_IN_MAIN = (*ALGORITHMS, "ICOA-code")
_ONLY_SMALL = ("ICOA-position", "ICOA-position-short", "PSO-slow", "PSO-0.1-rest", "PSO-0.1-clip", "Tunicate")
_IN_MORE_DIMENSIONS = ("Coati", "PSO", "PSO-0.1-async", "WOA", "WOA-vectors", "GWO-code")


class Setting(NamedTuple):
    dimension: int
    population: int


MAIN, SMALL = Setting(100, 200), Setting(200, 30)


class Contender(NamedTuple):
    """An algorithm of one of the study's configs, in one dimension."""

    config: str
    form: str  # the label in that config
    setting: Setting

    @property
    def reading(self) -> Reading:
        algorithm = "WOA" if self.form == "Tunicate" else self.form.partition("-")[0]
        basis, difference = _FORMS[self.form]
        if self.setting == MAIN:
            return Reading(algorithm, self.form, basis, difference)
        where = f"{self.setting.dimension}-D"
        if self.setting == SMALL:
            basis, where = _DEPARTURE, f"{where} with {self.setting.population} members"
        return Reading(
            algorithm, f"{self.form} in {where}", basis, "; ".join(filter(None, [difference, where]))
        )


ENTRIES = (
    *(Contender("coati", form, MAIN) for form in _IN_MAIN),
    *(Contender("coati_readings", form, MAIN) for form in _FORMS if form not in (*_IN_MAIN, *_ONLY_SMALL)),
    *(
        Contender("coati_dimensions", form, Setting(d, 200))
        for form in _IN_MORE_DIMENSIONS
        for d in (200, 500)
    ),
    *(Contender("coati_small", form, SMALL) for form in _FORMS),
)
