"""Reading and profiling order files."""
