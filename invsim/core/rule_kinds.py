"""The keywords that take a user's functions by name, each with the parameter that names one."""

RULE_KINDS = {
    "policies": "policy",
    "forecasts": "forecast",
    "demands": "demand",
    "supplies": "supply",
}
