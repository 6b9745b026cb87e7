"""The kinds of file that hold a table, and the archives that hold such files."""
