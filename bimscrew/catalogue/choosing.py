"""Find the weakest screw of an assessment that fits a request."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bimscrew.catalogue.assessment import Assessment, Series, Size, Stock
from bimscrew.catalogue.product import Product
from bimscrew.catalogue.request import NoSuchScrew, Request

_D_TOLERANCE = 0.05
_HEAD_TOLERANCE = 0.05
"""The share by which the assessments let a head differ from its nominal diameter."""
_BARE_LENGTH = 2.5
"""In d: the most that a full thread leaves bare under the head (25 mm at d = 10 in ETA-12/0114 Annex A)."""
_HEAD_WORDS = {"countersunk": "countersunk", "loose_washer": "countersunk with loose washer", "none": "no head"}


def choose(assessment: Assessment, candidates: Sequence[Series], request: Request) -> Product:
    series, size = _size(assessment, candidates, request)
    return _Choice(assessment, series, size, request).product()


def _size(assessment: Assessment, candidates: Sequence[Series], request: Request) -> tuple[Series, Size]:
    of_steel = [series for series in candidates if request.steel in series.steels]
    if not of_steel:
        steels = _listed(steel for series in candidates for steel in series.steels)
        raise NoSuchScrew(f"{assessment.id} covers this screw in {steels} steel, not {request.steel}; check Steel.")
    sizes = [(series, size) for series in of_steel for size in series.sizes]
    fitting = [(series, size) for series, size in sizes if abs(size.d - request.d) <= _D_TOLERANCE]
    if not fitting:
        diameters = _listed(f"{size.d:g}" for _, size in sizes)
        raise NoSuchScrew(
            f"The catalogue holds {of_steel[0].name} of {assessment.id} in {request.steel} steel with d = {diameters} "
            f"mm, not {request.d:g} mm; check the diameter."
        )
    if request.thread:
        fitting = [(series, size) for series, size in fitting if size.lengths(request.thread)] or fitting
    if len(fitting) > 1:
        raise NoSuchScrew(f"The screw may be {_listed(series.name for series, _ in fitting)}; name the product.")
    return fitting[0]


@dataclass(frozen=True)
class _Choice:
    assessment: Assessment
    series: Series
    size: Size
    request: Request

    def product(self) -> Product:
        size, length = self.size, self.request.length
        assumed: list[str] = []
        thread = self._thread(assumed)
        head, head_diameter = self._head(thread, assumed)
        point = self._point(assumed)
        stock = [row for row in self._stock(thread) if (row.head, row.head_diameter) == (head, head_diameter)]
        stocked = [row.thread_lengths[length] for row in stock if row.point == point]
        usual = min(stocked or [row.thread_lengths[length] for row in stock], default=None)
        thread_length = self._thread_length(thread, usual, assumed)
        head_thread_length = self._head_thread_length(thread, thread_length, assumed)
        runs_to_head = thread == "full" and length - thread_length <= _BARE_LENGTH * size.d
        if runs_to_head:
            thread_length = length
        in_stock = bool(stocked) and (runs_to_head or thread_length in stocked)
        lengths = [length]
        if not runs_to_head and (not in_stock or thread == "full"):
            lengths += [thread_length, head_thread_length] if head_thread_length else [thread_length]
        return Product(
            rules=self.assessment.rules,
            name=self._name(lengths, head, head_diameter, thread, point, in_stock),
            d=size.d,
            length=length,
            head=head,
            head_diameter=head_diameter,
            thread="full" if runs_to_head else "partial",
            thread_length=thread_length,
            steel=self.request.steel,
            point=point,
            core=size.core,
            shank=size.shank,
            M_y_Rk=size.M_y_Rk,
            f_tens_k=size.f_tens_k,
            f_ax_k=size.f_ax_k,
            f_head_k=self._f_head_k(thread, head, head_diameter),
            f_y_k=self.series.f_y_k,
            free_length_core=size.free_length_core,
            free_length_max=size.free_length_max,
            head_thread_length=head_thread_length,
            in_stock=in_stock,
            assumed=tuple(assumed),
        )

    def _thread(self, assumed: list[str]) -> str:
        size, request = self.size, self.request
        made = [thread for thread in ("partial", "full") if size.lengths(thread)]
        if size.length and self.series.second_thread:
            made.append("double")
        asked = request.thread or ("double" if request.head_thread_length else None)
        if not asked and request.thread_length and "full" in made:
            longest = size.thread_length[1] if size.thread_length else 0.0
            is_full = request.thread_length >= request.length or request.thread_length > longest
            asked = "full" if is_full else "partial"
        if asked and asked not in made:
            raise self._refusal(f"with a {_listed(made)} thread, not a {asked} one", "Thread")
        options = [asked] if asked else [thread for thread in made if thread != "double"]
        long_enough = [thread for thread in options if self._has_length(thread)]
        if not long_enough:
            spans = ((thread, size.lengths(thread) or (0, 0)) for thread in options)
            text = _listed(f"{span[0]:g} to {span[1]:g} mm long with a {thread} thread" for thread, span in spans)
            raise self._refusal(f"{text}, not {request.length:g} mm", "the length")
        fitting = [thread for thread in long_enough if self._heads(thread)] or long_enough
        if len(fitting) > 1:
            assumed.append("The thread is not stated: a partial thread is taken.")
        return fitting[0]

    def _has_length(self, thread: str) -> bool:
        least, most = self.size.lengths(thread) or (0, 0)
        return least <= self.request.length <= most or any(self._is_asked(row) for row in self._stock(thread))

    def _is_asked(self, row: Stock) -> bool:
        return (row.head, row.head_diameter) in self._heads(row.thread)

    def _stock(self, thread: str) -> list[Stock]:
        rows = (row for row in self.series.stock if row.d == self.size.d and row.thread == thread)
        return [row for row in rows if self.request.length in row.thread_lengths]

    def _heads(self, thread: str) -> list[tuple[str, float]]:
        """The heads that fit the request; of each kind, the nearest to a stated diameter."""
        name, stated = self.request.head, self.request.head_diameter
        heads = [(head, d_h) for head, sizes in self.size.heads_with(thread).items() for d_h in sizes]
        heads = [(head, d_h) for head, d_h in heads if name in (None, head)]
        if stated is None:
            return heads
        near = [(head, d_h) for head, d_h in heads if abs(d_h - stated) <= _HEAD_TOLERANCE * d_h]
        return [
            (head, d_h)
            for head, d_h in near
            if all(abs(d_h - stated) <= abs(other - stated) for kind, other in near if kind == head)
        ]

    def _head(self, thread: str, assumed: list[str]) -> tuple[str, float]:
        heads = self._heads(thread)
        if not heads:
            made = self.size.heads_with(thread).items()
            text = _listed(f"{head} {'/'.join(f'{d_h:g}' for d_h in sizes)}" for head, sizes in made)
            asked = (
                f"{self.request.head or ''} {f'{self.request.head_diameter:g}' if self.request.head_diameter else ''}"
            )
            raise self._refusal(
                f"and a {thread} thread with the heads {text} mm, not {asked.strip()}", "Head and HeadDiameter"
            )
        stocked = [(row.head, row.head_diameter) for row in self._stock(thread) if self._is_asked(row)]
        head, d_h = min(stocked or heads, key=lambda one: (self._f_head_k(thread, *one) * one[1] ** 2, one[1]))
        if len({kind for kind, _ in heads}) > 1:
            among = "stocked in this size" if stocked else "that the assessment allows"
            assumed.append(f"The head is not stated: the weakest {among} is taken ({head}, {d_h:g} mm).")
        elif len(set(stocked or heads)) > 1:
            assumed.append(f"The head diameter is not stated: the weakest, {d_h:g} mm, is taken.")
        return head, d_h

    def _f_head_k(self, thread: str, head: str, head_diameter: float) -> float:
        kind = self.series.second_thread if thread == "double" else head
        return self.assessment.head_parameter(self.size, kind or head, head_diameter)

    def _point(self, assumed: list[str]) -> str:
        point, points = self.request.point, self.series.points
        if point and point not in points:
            raise self._refusal(f"with a {_listed(points)} point, not {point}", "Point")
        if not point and len(points) > 1:
            assumed.append(f"The point is not stated: a {points[0]} point, with the largest distances, is taken.")
        return point or points[0]

    def _thread_length(self, thread: str, stocked: float | None, assumed: list[str]) -> float:
        stated, length = self.request.thread_length, self.request.length
        if stated and stated == stocked:
            return stated
        if thread == "full":
            least = length - _BARE_LENGTH * self.size.d
            if stated and not least <= stated <= length:
                raise self._refusal(
                    f"and a full thread over {least:g} to {length:g} mm at this length, not {stated:g} mm",
                    "Thread and ThreadLength",
                )
            return min(stated or length, stocked or length)
        least, most = self.size.thread_length or (0, 0)
        most = min(most, length)
        if stated:
            if not least <= stated <= most:
                raise self._refusal(f"and {least:g} to {most:g} mm of thread, not {stated:g} mm", "ThreadLength")
            return stated
        if stocked:
            return stocked
        standard = [thread_length for start, thread_length in self.size.standard_thread if start <= length]
        taken = min(standard[-1] if standard else least, length)
        if least < most:
            which = "standard one for this length" if standard else "allowed"
            assumed.append(f"The thread length is not stated: the shortest {which}, {taken:g} mm, is taken.")
        return taken

    def _head_thread_length(self, thread: str, thread_length: float, assumed: list[str]) -> float:
        stated = self.request.head_thread_length or 0.0
        if stated and (thread != "double" or stated + thread_length > self.request.length):
            raise NoSuchScrew(f"A thread of {stated:g} mm under the head does not fit this screw; check its name.")
        if thread == "double" and not stated:
            assumed.append("The length of the thread under the head is not stated (as in 8x300/80/60): none is taken.")
        return stated

    def _name(self, lengths: list[float], head: str, d_h: float, thread: str, point: str, in_stock: bool) -> str:
        """One that `identify` reads back as the same screw."""
        words = _HEAD_WORDS.get(head, f"{head.replace('_', ' ')} head")
        stocked = {row.head_diameter for row in self._stock(thread) if row.head == head}
        if len(self.size.heads_with(thread)[head]) > 1 and not (in_stock and len(stocked) == 1):
            words += f" d_h {d_h:g}"
        parts = [f"{self.series.name} {self.size.d:g} x {'/'.join(f'{x:g}' for x in lengths)} {words}"]
        parts.append(f"{thread} thread")
        if len(self.series.points) > 1:
            parts.append(point if "CUT" in point else f"{point} point")
        if self.request.steel != "carbon":
            parts.append(self.request.steel)
        return ", ".join(parts)

    def _refusal(self, covered: str, check: str) -> NoSuchScrew:
        return NoSuchScrew(
            f"{self.assessment.id} has {self.series.name} with d = {self.size.d:g} mm {covered}; check {check}."
        )


def _listed(words: Iterable[str]) -> str:
    *most, last = dict.fromkeys(words)
    return f"{', '.join(most)} or {last}" if most else last
