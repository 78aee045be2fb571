"""Reading, recognising and writing IFC."""
