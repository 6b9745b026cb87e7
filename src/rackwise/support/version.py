"""The versions that results and scenarios carry."""

VERSION = "0.2.0"
FORMAT = 1
