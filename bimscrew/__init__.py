"""Verify the screwed timber connections of an IFC model.

The names in `__all__` are the public API; every other module may change.
"""

# The subpackage `design` is imported first, so that the function of that name is bound last and stays.
import bimscrew.design  # noqa: F401
from bimscrew.api import check, design, write
from bimscrew.errors import BimScrewError, InputError, OutputError
from bimscrew.report import Report
from bimscrew.version import __version__

__all__ = ["BimScrewError", "InputError", "OutputError", "Report", "__version__", "check", "design", "write"]
