import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bimscrew import text
from bimscrew.errors import InputError

WORDS = "Größe: Sparren Süd, 8 m²\nchêne, pää\n"


@pytest.mark.parametrize(
    "data",
    [
        *(
            WORDS.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        codecs.BOM_UTF16_BE + WORDS.encode("utf-16-be"),
        WORDS.replace("\n", "\r\n").encode(),
        WORDS.replace("\n", "\r").encode() + b"\x1a",
    ],
)
def test_every_usual_encoding_gives_the_same_text(tmp_path, data):
    (tmp_path / "a.txt").write_bytes(data)
    assert text.read_text(tmp_path / "a.txt") == WORDS


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\nШпиль".encode("cp1251"), "line 2: the text's code page cannot be told; save the file as UTF-8"),
        ("a\nPłatew".encode("cp1250"), "line 2: the text's code page cannot be told"),
        ("a\n木材の梁".encode("cp932"), "line 2: the text's code page cannot be told"),
        ("Süd\n".encode() + "Süd".encode("cp1252"), "line 2: UTF-8 is mixed with another encoding"),
        ("a\nb".encode("utf-16")[:-1], "line 2: the text is not valid UTF-16"),
        (b"a line\nand a zero \0", "line 2: a zero byte"),
    ],
)
def test_text_that_would_be_garbled_is_refused_with_its_line(tmp_path, data, message):
    (tmp_path / "a.txt").write_bytes(data)
    with pytest.raises(InputError, match=f"a.txt {message}"):
        text.read_text(tmp_path / "a.txt")


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="absent: cannot read"):
        text.read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="a folder"):
        text.read_text(tmp_path)
    monkeypatch.setattr(text, "MOST_BYTES", 10)
    (tmp_path / "big").write_text("x" * 11)
    with pytest.raises(InputError, match="larger than the limit"):
        text.read_text(tmp_path / "big")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("friction = 0,25", "decimals with a point"),
        ("predrilled = True", "lower case"),
        ("national_annex = DE", "in quotes"),
        ("national_annex = \u201cDE\u201d", "straight quotes"),
        ("width = 140 mm", "without its unit"),
        ('catalogues = ["C:\\Users\\mine.toml"]', "paths with /"),
    ],
)
def test_broken_toml_is_named_with_its_line_and_likely_cause(tmp_path, line, hint):
    (tmp_path / "p.toml").write_text(f"service_class = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"p.toml line 2: .*{hint}"):
        text.read_toml(tmp_path / "p.toml")


@pytest.mark.parametrize(
    "line",
    ["a = " + "[" * 5000 + "]" * 5000, "a." * 100 + "a = 1", "a." * 100_000 + "a = 1", "a = [0x" + "f" * 5000 + "]"],
    ids=["lists", "tables", "long key", "integer"],
)
def test_toml_beyond_reason_is_refused(tmp_path, line):
    (tmp_path / "p.toml").write_text(line)
    with pytest.raises(InputError, match=r"nested too deeply|too large"):
        text.read_toml(tmp_path / "p.toml")


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF32_BE]), st.binary(max_size=40))
def test_any_bytes_give_clean_text_or_our_own_error(mark, data):
    try:
        decoded = text.decode(mark + data, "a.txt")
    except InputError as error:
        assert str(error).startswith("a.txt line ")
    else:
        assert not {"\r", "\0"} & set(decoded)
