"""The models and derive functions that configs can name. Each is imported when it is named."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from importlib import import_module
from inspect import getmembers, isfunction
from typing import Any

from invsim.core.rule_kinds import RULE_KINDS
from invsim.runner.configs.catalog import Catalog, Derive

# Each name is a package under invsim.models that has a MODEL. `invsim list` prints the line.
MODELS = {
    "constrained_orders": "An order-up-to level with forbidden returns, a minimum or a capacity.",
    "integer_demand": "The order-up-to policy under whole-number INAR(1) demand.",
    "linear_system": "Any linear rule's exact variances, responses and stability.",
    "lost_sales": "The order-up-to policy with lost sales, normal demand and a lead time of 1.",
    "lot_sizing": "Finite-horizon ordering with a fixed cost and a capacity.",
    "optimal_ordering": "The optimal policy's exact cost, and any other policy's gap to it.",
    "order_crossover": "The proportional order-up-to policy under random lead times.",
    "simulation": "Any mix of demand, forecast, policy, constraints, supply and lost sales.",
    "supply_chain": "Stages in series or in a distribution tree.",
}
# Each name is a module under invsim.papers, whose public functions configs can name.
PAPERS = ("benchmarks", "capacitated", "ejor", "iesm", "inar", "lost_sales")


class _OnDemand(Mapping[str, Any]):
    """A mapping whose values, and whose list of names, are found only when they are asked for."""

    def __init__(self, find: Callable[[str], Any], names: Callable[[], Collection[str]]) -> None:
        self._find, self._names = find, names

    def __getitem__(self, name: str) -> Any:
        return self._find(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())

    def __len__(self) -> int:
        return len(self._names())


def _derive_functions(own: Mapping[str, Derive], *papers: str) -> dict[str, Derive]:
    """A paper's function is called PAPER.FUNCTION, so its name says which paper to import."""
    return {
        f"{paper}.{name}": function
        for paper in papers
        if paper in PAPERS
        for name, function in getmembers(import_module(f"invsim.papers.{paper}"), isfunction)
        if name[0] != "_" and function.__module__.startswith(f"invsim.papers.{paper}")
    } | dict(own)


def catalog(
    models: Mapping[str, Callable[..., Any]] | None = None,
    derive: Mapping[str, Derive] | None = None,
    **functions: Mapping[str, Callable[..., Any]] | None,
) -> Catalog:
    """The built-in names, with a user's own added. `functions` has the keywords of RULE_KINDS."""
    own: dict[str, Any] = {}
    rules: Any = ()
    if models:
        from invsim.core.function_model import as_model

        own = {name: as_model(function) for name, function in models.items()}
    summaries = MODELS | {name: model.about.partition("\n")[0] for name, model in own.items()}
    if any(functions.values()):
        from invsim.simulator.cases.rule_parameters import listed

        rules = listed({RULE_KINDS[keyword]: named or {} for keyword, named in functions.items()})

    def model(name: str) -> Any:
        if name in own or name not in MODELS:
            return own[name]
        package = import_module(f"invsim.models.{name}")
        if rules and hasattr(package, "with_rules"):
            return own.setdefault(name, package.with_rules(rules))
        return package.MODEL

    derived = partial(_derive_functions, derive or {})
    derives = _OnDemand(lambda name: derived(name.split(".")[0])[name], lambda: derived(*PAPERS))
    return Catalog(_OnDemand(model, summaries.keys), derives, summaries)
