import math
import random

import pytest

from bimscrew.catalogue.library import Unknown, load_catalogue
from bimscrew.catalogue.plausibility import check_assessment
from bimscrew.catalogue.product import Product, Statement

CATALOGUE = load_catalogue()


def identify(text="", **stated):
    return CATALOGUE.identify(Statement(text, **stated))


def test_our_own_files_pass_the_checks_that_a_users_file_gets():
    assert list(CATALOGUE.assessments) == ["ETA-12/0114", "ETA-18/0031", "ETA-23/0361"]
    for file in CATALOGUE.files:
        check_assessment(file)


def test_a_full_name_gives_the_assessments_values_and_assumes_nothing():
    screw = identify("SPAX 8,0 x 200 Senkkopf Teilgewinde 4CUT")
    assert screw.name == "SPAX 8 x 200 countersunk, partial thread, 4CUT"
    assert (screw.head_diameter, screw.thread_length, screw.core, screw.shank) == (15.1, 80, 5.0, 5.7)
    assert (screw.f_tens_k, screw.f_ax_k, screw.f_head_k, screw.f_y_k) == (17000, 12, 11.9, 1000)
    assert screw.in_stock
    assert screw.assumed == ()


@pytest.mark.parametrize(
    ("words", "head", "thread", "steel"),
    [
        ("washer head, partially threaded, zinc plated", "washer", "partial", "carbon"),
        ("with washer head partial", "washer", "partial", "carbon"),
        ("countersunk with washer, partial", "loose_washer", "partial", "carbon"),
        ("Senkkopf Teilgewinde ohne Unterlegscheibe", "countersunk", "partial", "carbon"),
        ("Tellerkopfschraube TG Edelstahl", "washer", "partial", "stainless"),
        ("Zylinderkopf-Vollgewindeschraube", "cylinder", "full", "carbon"),
        ("tête fraisée, filetage total, inox", "countersunk", "full", "stainless"),
        ("verzonken kop deeldraad RVS", "countersunk", "partial", "stainless"),
        ("testa cilindrica tutto filetto", "cylinder", "full", "carbon"),
        ("försänkt helgängad rostfri", "countersunk", "full", "stainless"),
        ("undersænket delgevind A4", "countersunk", "partial", "stainless"),
        ("uppokanta täyskierteinen", "countersunk", "full", "carbon"),
        ("hex washer head, partial, in double shear", "hex_flange", "partial", "carbon"),
    ],
)
def test_names_are_read_in_many_languages(words, head, thread, steel):
    screw = identify(f"SPAX® 8x200 {words}")
    assert (screw.head, screw.thread, screw.steel) == (head, thread, steel)


def test_stated_fields_win_over_the_text_and_an_earlier_line_over_a_later_one():
    screw = identify("SPAX 6x100/61 Senkkopf CUT\nVollgewinde Tellerkopf", d=8, length=300, point="4CUT")
    assert (screw.d, screw.length, screw.head, screw.thread, screw.point) == (8, 300, "countersunk", "full", "4CUT")


def test_lengths_that_have_been_through_feet_give_the_very_same_product():
    feet = 304.8
    noisy = identify(
        "Screw",
        assessment="eta 12/0114",
        d=0.026246719 * feet,
        length=0.524934383 * feet,
        head="Countersunk",
        head_diameter=0.04954068 * feet,
        thread="partial",
        thread_length=0.262467192 * feet,
        steel="carbon",
        point="4cut",
    )
    assert noisy is identify("SPAX 8x160 Senkkopf Teilgewinde 4CUT")


def test_what_is_left_open_takes_the_weakest_and_says_so():
    screw = identify("SPAX 8x200")
    assert (screw.head, screw.thread, screw.thread_length, screw.point) == ("countersunk", "partial", 80, "plain")
    assert [sentence.split(" is not stated")[0] for sentence in screw.assumed] == [
        "The thread",
        "The head",
        "The point",
    ]
    assert identify("SPAX 8x300 Vollgewinde").f_head_k == 0


def test_a_wuerth_screw_takes_the_shortest_thread_and_the_smallest_head_unless_told():
    assert identify("Würth WÜTOX 6x120/70").thread_length == 70
    screw = identify("WUEPOFAST II TX 10x200 Senkkopf")
    assert (screw.rules.id, screw.thread_length, screw.head_diameter, screw.shank) == ("ETA-23/0361", 40, 17.5, None)
    assert len(screw.assumed) == 2


@pytest.mark.parametrize(("size", "thread"), [("4x50", 30), ("4.5x35", 21), ("5x90", 47), ("6x140", 64)])
def test_an_swg_hox_takes_the_thread_of_annex_1(size, thread):
    assert identify(f"SWG HOX {size}").thread_length == thread


@pytest.mark.parametrize(
    ("text", "f_head_k"),
    [
        ("SPAX 12x300 countersunk partial", 11.0 - 0.2 * (22.6 - 16)),
        ("SPAX 12x300 countersunk full", 11.0 - 0.2 * (18.6 - 16)),
        ("SPAX 6x120 washer head", 29 - 13.6),
        ("SPAX 10x200 washer head", 16.0 - 0.5 * (25 - 16)),
        ("SPAX 12x300 loose washer", 16.0 - 0.5 * (32 - 16)),
        ("SPAX 8x300/80/60 countersunk", 29 - 15.1),
        ("SWG HOX 4.5x60", 17.6),
        ("SWG Vollgewindeschraube 8x200 Senkkopf", 12.4),
        ("SWG Vollgewindeschraube 8x200 Zylinderkopf", 0),
    ],
)
def test_the_head_parameter_follows_the_assessment(text, f_head_k):
    assert identify(text).f_head_k == pytest.approx(f_head_k)


def test_spax_yield_moments_follow_the_formula_of_3_9():
    for series in CATALOGUE.files[0].series[:2]:
        strength = {"carbon": 600, "stainless": 400}[series.steels[0]]
        for size in series.sizes:
            assert size.M_y_Rk == pytest.approx(0.15 * strength * size.d**2.6, abs=0.05)


def test_a_second_thread_counts_only_for_its_stated_length():
    assert identify("SPAX 8x300/80/60 Senkkopf").head_thread_length == 60
    unstated = identify("SPAX 8x300 Senkkopf Unterkopfgewinde CUT")
    assert unstated.head_thread_length == 0
    assert any("under the head" in sentence for sentence in unstated.assumed)


def test_a_screw_sold_as_fully_threaded_counts_as_partial_where_its_thread_stops_short():
    screw = identify("SPAX 4x80 Senkkopf Vollgewinde 4CUT")
    assert (screw.thread, screw.thread_length) == ("partial", 50)


def test_a_threaded_rod_has_its_own_values():
    rod = identify("SPAX Gewindestange 16x2200")
    assert (rod.thread, rod.core, rod.M_y_Rk, rod.f_tens_k, rod.f_ax_k, rod.f_y_k) == ("full", 12, 140e3, 63e3, 10, 500)


def test_a_size_that_is_not_stocked_works_within_the_assessment():
    screw = identify("SPAX 8x175/72 countersunk partial 4CUT")
    assert (screw.length, screw.thread_length, screw.in_stock, screw.assumed) == (175, 72, False, ())


@pytest.mark.parametrize(
    ("text", "stated", "reason"),
    [
        ("Acme Turbo 8x160", {}, "No screw of the catalogue is named"),
        ("Würth ASSY 8x200", {}, "covers only Würth WÜTOX"),
        ("Wuerth WÜPOFAST 6x100", {}, "covers only"),
        ("ASSY 8x200 ETA-23/0361", {}, "does not cover a screw named 'assy'"),
        ("SWG 6x100", {}, "covers only SWG HOX"),
        ("SWG ASSY plus Vollgewindeschraube 8x200", {}, "does not cover"),
        ("HECO-TOPIX 8x200\nin place of SPAX", {}, "does not cover"),
        ("SPAX-RA 7x100", {}, "does not cover"),
        ("SPAX 8x200 ETA-11/0190", {}, "not ETA-11/0190"),
        ("SPAX 8x200 ETA-23/0361", {}, "state Assessment"),
        ("SPAX or WÜTOX 8x200", {}, "fits ETA-12/0114 and ETA-23/0361"),
        ("SPAX Senkkopf", {}, "size is not known"),
        ("SPAX 9x200", {}, "not 9 mm"),
        ("SPAX 8x1100", {}, "not 1100 mm"),
        ("SPAX 2.5x30 A2", {}, "not 2.5 mm"),
        ("SPAX 8x200 Senkkopf Tellerkopf", {}, "both countersunk and washer"),
        ("SPAX 8x200 Zylinderkopf Teilgewinde", {}, "not cylinder"),
        ("SPAX 8x200 Senkkopf", {"head_diameter": 25}, "not countersunk 25"),
        ("SPAX 8x200 Teilgewinde", {"thread_length": 120}, "32 to 80 mm of thread"),
        ("SPAX 8x200 Teilgewinde", {"thread_length": 20}, "32 to 80 mm of thread"),
        ("SPAX 8x200 Vollgewinde", {"thread_length": 80}, "not 80 mm"),
        ("SPAX 8x200", {"steel": "brass"}, "not brass"),
        ("SPAX 8x200", {"d": math.nan}, "cannot be right"),
        ("SPAX 8x200", {"length": -200}, "cannot be right"),
        ("WÜTOX 12x200", {}, "not 12 mm"),
        ("WÜTOX 8x200 Vollgewinde", {}, "not a full one"),
        ("WÜTOX 8x200 A2", {}, "not stainless"),
        ("WÜTOX 8x200 4CUT", {}, "not 4CUT"),
        ("SWG HOX 8x200", {}, "not 8 mm"),
        ("Screw 8x200", {"assessment": "ETA-18/0031", "thread": "partial"}, "not a partial one"),
    ],
)
def test_a_screw_outside_the_assessments_is_unknown_with_the_reason(text, stated, reason):
    answer = identify(text, **stated)
    assert isinstance(answer, Unknown)
    assert reason in answer.reason


def test_every_stock_screw_is_found_again_by_its_name():
    for screw in CATALOGUE.stock():
        assert screw.in_stock
        assert identify(screw.name) is screw


@pytest.mark.parametrize(
    ("words", "lengths"),
    [
        ("spax 8 zylinderkopf", [200, 220, 240, 260, 280, 300, 350, 400, 450]),
        (["12", "full"], [200, 240, 280, 300, 350, 400, 450, 500, 550, 600]),
        ("10x200 washer head", [200]),
        ("ETA-18/0031 4,5", [30, 35, 40, 45, 50, 60, 70, 80]),
        ("A2 5 CUT", [60, 70, 80]),
        ("acme", []),
    ],
)
def test_a_search_lists_the_stock_of_the_documents(words, lengths):
    assert [screw.length for screw in CATALOGUE.search(words)] == lengths


def test_no_statement_raises_or_gives_an_impossible_screw():
    chance = random.Random(5)
    makers = ["SPAX", "SPAX", "WÜTOX", "SWG HOX", "SWG Vollgewindeschraube", "ETA-12/0114", "", "\0"]
    words = [
        "Senkkopf",
        "washer",
        "pan",
        "cylinder",
        "hex",
        "VG",
        "partial",
        "Unterkopfgewinde",
        "A2",
        "CUT",
        "4CUT",
        "d_h",
        "1/0",
        "¼",
        '"',
        "x",
        "/",
        "#",
        "Ø",
        "0",
        "²",
    ]
    odd = [None] * 40 + [0, -1, 8, 15.1, 40, 80, 200, math.nan, math.inf, 1e300]
    found = 0
    for _ in range(3000):
        lengths = [chance.choice([20, 45, 80, 133, 200, 450, 2000]), *chance.sample([24, 40, 60, 80, 200], 2)]
        written = "/".join(map(str, lengths[: chance.choice([1, 1, 2, 3])]))
        size = f"{chance.choice([2.5, 4, 5, 6, 8, 10, 12, 16])}x{written}"
        parts = [chance.choice(makers), size, *chance.sample(words, chance.randrange(4))]
        chance.shuffle(parts)
        stated = {key: chance.choice(odd) for key in ("d", "length", "head_diameter", "thread_length")}
        text = chance.choice([" ", " ", "\n", ""]).join(parts)
        CATALOGUE.search(text)
        screw = identify(text, **stated)
        if isinstance(screw, Product):
            found += 1
            assert 0 < screw.thread_length <= screw.length - screw.head_thread_length
            assert screw.thread == "partial" or screw.thread_length == screw.length
            again = identify(screw.name)
            values = ("d", "length", "head", "head_diameter", "thread", "thread_length", "point", "steel", "f_head_k")
            assert [getattr(again, key) for key in values] == [getattr(screw, key) for key in values]
        else:
            assert screw.reason.endswith(".")
    assert found > 150
