"""The versions that results and scenarios carry."""

VERSION = "0.1.0"
FORMAT = 1
