"""One page that opens offline: totals, a 3D view, a table and a calculation sheet for every connection."""

from bimscrew.reports.html.page import write_html

__all__ = ["write_html"]
