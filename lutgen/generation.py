"""Black and extra-ink generation: which of the many mixtures that match a colour to prefer.

The leanest mixture for a colour has the most black and the least of everything else. Its
colourfulness says how little room is left for a grey of process inks, and so how close to the
leanest mixture the preferred one has to be if no gamut is to be lost.
"""

import numpy as np

from lutgen.arrays import Array, smoothstep
from lutgen.forward import ForwardTable
from lutgen.gamut import Gamut
from lutgen.matching import Penalty, match, pull_toward
from lutgen.spaces import chroma, hue, hue_gap, visual_metric


def upper_bounds(gamut: Gamut, colours: Array) -> Array:
    """Each ink's limit `(m, inks)` at printable `colours`.

    An extra ink is kept out of greys, and to the hues between the process inks on either side.
    """
    inking = gamut.inking
    upper = np.tile(inking.upper, (len(colours), 1))
    hues = ink_hues(gamut.table)
    for ink in inking.extra:
        offsets = hue_gap(hues[inking.process], hues[ink])
        before = offsets[offsets < 0].max(initial=-2.0)
        after = offsets[offsets >= 0].min(initial=2.0)
        turn = hue_gap(hue(colours), hues[ink])
        window = smoothstep(turn, before - 0.9, before + 0.2)
        window *= smoothstep(-turn, -after - 0.9, -after + 0.2)
        upper[:, ink] *= window * np.clip((chroma(colours) - 5) / 20, 0, 1)
    return upper


def ink_hues(table: ForwardTable) -> Array:
    """The hue of a strong tint of each ink."""
    return hue(table(0.7 * np.eye(table.inks)))


def preferred_inks(gamut: Gamut, start: Array, drift: ForwardTable | None) -> Array:
    """The preferred mixtures for the colours of the mixtures `start` `(m, inks)`.

    With `drift`, a table of colour changes under other lamps, those that change least.
    """
    inking, table = gamut.inking, gamut.table
    if not inking.steered:
        return start
    colours = table(start)
    upper = upper_bounds(gamut, colours)

    def best(first: Array, penalty: Penalty) -> Array:
        metric = visual_metric(colours)
        return match(
            table,
            colours,
            metric,
            first,
            upper=upper,
            total=inking.total,
            penalty=penalty,
            iterations=15,
        )

    lean = best(start, _thrift(gamut))
    wanted = _by_rule(gamut, colours, lean)
    strength = np.where(np.isin(np.arange(table.inks), inking.steered), 1.5, 0.02)
    ruled = best(lean, pull_toward(wanted, strength))
    return ruled if drift is None else best(ruled, _constancy(drift, pull_toward(ruled, 0.2)))


def _by_rule(gamut: Gamut, colours: Array, lean: Array) -> Array:
    """`lean` with its black and extra inks cut back to what the settings ask for."""
    inking = gamut.inking
    extra, process = list(inking.extra), inking.process
    tint = lean.copy()
    tint[:, process] -= lean[:, process].min(axis=1, keepdims=True)
    if inking.black is not None:
        tint[:, inking.black] = 0
    colourful = tint.max(axis=1)
    wanted = lean.copy()
    wanted[:, extra] *= smoothstep(colourful, 0.3, 1.0)[:, None]
    if inking.black is None:
        return wanted

    top, bottom = gamut.table(tint)[:, 0], gamut.black[0]
    darkness = np.clip((top - colours[:, 0]) / np.maximum(top - bottom, 1), 1e-6, 1)
    run = np.clip((darkness - inking.black_start) / max(1 - inking.black_start, 1e-6), 0, 1)
    heaviest = lean[:, inking.black]
    exponent = np.interp(inking.gcr, [0, 0.5, 1], [5, 2, 1.2])
    curve = inking.most[inking.black] * run**exponent
    heavy = max(2 * inking.gcr - 1, 0)
    black = (1 - heavy) * curve + heavy * heaviest * run / darkness
    # An extra ink's opposite must be gone before the extra ink starts.
    crowded = smoothstep(colourful, *((0.05, 0.6) if extra else (0.2, 1.0)))
    # Even there, black holds back at first: a few dots of it look like dirt in a sky.
    crowded *= smoothstep(darkness, 0, 2 * inking.black_start + 1e-6)
    wanted[:, inking.black] = black + crowded * (heaviest - black)
    return wanted


def _thrift(gamut: Gamut) -> Penalty:
    """A penalty that grows with the sum of all inks but black."""
    price = np.where(np.arange(gamut.table.inks) == gamut.inking.black, 0, 0.4)

    def penalty(ink: Array, rows: Array) -> tuple[Array, Array]:
        slopes = np.broadcast_to(price[:, None, None], (len(price), 1, len(rows)))
        return (price @ ink + 0.4)[None], slopes

    return penalty


def _constancy(drift: ForwardTable, tie_break: Penalty) -> Penalty:
    """A penalty on colour change under other lamps, too weak to bend the match itself."""

    def penalty(ink: Array, rows: Array) -> tuple[Array, Array]:
        change, slopes = drift.with_slopes(ink)
        more, more_slopes = tie_break(ink, rows)
        return np.r_[0.15 * change, more], np.concatenate([0.15 * slopes, more_slopes], axis=1)

    return penalty
