"""The study of a whole warehouse, as a client reads it: on a page, and in a workbook."""
