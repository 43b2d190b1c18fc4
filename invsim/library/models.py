"""Each model as a function, whose signature and documentation come from its parameters' class.

A function is made when it is first asked for, so that using one model imports no other.
"""

import inspect
import textwrap
from collections.abc import Callable
from importlib import import_module
from types import SimpleNamespace
from typing import Any, get_type_hints

from invsim.core.reference import reference
from invsim.core.results import Result
from invsim.core.rule_kinds import RULE_KINDS
from invsim.library.own_rules import Rules, by_name

_ABOUT_RULES = (
    "These also take a function of your own, whose other arguments are then parameters too: {}.\n"
    "`help(invsim.Now)` says what a policy sees."
)


def _simulate(package: Any, values: dict[str, Any]) -> Result:
    from invsim.simulator.cases.rule_parameters import listed

    rules: Rules = {kind: {} for kind in RULE_KINDS.values()}
    named = by_name(values, rules)
    return package.with_rules(listed(rules))(**named)


def model_function(name: str) -> Callable[..., Result]:
    """The public function of one of the built-in models."""
    package = import_module(f"invsim.models.{name}")
    model, takes_rules = package.MODEL, hasattr(package, "with_rules")

    def function(**values: Any) -> Result:
        return _simulate(package, values) if takes_rules else model(**values)

    keyword, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
    arguments = [
        inspect.Parameter(
            key,
            keyword,
            default=empty if field.is_required() else field.default,
            annotation=_bare(field.annotation),
        )
        for key, field in model.parameters.model_fields.items()
    ]
    sections = [model.about]
    for table in reference(model):
        entries = [f"{row[0]}: {row[-1]}" for row in table.rows]
        indents: Any = {"initial_indent": " " * 4, "subsequent_indent": " " * 8}
        wrapped = (textwrap.fill(entry, 96, **indents) for entry in entries)
        sections.append("\n".join([f"{table.title}:", *wrapped]))
    sections.append(
        "Raises:\n    InputError: If a value is wrong or ignored, or there is no steady state."
    )
    annotations = {argument.name: argument.annotation for argument in arguments}
    if takes_rules:
        sections.append(_ABOUT_RULES.format(", ".join(model.parameters.built_in_rules)))
        arguments.append(
            inspect.Parameter("arguments_of_your_rules", inspect.Parameter.VAR_KEYWORD)
        )
    made: Any = function
    made.__name__ = made.__qualname__ = name
    made.__module__, made.__doc__ = "invsim", "\n\n".join(sections)
    made.__signature__ = inspect.Signature(arguments, return_annotation=model.result)
    made.__annotations__ = {**annotations, "return": model.result}
    return made


def _bare(annotation: Any) -> Any:
    """A type without its validators."""

    return get_type_hints(SimpleNamespace(__annotations__={"value": annotation}))["value"]
