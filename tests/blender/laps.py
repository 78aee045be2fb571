"""Boards screwed along beams, each lap well clear of the next."""

from types import SimpleNamespace

from tests.modelling import DOWN, SPAX_8, Model

LOADS = "member,support,case,duration,Fx,Fy,Fz\nBoard *,Beam *,ULS,medium,-3,0,0\n"


def lap(model, number, *, screwed=True, material="C24"):
    y = 3000 * number
    board = model.box(f"Board {number}", (-1500, y - 70, 0), (330, y + 70, 60), material=material)
    beam = model.box(f"Beam {number}", (-200, y - 70, -140), (2000, y + 70, 0))
    places = [(x, y + side, 60) for x in (0, 120) for side in (-25, 25)] if screwed else []
    return SimpleNamespace(
        board=board, beam=beam, screws=[model.screw(at, DOWN, d=8, length=160, **SPAX_8) for at in places]
    )


def laps(*arguments, **options):
    """Two that are screwed and pass under LOADS, and one that is bare."""
    model = Model(*arguments, **options)
    return model, [lap(model, 0), lap(model, 1), lap(model, 2, screwed=False)]
