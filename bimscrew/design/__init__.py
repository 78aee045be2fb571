"""Eurocode 5 and assessment rules on plain numbers (mm, N, N/mm2, degrees)."""
