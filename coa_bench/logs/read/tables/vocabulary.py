"""What the words in a table's header and cells mean. The patterns match a `name_key`."""

import itertools
import re

# Each column's names, the surest first.
ROLES = {
    "algorithm": "algorithm algorithmname alg algo algid method solver optimizer optimiser variant preset",
    "suite": "suite",
    "function": "function functionid functionno func funcid fid fun f problem functionname",
    "name": "functionname",
    "dimension": "dimension dimensions dim dims ndim d nvars nvar",
    "instance": "instance iid",
    "run": "run runid runno trial rep repetition seed",
    "evaluations": "evaluations evals fes nfev nfe budget",
    "error": "error errors finalerror besterror errorvalue err precision",
    "value": "bestf value bestvalue finalvalue fitness bestfitness finalfitness objective fx fbest besty",
    "violation": "violation violations constraintviolation constrviolation totalviolation maxcv cv",
    "feasible": "feasible isfeasible feasibility",
    "optimum": "optimum optimal optimalvalue globaloptimum fopt fstar bias bestknown",
    "cut_short": "cutshort",
}
FEASIBLE = dict.fromkeys(("true", "yes", "y", "1", "1.0", "feasible"), True) | dict.fromkeys(
    ("false", "no", "n", "0", "0.0", "infeasible"), False
)
BLANKS = ("", "-", "–", "—", "na", "n/a", "#n/a", "null", "none")

RUN_COLUMN = re.compile(r"(?:run|r|trial|rep|seed)?\d+")
RESULT = re.compile(r"(best|final|min)?(score|cost|loss|result|obj|objval|fit|fval|regret|y)(value)?")
INDEX = re.compile(r"|column\d+|unnamed\d+|index|idx|id|(s|sl|sr)?no|nr|num|number|row")
TIME = re.compile(r"(cpu|run|wall|elapsed|exec|execution)?(time|second|sec|elapsed|duration|ms)(s|ms|sec)?")
PROGRESS = re.compile(r"n?(iter|iteration|gen|generation|epoch|step|checkpoint)s?|nit")
ASIDE = re.compile(r"seed|date|timestamp|notes?|comments?|success|status|message|(best)?x\d*|solution")
CONSTRAINT = re.compile(r".*(feasib|violat|constraint|penalt).*|constr|viol|(is|in)?valid|[gh]\d+")
QUANTITY = re.compile(r"metric|measure|quantity|stat|statistic|indicator")
DESCRIPTION = re.compile(
    r"n|np|size|pop(ulation)?(size)?|runs|range|bounds?|[lu]b|(low|upp)er(bound)?|fmin|target|max(fes|iter)"
    r"|p|pvalue|sr|successrate|h|sig(nificance)?|diff(erence)?|gap|ratio|improvement"
    r"|[tuz]?test|(wilcoxon|friedman|mannwhitney).*"
)

_MEASURES = "mean|median|worst|std|stdev|stddev|average|avg|ave|sd|deviation|variance|rank|ranks|ranking"
_FILLER = r"standard|dev|of|no|all|final|errors?|values?|fitness|fit|f|test|runs?|over|score|\d"
_STATISTIC = (
    rf"{_MEASURES}|best|min|minimum|max|maximum|var|sem|iqr|q[1-3]|count|sum|total|overall|friedman"
    r"|wilcoxon|wins?|ties?|loss|losses"
)
_ONLY_STATISTICS = re.compile(rf"(?:{_FILLER})*(?:{_STATISTIC})(?:{_FILLER}|{_STATISTIC})*")
_ENDS_IN_AVERAGE = re.compile(rf".*(mean|median|std|stdev|average|avg)(?:{_FILLER})*")
_OTHER_QUANTITY = re.compile(
    r"rank(s|ings?)?|(run|cpu)?times?|timings?|pvalues?|friedman|wilcoxon|convergence|seeds|optima|shifts?"
)
_TITLED_FUNCTION = re.compile(r"f[ _-]?(\d{1,10})(?: ?:(.*))?", re.IGNORECASE)
_TALLY = re.compile(r"[-+=≈~−–wtl]( ?/ ?[-+=≈~−–wtl]){2}|\d+ ?%|p[- ]?values?")
_RUN_LABEL = re.compile(r"(r|run|trial|rep|repetition|seed)?[ _#-]*\d[\d., e+]*|(?=.*\d)[\da-f-]{6,}")


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def numbered_function(text: str) -> tuple[int, str] | None:
    """The number and the title, if any, of `F5` or `F5: Rastrigin`."""
    found = _TITLED_FUNCTION.fullmatch(text)
    return (int(found[1]), (found[2] or "").strip()) if found else None


def is_statistic(text: str) -> bool:
    """Whether it names a statistic, as `Std. Dev.` and `+/=/-` do, but not `DE/best/1` or `FastDE`."""
    return bool(_TALLY.fullmatch(text.casefold()) or _ONLY_STATISTICS.fullmatch("".join(_words(text))[:60]))


def numbers_a_run(text: str) -> bool:
    """Whether it is a run's number, as `3` and `run 3` are, but not `Best (run 3)`."""
    return bool(_RUN_LABEL.fullmatch(text.casefold()))


def counts_up(texts: list[str]) -> bool:
    """Whether the texts count runs, as 1, 2, 3, 1, 2 and `run 0`, `run 1` do."""
    found = [re.fullmatch(r"(?:run|trial|r)?(\d{1,9})", "".join(_words(text))) for text in texts]
    numbers = [int(match[1]) for match in found if match]
    return all(found) and all(b in (0, 1, a + 1) for a, b in itertools.pairwise(numbers))


def ends_in_statistic(text: str) -> bool:
    """Whether a name ends in a statistic, as `PSO (std)` does."""
    words = _words(text)
    return len(words) > 1 and bool(re.fullmatch(_MEASURES, words[-1]))


def statistics_among(names: list[str]) -> list[str]:
    """The headers such as `std`, `PSO best` and `PSOmean`. `Mean-Shift` is none, unless others start so."""
    leading = [name for name in names if re.match("mean|median|std|avg|average|worst", name.casefold())]
    return [
        name
        for name in names
        if is_statistic(name)
        or ends_in_statistic(name)
        or _words(name)[1:][-1:] in (["best"], ["time"])
        or _ENDS_IN_AVERAGE.fullmatch("".join(_words(name)))
        or (name in leading and len(leading) > 1)
    ]


def speaks_of_another_quantity(title: str) -> bool:
    """Whether a title names no final results, as `ranks_per_function` and `CPU time` do."""
    return any(map(_OTHER_QUANTITY.fullmatch, _words(re.sub(r"(?i)(?<![a-z])p[ _-]v", "pv", title))))


def speaks_of_averages(title: str) -> bool:
    return any(re.fullmatch("(mean|median|average|avg)s?", word) for word in _words(title))
