"""Printing text from a model on any console: never markup, never an escape sequence, never an encoding error."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import TypeVar

from rich.console import Console
from rich.table import Table
from rich.text import Text

from bimscrew.reports.wording import printable, shortened

Item = TypeVar("Item")
Part = str | tuple[str, str]
"""Text, or text and its style."""
STYLES = {"fail": "bold red", "incomplete": "bold yellow", "unloaded": "bold cyan", "pass": "bold green"}
_LONGEST = 600


class Printer:
    def __init__(self, console: Console) -> None:
        self.console = console

    def text(self, *parts: Part) -> Text:
        text = Text(overflow="fold")
        for part in parts:
            words, style = (part, "") if isinstance(part, str) else part
            text.append(self._encodable(printable(shortened(words, _LONGEST))), style)
        return text

    def line(self, *parts: Part, indent: int = 0, lead: Part = "") -> None:
        """Print one paragraph, wrapped under its own start."""
        opening = self.text(" " * indent, lead)
        lines = self.text(*parts).wrap(self.console, max(self.console.width - len(opening), 20))
        for index, line in enumerate(lines):
            line.rstrip()
            self.console.print(Text.assemble(" " * len(opening) if index else opening, line), soft_wrap=True)

    def command(self, words: str) -> None:
        """Never wrapped, so that it can be copied."""
        self.console.print(self.text("    ", (words, "bold")), soft_wrap=True)

    def heading(self, words: str, style: str = "bold") -> None:
        self.console.print()
        self.line((words, style))

    def first(self, items: Sequence[Item], most: int, what: str, indent: int = 2) -> Iterable[Item]:
        """The first few items, and then a line that counts the rest."""
        shown = items if len(items) <= most + 1 else items[:most]
        yield from shown
        if len(shown) < len(items):
            self.line((f"and {len(items) - most:,} more {what}; --html and --json list all", "dim"), indent=indent)

    def table(self, rows: Iterable[Sequence[Part]]) -> None:
        table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
        for row in rows:
            table.add_row(*map(self.text, row))
        self.console.print(table)

    def _encodable(self, words: str) -> str:
        if words.isascii():
            return words
        encoding = self.console.encoding
        return "".join(
            letter
            if letter.encode(encoding, "ignore")
            else unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"
            for letter in words
        )
