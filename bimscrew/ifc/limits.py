"""The limits of what is read, each well above real use. docs/models.md lists them."""

MOST_FILE_BYTES = 2_000_000_000
"""For a file on disk, and for a zipped model once unpacked."""
MOST_PLACEMENT_DEPTH = 200
MOST_NESTING = 32
"""Of mapped items in mapped items, and of assemblies in assemblies."""
MOST_CUTS = 2_000
"""Boolean operations in one body."""
MOST_TRIANGLES = 5_000_000
"""In one element."""
FARTHEST_MM = 1e11
"""From the origin: 100,000 km."""
OUT_OF_RANGE = "its coordinates are out of all range"
