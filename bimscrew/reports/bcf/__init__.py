"""BCF topics for the coordination meeting."""

from bimscrew.reports.bcf.archive import VERSIONS, write_bcf

__all__ = ["VERSIONS", "write_bcf"]
