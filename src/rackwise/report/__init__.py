"""Answers as pages, charts and workbooks."""
