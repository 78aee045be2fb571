"""Solids, screw paths, member planes and distances, in mm."""
