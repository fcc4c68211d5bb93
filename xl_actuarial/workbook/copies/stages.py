"""The progress of work that has several stages, as one figure that never goes back."""

from xl_actuarial.spreadsheet.calculation import Progress

_WHOLE = 1000


class Stages:
    def __init__(self, report: Progress | None) -> None:
        self._report, self._start, self._share, self._shown = report, 0.0, 0.0, -1

    def begin(self, share_of_rest: float) -> None:
        """The next stage, which takes about this share of the time that is left."""
        self._start += self._share
        self._share = (1 - self._start) * share_of_rest
        self.progress(0, 1)

    def progress(self, done: int, total: int) -> None:
        """Within the stage at hand."""
        shown = int(_WHOLE * (self._start + self._share * min(done / max(total, 1), 1)))
        if self._report and shown > self._shown:
            self._shown = shown
            self._report(shown, _WHOLE)
