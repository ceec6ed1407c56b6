"""How a continuum fails, from the way in which it deforms while it loses its strength.

By virtual work, the stresses σ of the peak load P and the strains Δε that follow it give
P·Δδ = ∫σ:Δε dV. The normal components of that integral, with the bars, are the flexural part of
the displacement Δδ, and the shear components its shear part. The greatest part names the mode.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...jit import Array
from ..block import Block, Cells
from ..mesh.mesh import place
from ..model import Model
from ..results.cracks import cell_means, crack_widths, greatest_principal
from .ductility import HELD, MATURE
from .incremental import Step

_FLEXURE, _SHEAR, _BOND, _SLIDING, _BEARING = range(5)
_FAMILIES = ("flexure", "shear", "sliding", "sliding", "shear")
_FALLING = 0.95  # of the peak, below which what follows the peak shows the mode to come
_STRUT = 1 / 3  # of fc: what is left of a strut once the cracks beside it open by over 1 %
_GRAVEST_FIRST = {"fracture": "bar fracture", "buckling": "bar buckling", "crushing": "crushing"}


@dataclass(frozen=True)
class Verdict:
    """`share` is the continuum's part of the displacement from which the mode was read."""

    mode: str
    place: str | None = None
    failed: bool = False
    share: float = 0.0


@dataclass(frozen=True)
class _Moment:
    """What is kept of a step: for each block, its strains and its stresses."""

    step: Step
    u: Array
    strain: list[Array]
    stress: list[Array]
    yielded: bool  # any main bar, by then
    crack_width: float


class Mechanism:
    """Looks at the steps that go about as far as any before them, and judges only a few.

    `in_joint` tells which points lie in a beam-column joint. Normal stress along the axis `across`
    a beam is no flexure, but the bearing of its plates.
    """

    def __init__(
        self, model: Model, in_joint: Callable[[Array], Array] | None, across: int | None
    ) -> None:
        self._model, self._in_joint, self._across = model, in_joint, across
        continuum = any(isinstance(block.outline, Cells) for block in model.blocks)
        self.blocks = [block for block in model.blocks if continuum and _belongs(block)]
        self._cells = np.array([isinstance(b.outline, Cells) for b in self.blocks]).repeat(
            [len(block) for block in self.blocks]
        )
        self._start: _Moment | None = None
        self._peaks: dict[float, list[_Moment]] = {}  # the last two each way
        self._farthest = {1.0: 0.0, -1.0: 0.0}
        self._lost: tuple[float, Verdict] | None = None  # which way, and how
        self._first_loss: tuple[float, Verdict] | None = None  # in a cycle: of which peak, and how
        self._yielded = False
        self._widest = self._displacement = 0.0

    def look(self, step: Step) -> None:
        if not self.blocks:
            return
        if self._start is None:
            self._start = self._last = self._keep(step)
            return
        way = 1.0 if step.displacement >= 0 else -1.0
        before, self._displacement = self._displacement, step.displacement
        if way * step.displacement < max(0.95 * self._farthest[way], way * before):
            # It has turned back without its strength. In an earthquake a higher mode may do that.
            if self._lost and self._first_loss is None and step.time is None:
                self._first_loss = abs(self._peaks[self._lost[0]][-1].step.load), self._lost[1]
            return
        self._farthest[way] = max(self._farthest[way], way * step.displacement)
        now = self._keep(step)
        peaks = self._peaks.setdefault(way, [self._start])
        if way * step.load > way * peaks[-1].step.load:
            peaks[:] = peaks[-1], now
            if self._first_loss and self._first_loss[0] < MATURE * abs(step.load):
                self._first_loss = None
        if abs(step.displacement) >= 0.999 * max(self._farthest.values()):
            self._last = now
        if way * step.load >= HELD * way * peaks[-1].step.load:
            if self._lost and self._lost[0] == way:
                self._lost = None  # it was a crack, or a loop on its way
        elif self._lost is None:
            self._lost = way, self._judge(peaks[-1], peaks[-1], now, True)

    def _keep(self, step: Step) -> _Moment:
        self._yielded = self._yielded or any(map(_main_bars_yield, self.blocks))
        widths = (crack_widths(block) for block in self.blocks)
        width = max((float(w.max()) for w in widths if w is not None), default=0.0)
        self._widest = max(self._widest, width)
        strain = [block.points.strain.copy() for block in self.blocks]
        stress = [block.stress.copy() for block in self.blocks]
        return _Moment(step, step.state.u.copy(), strain, stress, self._yielded, width)

    def cracks(self) -> dict[str, float]:
        """For the summary, where there is concrete."""
        if self._start is None or all(crack_widths(block) is None for block in self.blocks):
            return {}
        peaks = (peaks[-1] for peaks in self._peaks.values())
        peak = max(peaks, key=lambda moment: abs(moment.step.load), default=self._start)
        return {"max_crack_width": self._widest, "crack_width_at_peak": peak.crack_width}

    def verdict(self, failed: bool) -> Verdict | None:
        """At the end of a run, which may have `failed` by other signs. None without a continuum."""
        if self._start is None:
            return None
        if failed and (loss := self._first_loss or self._lost):
            return loss[1]
        last = self._last
        peaks = self._peaks.get(1.0 if last.step.displacement >= 0 else -1.0, [self._start])
        peak = peaks[-1]
        if peak is not last and (failed or abs(last.step.load) < _FALLING * abs(peak.step.load)):
            return self._judge(peak, peak, last, failed or self._reached("crushing"))
        return self._judge(peak, peaks[0] if failed else self._start, last, failed)

    def _work(self, peak: _Moment, first: _Moment, last: _Moment) -> Array:
        """[kind, element] of the stresses that the growing loads have added by the peak."""
        assert self._start is not None
        works = []
        for n, block in enumerate(self.blocks):
            stress, strain = (
                peak.stress[n] - self._start.stress[n],
                last.strain[n] - first.strain[n],
            )
            work = np.einsum("ep,epc->ce", block.elements.weights, stress * strain)
            works.append(np.eye(len(_FAMILIES))[:, _kinds(block, self._across)] @ work)
        return np.hstack(works)

    def _judge(self, peak: _Moment, first: _Moment, last: _Moment, failed: bool) -> Verdict:
        """From the deformation between `first` and `last`."""
        assert self._start is not None
        work = self._work(peak, first, last)
        if first is peak and abs(last.step.displacement) < abs(peak.step.displacement):
            # Short of the peak's displacement every kind is less, so ask whose share has grown.
            short = 1 - last.step.displacement / peak.step.displacement
            work += short * self._work(peak, self._start, peak)
        # A kind that the model lacks does no work, which is the most where all others give it back.
        kind = int(np.argmax(np.where(work.any(axis=1), work.sum(axis=1), -np.inf)))
        loads = peak.step.state.loads - self._start.step.state.loads
        whole = float(np.sum(loads * (last.u - first.u)))
        share = work.sum() / whole if whole > 0 else 1.0
        where = self._place(work[kind] * (self._cells if kind == _FLEXURE else 1))
        if self._in_joint is not None:
            inside = self._in_joint(np.vstack([self._model.centres(b) for b in self.blocks]))
            if work[:, inside].sum() > work[:, ~inside].sum():
                kind = _BOND if work[_BOND].sum() > work[_SHEAR, inside].sum() else _SHEAR
                how = "bond slip" if kind == _BOND else "shear"
                how += " after yield" * peak.yielded
                if not failed:
                    return Verdict("joint: not reached")
                return Verdict(f"joint: {how}", self._place(work[kind] * inside), True, share)
        if kind == _SLIDING and self._reached("sliding"):
            return Verdict("sliding", where, failed, share)
        bent = np.argmax(self._work(peak, self._start, peak).sum(axis=1)) == _FLEXURE
        if not failed:
            if bent and self._yielded:
                return Verdict("flexure: yielding", where, False, share)
            return Verdict(f"{_FAMILIES[kind]}: not reached")
        if kind == _FLEXURE:
            signs = (words for name, words in _GRAVEST_FIRST.items() if self._reached(name))
            mode = f"flexure: {next(signs, 'yielding' if self._yielded else 'cracking')}"
        elif kind == _SHEAR:
            crushed = self._strut_stress(peak, work[_SHEAR]) > _STRUT
            mode = "flexure-shear" if bent and peak.yielded else "shear"
            mode += ": web crushing" if crushed else ": diagonal tension"
        else:
            mode = {_BOND: "sliding: bond slip", _SLIDING: "sliding", _BEARING: "shear: bearing"}[
                kind
            ]
        return Verdict(mode, where, True, share)

    def _reached(self, indicator: str) -> bool:
        demands = (block.demand(indicator) for block in self.blocks)
        return any(demand is not None and demand.max() >= 1 for demand in demands)

    def _strut_stress(self, peak: _Moment, work: Array) -> float:
        """The principal compression over fc at the peak, in the cells that then did the work."""
        ratios = []
        for block, stress in zip(self.blocks, peak.stress, strict=True):
            parameters = block.points.law.parameters
            if isinstance(block.outline, Cells) and "fc" in (parameters.dtype.names or ()):
                # Smeared steel adds to the normal stresses, but a strut at 45° is twice the shear.
                mean = cell_means(block, stress)
                shear = np.abs(mean[:, block.outline.shape.dimension :]).max(axis=1)
                ratios.append(np.maximum(greatest_principal(-mean), 2 * shear) / parameters["fc"])
            else:
                ratios.append(np.zeros(len(block)))
        weights = np.maximum(work, 0)
        return float(np.concatenate(ratios) @ weights / (weights.sum() or 1))

    def _place(self, work: Array) -> str:
        """The element that does most of this work."""
        element = int(np.argmax(work))
        for block in self.blocks:
            if element < len(block):
                break
            element -= len(block)
        return f"{block.part(element)} at {place(self._model.centres(block)[element])}"


def _belongs(block: Block) -> bool:
    """Whether a block is a continuum, or bars, bond or a construction joint in one."""
    outline = block.outline
    if isinstance(outline, Cells) or "sliding" in block.points.law.state:
        return True
    return outline.fields[0] in ("bar_stress", "bond_stress")


def _kinds(block: Block, across: int | None) -> list[int]:
    """The kind of work that each component of a block's stress does."""
    count = block.elements.components
    if isinstance(block.outline, Cells):
        normal = block.outline.shape.dimension
        kinds = [_BEARING if axis == across else _FLEXURE for axis in range(normal)]
        return kinds + [_SHEAR] * (count - normal)
    if "sliding" in block.points.law.state:
        return [_SLIDING, _FLEXURE]  # slip and opening
    return [_BOND if block.outline.fields[0] == "bond_stress" else _FLEXURE] * count


def _main_bars_yield(block: Block) -> bool:
    """Steel that has no role counts as main."""
    demand = block.demand("yielding")
    if demand is None or demand.max() < 1:
        return False
    main = [bars is None or bars.role in ("main", None) for bars in block.bar_sets]
    return bool((block.yielding_by_set()[main] >= 1).any())
