from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from bimscrew.cli.screws import screws
from bimscrew.errors import InputError

EXAMPLES = Path(__file__).parents[2] / "examples" / "catalogue"


def run(*arguments):
    """The output, with every run of white space as one space."""
    app = typer.Typer()
    app.command()(screws)
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0
    return " ".join(result.output.split())


def test_with_no_words_it_gives_an_overview_of_every_assessment():
    output = run()
    assert all(number in output for number in ("ETA-12/0114", "ETA-18/0031", "ETA-23/0361"))
    assert "d = 5, 6, 8, 10 mm; 25 to 600 mm long; partial thread" in output


def test_a_search_shows_capacities():
    # SPAX guide Tables 7.3 and 7.16: 2,555 N in shear and 2,713 N for the head, which k_t = 1.3 makes 3,527 N.
    # With the rope effect, 2,555 + 3,527 / 4 = 3,437 N.
    output = run("spax", "8x200", "senkkopf", "teilgewinde")
    assert "8 x 200 80 15.1 3.44 3.53 head pull-through" in output
    assert "washer" not in output


def test_capacities_are_for_the_given_timber():
    # 3,527 N x (425 / 350)^0.8
    assert " 4.12 head pull-through" in run("spax 8x200 countersunk partial", "--timber", "gl 28h")


def test_hardwood_is_predrilled_or_not_covered():
    assert "predrilled" in run("spax 8x200 countersunk partial", "--timber", "D30")
    assert "- - ETA-23/0361 does not cover" in run("wütox 8x200/100", "--timber", "D30")


def test_a_screw_too_short_for_two_members_shows_no_figures():
    assert "4 x 30 18 8 - - needs 24 mm thickness" in run("spax 4x30 countersunk partial carbon")


def test_a_size_that_is_not_stocked_is_worked_out_with_what_was_assumed():
    output = run("WÜTOX", "8x200")
    assert "8 x 200 32 14.5" in output
    assert "not a listed stock size" in output
    assert "The thread length is not stated" in output


def test_a_maker_with_no_stock_shows_its_ranges():
    output = run("wuerth")
    assert "ETA-23/0361" in output
    assert "ETA-12/0114" not in output


def test_a_users_file_is_searched_too():
    # Rothoblaas catalogue 2019, p. 183 has 3.28 kN at rho_k = 385.
    assert "8 x 160 80 14.5 3.28" in run("hbs", "--catalogue", EXAMPLES / "rothoblaas-hbs.toml", "--timber", "GL24h")


def test_a_project_brings_its_files_and_its_strength_class(tmp_path):
    text = (EXAMPLES / "plain-screw.toml").read_text(encoding="utf-8")
    (tmp_path / "own.toml").write_text(text.replace("Example Woodscrew", "[bold]Own"), encoding="utf-8")
    (tmp_path / "project.toml").write_text('strength_class = "C30"\ncatalogues = ["own.toml"]', encoding="utf-8")
    output = run("own", "--project", tmp_path / "project.toml")
    assert "members of C30" in output
    assert "[bold]Own countersunk" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["acme"], "no screw fits 'acme'"),
        (["spax", "9x200"], "not 9 mm"),
        (["spax", "--timber", "GL24"], "did you mean 'GL24"),
        (["spax", "--timber", "OSB/3"], "is a panel"),
        (["--catalogue", "missing.toml"], "missing.toml: cannot read"),
        (["--catalogue", "a.toml", "--project", "b.toml"], "not both"),
    ],
)
def test_bad_input_gets_one_clear_message(arguments, message):
    with pytest.raises(InputError, match=message):
        run(*arguments)
