"""What any model needs whose parameters name functions, and hold those functions' arguments."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from invsim.core.parameters import Parameters
from invsim.core.text import joined
from invsim.simulator.rules.rule import Own, Rule

ONLY_FOR_RULES = ("alpha", "beta", "window", "gain")


class TakesRules(Parameters):
    """By default a model takes a user's `policy`, and has no built-in one that is a function."""

    built_in_rules: ClassVar[Mapping[str, Mapping[str, Rule]]] = {"policy": {}}
    # `rule_parameters.py` makes a subclass that lists these, with a field for each new argument.
    known_rules: ClassVar[Mapping[str, Mapping[str, Rule]]] = {"policy": {}}
    own_rules: ClassVar[Own] = ()
    rule_arguments: ClassVar[tuple[str, ...]] = ()
    # A name that a user's function shares has a loose field, and each rule that takes it checks it.
    argument_checks: ClassVar[Mapping[Rule, type[Parameters]]] = {}

    def named_rule(self, kind: str) -> Rule | None:
        """The function that a parameter such as `policy` names, if it names one."""
        name = getattr(self, kind)
        return self.known_rules[kind].get(name) if isinstance(name, str) else None

    @property
    def rules_in_use(self) -> Sequence[Rule]:
        return [rule for kind in self.known_rules if (rule := self.named_rule(kind))]

    def taken_by_own_rule(self, name: str) -> bool:
        return any(rule.own and rule.takes(name) for rule in self.rules_in_use)

    def unused_by_rules(self) -> dict[str, str]:
        """The other rules' arguments, each with when it does apply."""
        names = self.model_fields_set & {*ONLY_FOR_RULES, *self.rule_arguments}
        idle = (name for name in names if not any(rule.takes(name) for rule in self.rules_in_use))
        return {name: self._rules_that_take(name) for name in idle}

    def _rules_that_take(self, name: str) -> str:
        takers = {
            kind: [key for key, rule in rules.items() if rule.takes(name)]
            for kind, rules in self.known_rules.items()
        }
        return " or ".join(
            f"with {kind}: {joined(keys, 'or')}" for kind, keys in takers.items() if keys
        )

    def check_arguments(self) -> None:
        for checks in filter(None, map(self.argument_checks.get, self.rules_in_use)):
            given = self.model_fields_set & checks.model_fields.keys()
            checks.parse({name: getattr(self, name) for name in given})

    def arguments_for(self, rule: Rule) -> dict[str, Any]:
        """The value of each parameter that a rule takes."""
        known: dict[str, Any] = {}
        for parameter in rule.parameters:
            name, has_default = parameter.name, parameter.default is not parameter.empty
            prefers_own = name in ONLY_FOR_RULES and name not in self.model_fields_set
            value = None if prefers_own and has_default else getattr(self, name)
            known[name] = parameter.default if value is None and has_default else value
        return known
