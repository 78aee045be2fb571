"""What a connection carries from one revision to the next, so that its BCF topics can be found again."""

from dataclasses import asdict, dataclass

from bimscrew.report import Change, Report


@dataclass(frozen=True, slots=True)
class FollowedChange(Change):
    first_id: str = ""
    """The id that the connection had when its trouble began."""
    has_failed: bool = False
    """It failed in an earlier report, and had not been mended by the previous one."""
    earlier_causes: tuple[tuple[str, str], ...] = ()
    """The key and the words of each thing that it needed in the previous report."""


def followed(report: Report) -> list[FollowedChange]:
    return [
        change
        if isinstance(change, FollowedChange)
        else FollowedChange(
            **asdict(change), first_id=change.previous_id or change.id, has_failed=change.before == "fail"
        )
        for change in report.changes or ()
    ]
