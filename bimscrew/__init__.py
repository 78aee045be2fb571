"""Verify the screwed timber connections of an IFC model."""

__version__ = "0.1.0"
