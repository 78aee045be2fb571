import pytest

from tests.modelling import DOWN
from tests.scenes import lap, load, run


@pytest.mark.parametrize(
    ("head", "direction", "status"),
    [
        ((4, 25, 60), DOWN, "incomplete"), ((11, 25, 60), DOWN, "pass"), ((9, -80, -50), (0, 1, 0), "incomplete"),
        ((11, -80, -50), (0, 1, 0), "pass"), ((0, -80, -111), (0, 1, 0), "pass"),
    ],
)  # fmt: skip
def test_a_screw_that_runs_into_a_bolt_cannot_pass(head, direction, status):
    """The radii are 4 and 6 mm, and the screws reach from z = 60 to -100."""
    model = lap()
    model.screw(head, direction, "Bolt M12", d=12, length=160, typed=False)
    report = run(model, load((-1, 0, 0)))
    (connection,) = report.connections
    assert (connection.status, "Bolt M12" in " ".join(connection.needs)) == (status, status != "pass")
    assert any("bolts or dowels" in warning for warning in report.warnings)
