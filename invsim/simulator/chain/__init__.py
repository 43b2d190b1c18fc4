"""Several stocking points that supply each other, run by the steps of a single one."""
