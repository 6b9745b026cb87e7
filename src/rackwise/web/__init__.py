"""The browser app: it parses, calls and shows."""
