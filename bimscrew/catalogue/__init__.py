"""Screws, assessments, strength classes and national choices, from data files."""
