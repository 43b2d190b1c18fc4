"""What a chain adds to its stages' costs."""

from invsim.simulator.cases.chains.stage import Cases
from invsim.simulator.cases.findings import is_priced
from invsim.simulator.network import Tree


def transit_rates(tree: Tree, cases: Cases) -> list[float]:
    """The cost of a unit on its way to each stage: its sender's rate, or 0 from outside."""
    senders = [0.0 if k is None else cases[k].holding_cost or 0.0 for k in tree.suppliers]
    given = (case.transit_cost for case in cases)
    return [sender if own is None else own for sender, own in zip(senders, given, strict=True)]


def has_costs(cases: Cases) -> bool:
    return any(is_priced(case) or case.transit_cost is not None for case in cases)
