import re

import pytest

from bimscrew.catalogue import names
from bimscrew.catalogue.data_files import read_data


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("SPAX 8,0 x 200 Senkkopf", (8, 200)),
        ("SPAX8X200", (8, 200)),
        ("Schroef 4.5x60 deeldraad", (4.5, 60)),
        ("Vis Ø6 \u00d7 120 mm", (6, 120)),
        ("8\u00a0mm\u00a0x\u00a0200\u00a0mm", (8, 200)),
        ("WÜTOX 6x120/70", (6, 120)),
        ("screw_10*300", (10, 300)),
        ("d=8 L=240", (8, 240)),
        ("Ø8-240", (8, 240)),
        ("4x SPAX 8x200", (8, 200)),
        ("4 x 10 x 200", (10, 200)),
        ("2x 8x200", (8, 200)),
        ("8x200x80", (8, 200)),
        ("Sparren 80x160, SPAX 6x140", (6, 140)),
        ("batten 24x60 with 5x70", (5, 70)),
        ("ETA-12/0114 8x200", (8, 200)),
        ("Screw 17\n6x100\n8x200", (6, 100)),
        ('1/4"x1 3/4"', (6.35, 44.45)),
        ('1/4" x 1-3/4"', (6.35, 44.45)),
        ("¼\u2033 x 1¾\u2033", (6.35, 44.45)),
        ('5/8x6" LAG SCREW', (15.875, 152.4)),
        ('3 PER LEG 1/4"x1 3/4" SDS SCREWS', (6.35, 44.45)),
        ("3/8 x 6 in", (9.525, 152.4)),
        ('0.25" x 3"', (6.35, 76.2)),
        ('#10 x 2 1/2"', (4.826, 63.5)),
    ],
)
def test_a_size_is_read_as_people_write_it(text, size):
    assert names.parse_size(text) == pytest.approx(size)


@pytest.mark.parametrize("text", ["", "Screw 12", "80x160", "2x4", "ETA-12/0114", "1/0 x 3", "180x2000", "0x100"])
def test_other_figures_are_no_size(text):
    assert names.parse_size(text) is None


@pytest.mark.parametrize("text", ["ETA-12/0114", "eta 12/0114", "ETA12-0114", "x_ETA_12_0114", "ETA \u2013 12 / 0114"])
def test_an_assessment_number_is_read_in_any_spelling(text):
    assert names.assessment_number(text) == "ETA-12/0114"


def test_every_word_of_the_data_file_is_folded_and_means_what_it_is_listed_under():
    words = read_data("words.toml")
    for aspect in names.ASPECTS:
        for value, phrases in words[aspect].items():
            for phrase in (re.sub(r"\*$", "", phrase) for phrase in phrases):
                assert names.fold(phrase) == phrase
                assert names.described(phrase) == {aspect: (value,)}
