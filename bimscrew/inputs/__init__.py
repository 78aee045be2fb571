"""The files that a user writes: project, loads and calc."""
