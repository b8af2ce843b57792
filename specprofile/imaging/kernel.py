"""The stages of a colour transform, made quick enough for whole images.

Colour engines get their speed by resampling the whole transform to one coarse grid. That costs up
to 2 dE00 near the gamut's edge, bands linear shadows and can break an ink limit. Here every pixel
goes through the profiles' own grids instead, in single precision. Only curves are tabulated, finely
enough that the nearest entry will do.

Between steps, values are `(channels, pixels)`. Blocks of pixels should be small enough to stay in
the processor's cache.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import cycle

import numpy as np

from specprofile.cmm.stages import Clut, Curves, LabToXyz, Matrix, Stage, XyzToLab, run
from specprofile.colorimetry import D50
from specprofile.icc import IDENTITY
from specprofile.types import Array

Step = Callable[[Array], Array]

_FLOAT = np.dtype(np.float32)
_FINE = 65535
_GRID_INPUT = 16384  # Even, so that the neutral axis of Lab has an entry of its own.
_AXIS_LEVELS = 2**17
_KNEE = 6 / 29
_SLOPE = 1 / (3 * _KNEE**2)
_TO_LAB = Matrix.of([[0, 116, 0], [500, -500, 0], [0, 200, -200]], [-16, 0, 0])
_FROM_LAB = Matrix.of(np.linalg.inv(_TO_LAB.matrix), 16 / 116)


class Kernel:
    """Applies `stages` to `(pixels, channels)` of integers, whose full scale stands for 1.

    An integer `target` type is scaled likewise. With float32, results keep the stages' units.
    """

    def __init__(
        self, stages: Sequence[Stage], channels: int, source: np.dtype, target: np.dtype
    ) -> None:
        self._target = target
        self._outputs = run(stages, np.zeros(channels)).shape[-1]
        # Integers come in and go out through tables.
        last = [Curves([IDENTITY] * self._outputs)] if target.kind == "u" else []
        parts = _gather([Curves([IDENTITY] * channels), *stages, *last])
        self._steps = [
            _compile(
                part,
                source if part is parts[0] else _FLOAT,
                target if part is parts[-1] else _FLOAT,
            )
            for part in parts
        ]

    def __call__(self, pixels: Array) -> Array:
        values = pixels.T
        for step in self._steps:
            values = step(values)
        if values.T.flags.c_contiguous:
            return values.T
        result = np.empty((len(pixels), self._outputs), self._target)
        for channel, plane in enumerate(values):  # Far quicker than NumPy's own transposition.
            result[:, channel] = plane
        return result


@dataclass
class _Chain:
    """Curves, then perhaps a grid and more curves, which run as one step."""

    channels: int
    before: list[Curves] = field(default_factory=list)
    grid: Clut | None = None
    after: list[Curves] = field(default_factory=list)


def _gather(stages: Sequence[Stage]) -> list[Step | _Chain]:
    """The same transform with runs of matrices multiplied out and runs of tables chained."""
    parts: list[Step | _Chain] = []
    for stage in _without_lab(stages):
        last = parts[-1] if parts else None
        if isinstance(stage, Matrix) and isinstance(last, Matrix):
            parts[-1] = Matrix(stage.matrix @ last.matrix, stage(last.offset))
        elif isinstance(stage, Curves) and isinstance(last, _Chain):
            (last.after if last.grid else last.before).append(stage)
        elif isinstance(stage, Curves):
            parts.append(_Chain(len(stage.curves), [stage]))
        elif isinstance(stage, Clut) and isinstance(last, _Chain) and not last.grid:
            last.grid = stage
        elif isinstance(stage, Clut):
            parts.append(_Chain(stage.table.ndim - 1, grid=stage))
        else:
            parts.append(stage)
    return parts


def _without_lab(stages: Sequence[Stage]) -> Iterator[Step]:
    for stage in stages:
        if isinstance(stage, XyzToLab):
            yield from (Matrix.of(1 / D50), _LabRoot(), _TO_LAB)
        elif isinstance(stage, LabToXyz):
            yield from (_FROM_LAB, _lab_cube, Matrix.of(D50))
        else:
            yield stage


def _compile(part: Step | _Chain, source: np.dtype, target: np.dtype) -> Step:
    if isinstance(part, Matrix):
        return _Affine(part)
    if not isinstance(part, _Chain):
        return part
    if part.grid:
        return _Grid(part, part.grid, source, target)
    return _Lookup(part, source, _FINE, lambda values: _encode(values, target))


class _Affine:
    def __init__(self, stage: Matrix) -> None:
        self._matrix = stage.matrix.astype(_FLOAT)
        self._offset = stage.offset.astype(_FLOAT)[:, None]

    def __call__(self, values: Array) -> Array:
        result = self._matrix @ values
        result += self._offset
        return result


class _LabRoot:
    """CIELAB's cube root for ratios up to 4. A table is ten times quicker than `np.cbrt`."""

    def __init__(self) -> None:
        ratio = np.linspace(0, 2, 65537) ** 2
        root = np.where(ratio > _KNEE**3, np.cbrt(ratio), _SLOPE * ratio + 4 / 29)
        self._table = root.astype(_FLOAT)

    def __call__(self, ratios: Array) -> Array:
        root = _fetch(self._table, _nearest(np.sqrt(ratios.clip(0, 4)), 32768))
        if ratios.min() < 0:
            root += _SLOPE * ratios.clip(-np.inf, 0)
        return root


def _lab_cube(roots: Array) -> Array:
    upper = roots.clip(_KNEE, np.inf)
    return upper * upper * upper + (roots - upper) * (1 / _SLOPE)


class _Lookup:
    """A chain's first curves, as tables of `steps` or of every integer of the `source` type.

    `encode` turns the curves' values, `(channels, entries)`, into what the tables hold.
    """

    def __init__(self, chain: _Chain, source: np.dtype, steps: int, encode: Step) -> None:
        self._steps, self._warped = steps, False
        ramp = np.linspace(0, 1, 1 + (np.iinfo(source).max if source.kind == "u" else steps))
        values = _tabulate(chain.before, chain.channels, ramp)
        jump = np.abs(np.diff(values)).max()
        if source.kind == "f" and jump * steps > 4:
            # Curves that encode linear light are steep at zero, so the entries crowd there.
            crowded = _tabulate(chain.before, chain.channels, ramp**2)
            if np.abs(np.diff(crowded)).max() < jump:
                values, self._warped = crowded, True
        tables = encode(values)
        self._tables = tables[:1] if (tables == tables[0]).all() else tables

    def __call__(self, values: Array) -> Array:
        if values.dtype.kind == "f":
            unit = values.clip(0, 1)
            values = _nearest(np.sqrt(unit) if self._warped else unit, self._steps)
        if len(self._tables) == 1 and values.T.flags.c_contiguous:
            return _fetch(self._tables[0], values.T).T
        result = np.empty(values.shape, self._tables.dtype)
        for table, entries, out in zip(cycle(self._tables), values, result):
            _fetch(table, entries, out)
        return result


class _Grid:
    """Interpolates as `cmm.stages.Clut` does, with all the outputs of a node fetched at once."""

    def __init__(self, chain: _Chain, grid: Clut, source: np.dtype, target: np.dtype) -> None:
        *shape, self._outputs = grid.table.shape
        self._strides = np.cumprod([1, *shape[:0:-1]])[::-1]
        self._linear_axes = len(shape) - 3 * grid.tetrahedral
        width = 1 << (self._outputs - 1).bit_length()  # NumPy copies these sizes fastest.

        # Positions stop just short of the last node, which has no cell beyond it.
        cells = np.array(shape, _FLOAT)[:, None] - 1
        self._positions = _Lookup(
            chain,
            source,
            _GRID_INPUT,
            lambda values: (values * cells).astype(_FLOAT).clip(0, np.nextafter(cells, 0)),
        )
        # Single precision counts exactly up to 2**24.
        self._cell_steps = self._strides.astype("f4" if grid.table.size < 2**24 else "f8")
        # Fetching a row of equal weights is quicker than broadcasting one weight along the row.
        self._levels = _AXIS_LEVELS // int(cells.min())
        ramp = np.linspace(0, 1, self._levels + 1, dtype=_FLOAT)
        self._weights = ramp[:, None].repeat(width, axis=1)

        nodes = grid.table.reshape(-1, self._outputs)
        ramp = np.linspace(0, 1, _FINE + 1)
        ends = _tabulate(chain.after, self._outputs, ramp)
        self._ends, self._target = None, target
        if not np.allclose(ends, ramp, rtol=0, atol=1e-5):
            # The last curves lie end to end in one table, and the nodes point into it.
            self._ends = _encode(ends, target).ravel()
            nodes = nodes * _FINE + (0.5 + len(ramp) * np.arange(self._outputs))
        elif target.kind == "u":
            nodes = nodes * np.iinfo(target).max + 0.5
        self._nodes = np.zeros((len(nodes), width), _FLOAT)
        self._nodes[:, : self._outputs] = nodes

    def __call__(self, values: Array) -> Array:
        positions = np.ascontiguousarray(self._positions(values))
        cells = np.floor(positions)
        base = (self._cell_steps @ cells).astype(np.intp)
        positions -= cells
        levels = _nearest(positions, self._levels)
        weights = [_fetch(self._weights, level) for level in levels[: self._linear_axes]]
        simplex = self._simplex(base, levels[-3:]) if len(weights) < len(levels) else []
        result = self._blend(weights, base, simplex, 0, 0)
        if self._ends is not None:
            result = _fetch(self._ends, result.astype(np.int32))
        return result.astype(self._target, copy=False)[:, : self._outputs].T

    def _simplex(self, base: Array, levels: Array) -> list[tuple[Array, Array]]:
        """The way from `base` to its tetrahedron's far corner: each node and step's weight."""
        x, y, z = levels
        strides = self._strides[-3:]
        order = (x >= y).view(np.uint8) + 2 * (y >= z).view(np.uint8) + 4 * (x >= z).view(np.uint8)
        order = order.astype(np.intp)
        first, last = strides[[2, 2, 1, 0, 0, 0, 1, 0]], strides[[0, 1, 0, 2, 2, 1, 2, 2]]
        most, least = levels.max(axis=0), levels.min(axis=0)
        far = base + strides.sum()
        nodes = base + _fetch(first, order), far - _fetch(last, order), far
        weights = (
            _fetch(self._weights, level) for level in (most, x + y + z - most - least, least)
        )
        return list(zip(nodes, weights, strict=True))

    def _blend(
        self,
        weights: list[Array],
        base: Array,
        simplex: list[tuple[Array, Array]],
        axis: int,
        offset: int,
    ) -> Array:
        """The values interpolated from `axis` on, at the corner `offset` of the axes before it."""
        if axis < len(weights):
            low = self._blend(weights, base, simplex, axis + 1, offset)
            rise = self._blend(weights, base, simplex, axis + 1, offset + self._strides[axis])
            rise -= low
            rise *= weights[axis]
            low += rise
            return low
        nodes = self._nodes[offset:]
        result = previous = _fetch(nodes, base)
        for index, weight in simplex:
            node = _fetch(nodes, index)
            rise = node - previous
            rise *= weight
            result += rise
            previous = node
        return result


def _tabulate(curves: Sequence[Curves], channels: int, ramp: Array) -> Array:
    return np.ascontiguousarray(run(curves, ramp[:, None].repeat(channels, axis=1)).T)


def _encode(values: Array, target: np.dtype) -> Array:
    if target.kind == "u":
        values = np.rint(values.clip(0, 1) * np.iinfo(target).max)
    return values.astype(target)


def _nearest(values: Array, scale: int) -> Array:
    """The whole numbers nearest to `values * scale`; `values` is overwritten."""
    values *= scale
    values += 0.5
    return values.astype(np.int32)


def _fetch(table: Array, entries: Array, out: Array | None = None) -> Array:
    # Every entry is in range, and "wrap" is the mode that costs least to make sure of it.
    return table.take(entries, axis=0, out=out, mode="wrap")
