"""From a case's parameters to a stocking point, for one stage alone or in a chain."""
