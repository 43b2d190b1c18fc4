"""A plan as people see it: on a terminal, in a page, in a workbook and in its other files."""
