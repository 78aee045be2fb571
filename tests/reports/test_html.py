import base64
import re
import sys

import pytest

from bimscrew.model import ScrewType, Skipped
from bimscrew.report import Fact
from bimscrew.reports.html import write_html
from tests.reports import browser
from tests.reports.made import AWKWARD, NEED, guid, joints_only, one_of_each, report_of, revised, tie

NAMES = "#rows .name"


@pytest.fixture(scope="module")
def chromium():
    started = browser.start()
    yield started
    started.driver.quit()


@pytest.fixture
def show(chromium, tmp_path, monkeypatch):
    """Opens a report; whatever the test then does must cause no console error and no request."""
    path = tmp_path / "report.html"

    def opened(report, with_plotly=False):
        if not with_plotly:
            monkeypatch.setitem(sys.modules, "plotly.offline", None)
        write_html(report, path)
        chromium.open(path)
        return chromium

    yield opened
    assert chromium.errors() == []
    assert chromium.requests() == [path.as_uri()]


def mixed():
    return report_of(
        tie(0, utilisation=0.3, storey="Ground"),
        tie(1, "fail", storey="Roof"),
        tie(2, utilisation=0.9, storey="Roof"),
        tie(3, "incomplete", storey="Ground", family="other", screw=ScrewType("Long", 8.0, 200.0, None)),
    )


def rails(page):
    return [int(name.split()[1]) for name in page.texts(NAMES)]


def test_totals_come_first_and_like_connections_are_one_row_under_their_worst(show):
    page = show(mixed())
    assert page.texts(".total b") == ["1", "1", "0", "2"]
    assert page.texts("#rows .badge") == ["✕ fail", "◆ incomplete", "● pass"]
    assert rails(page) == [1, 3, 2]
    page.all("button.count")[0].click()
    assert rails(page) == [1, 3, 2, 0, 2]
    assert NEED in page.texts("#causes")[0]


def test_the_table_filters_and_searches(show):
    page = show(mixed())
    for name, words, expected in (
        ("status", "fail", [1]),
        ("storey", "Ground", [3, 0]),
        ("family", "Like Rail 3", [3]),
        ("product", "Long", [3]),
    ):
        page.choose(f"#filter-{name}", words)
        assert rails(page) == expected
        page.choose(f"#filter-{name}", "Any")
    page.all(".total.fail")[0].click()
    assert rails(page) == [1]
    page.all(".total.fail")[0].click()
    page.all("#search")[0].send_keys(guid("S", 0))
    assert rails(page) == [0]
    for words, expected in (("rail 2", [2]), ("roof distance", [1])):
        page.all("#search")[0].clear()
        page.all("#search")[0].send_keys(words)
        assert rails(page) == expected


def test_the_table_sorts_both_ways(show):
    page = show(mixed())
    page.all("#grouped")[0].click()
    for column, expected in (("use", [2, 1, 0, 3]), ("name", [0, 1, 2, 3]), ("name", [3, 2, 1, 0])):
        page.all(f"th[data-sort={column}] button")[0].click()
        assert rails(page) == expected


def test_picking_in_the_table_or_in_the_view_selects_in_the_other(show):
    from selenium.webdriver import ActionChains

    page = show(mixed(), with_plotly=True)
    page.drawn()
    red, ring = (198, 40, 40), (91, 63, 168)
    page.all("#rows tr")[0].click()
    view = page.drawn()
    before = page.middle_of_colour(view, red)
    ActionChains(page.driver).drag_and_drop_by_offset(view, 40, 15).perform()
    page.all("#rows tr")[0].click()
    x, y = page.middle_of_colour(page.drawn(), red)
    assert (x, y) != pytest.approx(before, abs=3), "the model has turned"
    assert page.middle_of_colour(view, ring) == pytest.approx((x, y), abs=3), "plotly's ring is round our marker"

    page.all("#rows tr")[1].click()
    assert page.middle_of_colour(page.drawn(), ring) != pytest.approx((x, y), abs=30)
    ActionChains(page.driver).move_to_element_with_offset(view, x, y).click().perform()
    assert page.texts("tr.picked .name") == ["Rail 1 / Post 1"]
    assert "Move the screws 60 mm" in page.texts("#picked")[0]

    page.choose("#colouring", "utilisation")
    page.all("#close-up")[0].click()
    page.drawn()
    assert "over 1.0" in page.texts("#legend")[0]


def test_a_sheet_has_inputs_working_and_a_dimensioned_drawing(show):
    page = show(mixed())
    page.all("a.open")[0].click()
    text = page.wait(".sheet").get_attribute("textContent")
    for words in (
        "Remedy: Move the screws 60 mm from the end.",
        "strength classC24material",
        "loads.csv row 2",
        "1.15 · √(2 · My · fh · d)= 1.15 · √(2 · 20000 · 15.38 · 8) = 2551 NEN 1995-1-1 (8.6)",
        "Mode f",
    ):
        assert words in text
    assert page.texts(".dimension text") == ["a3 = 60 < 120 ✕", "a1 = 100 ≥ 96", "a4 = 55 ≥ 40"]
    assert {"grain", "F"} <= set(page.texts("figure text"))
    inside = """const zone = document.querySelector("path.zone");
        return [...document.querySelectorAll(".screw")].map(
          (screw) => zone.isPointInFill(new DOMPoint(screw.cx.baseVal.value, screw.cy.baseVal.value)))"""
    assert page.driver.execute_script(inside) == [False, False, True, True]
    page.all("#back")[0].click()
    assert page.wait("#overview:not([hidden])").is_displayed()


def test_sheets_print_on_a4_each_from_a_new_page(show):
    page = show(mixed())
    page.all("#all-sheets")[0].click()
    page.wait(".sheet")
    assert page.texts(".sheet h1") == ["Rail 1 / Post 1", "Rail 3 / Post 3", "Rail 2 / Post 2"]
    pdf = base64.b64decode(page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"])
    sizes = [(float(w), float(h)) for w, h in re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)]
    assert 3 <= len(sizes) <= 6
    assert sizes[0] == pytest.approx((595.3, 841.9), abs=1)


def test_a_long_table_comes_in_parts_and_every_row_opens_its_own_sheet(show):
    page = show(report_of(*(tie(n, family=str(n), utilisation=0.9 - n / 1000) for n in range(230))))
    assert len(rails(page)) == 200
    page.all(".more button")[0].click()
    assert rails(page) == list(range(230))
    page.all("a.open")[-1].click()
    assert "Rail 229" in page.wait(".sheet figcaption").text


def test_changes_are_counted_listed_and_can_be_filtered(show, tmp_path):
    page = show(revised(tmp_path, report_of(tie(0, "fail"), tie(9, "fail")), mixed()))
    assert " ".join(page.texts("#change-totals")[0].split()).endswith("2 new, 0 still open, 1 mended, 1 gone")
    assert "goneRail 9 / Post 9" in page.texts("#changes")[0]
    page.choose("#filter-change", "mended")
    assert rails(page) == [0]


def test_names_stay_text(show):
    report = report_of(
        tie(0, "fail", name=AWKWARD, storey=AWKWARD, family=AWKWARD, needs=(AWKWARD,), id=AWKWARD),
        models=(AWKWARD,),
        skipped=(Skipped(AWKWARD, AWKWARD, AWKWARD),),
        warnings=(AWKWARD,),
        settings=(Fact(AWKWARD, AWKWARD, AWKWARD, AWKWARD),),
    )
    page = show(report)
    page.all("#rows tr")[0].click()
    page.all("a.open")[0].click()
    page.wait(".sheet")
    assert page.all("img") == []
    for selector in ("title", "#overview h1", NAMES, "#picked", "#skipped", "#warnings", ".sheet h1", "figcaption"):
        assert """<img src=x onerror="alert(1)"></script>&amp;'""" in page.texts(selector)[0]
        assert "{{7*7}}" in page.texts(selector)[0]


def test_without_plotly_the_page_says_why_there_is_no_view(show):
    assert "plotly was not installed" in show(one_of_each()).wait(".flat #view-note").text


def test_joints_alone_are_listed_and_shown(show):
    page = show(joints_only("too narrow"), with_plotly=True)
    page.drawn()
    page.all("#rows tr")[0].click()
    page.all("#close-up")[0].click()
    page.drawn()
    assert "too narrow" in page.texts("#rows")[0]
    assert "nothing is verified" in page.wait("#nothing").text


def test_an_empty_model_says_that_nothing_is_verified(show):
    assert "nothing is verified" in show(report_of()).wait("#nothing").text


def test_a_calculation_with_no_model_opens_on_its_sheet(show):
    page = show(report_of(tie(0), models=("lap.toml",), warnings=("Mind the gap.",)))
    assert page.wait(".sheet h1").text == "Rail 0 / Post 0"
    assert "Mind the gap." in page.wait("#reader #warnings").text
