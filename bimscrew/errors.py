"""The errors that bimscrew raises. Each message names the file, the place and the cause."""


class BimScrewError(Exception):
    """The run could not be made."""


class InputError(BimScrewError):
    """A model, project, loads, calc or catalogue file cannot be used."""


class OutputError(BimScrewError):
    """A result could not be written. Whatever stood at that path is unchanged."""
