"""Whether a file writes 1.5 or 1,5, which decides what 1.234 and 1,234 mean."""

from collections.abc import Iterable, Sequence

from .numbers import possible_marks


class DecimalMark:
    """The mark is given, or learnt from the first number that only one mark can explain."""

    def __init__(self, given: str | None, point_is_usual: bool) -> None:
        self.mark = given
        self.assumed = False
        self._point_is_usual = point_is_usual

    def learn(self, used: Sequence[Sequence[str]], rows: Iterable[Sequence[str]]) -> None:
        """Look at the `used` columns, and only if they leave a doubt at the whole `rows`."""
        if self.mark is not None:
            return
        doubtful = None
        for cells in used:
            joined = "".join(cells)
            for cell in cells if "." in joined or "," in joined else ():
                marks = possible_marks(cell)
                if len(marks) == 1:
                    self.mark = marks
                    return
                if marks:
                    doubtful = cell
        if doubtful is None:
            return
        shown = {marks for row in rows for cell in row if len(marks := possible_marks(cell)) == 1}
        if len(shown) == 1:
            self.mark = shown.pop()
        elif not shown and self._point_is_usual and "." in doubtful:
            self.mark, self.assumed = ".", True
