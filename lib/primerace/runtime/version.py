"""The number of this release. The build reads it here, and a test keeps CITATION.cff in step."""

__version__ = "1.1.0"
