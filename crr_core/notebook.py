"""How results show in a notebook: a short line, an HTML table and a tidy frame."""

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from crr_core.arrays import Interval
from crr_core.messages import ENGLISH, Messages
from crr_core.notices import Notice

if TYPE_CHECKING:
    from crr_core.estimation.total import Pooling

Row = dict[str, Any]
Item = TypeVar("Item", bound="Shown")

MOST_ROWS = 60


def row_of(result: object, names: str, interval: Interval | None) -> Row:
    """The attributes that ``names`` lists, then the ends of the default interval."""
    low, high = interval or (float("nan"), float("nan"))
    return {name: getattr(result, name) for name in names.split()} | {"low": low, "high": high}


def pooling_sentence(pooling: "Pooling", of: str, m: Messages = ENGLISH) -> str:
    """What was imputed or pooled, and the share that this adds to the variance ``of`` a result."""
    if not pooling.of_versions:
        return ""
    kind = pooling.kind + "_imputed" * (pooling.kind != "imputations" and pooling.imputed > 0)
    about = {"count": pooling.imputed, "versions": pooling.count, "of": m(f"pooling.{of}")}
    return m(f"pooling.{kind}", share=round(pooling.between_share, 2), **about)


def _cell(value: float) -> str:
    return ENGLISH.number(value) if abs(value) >= 100 else ENGLISH.decimal(value)


class Shown:
    """A result gives its rows, one line about them and its warnings. None may hold a record."""

    def _rows(self) -> Iterable[Row]:
        raise NotImplementedError

    def _line(self) -> str:
        raise NotImplementedError

    def _notices(self) -> Iterable[Notice]:
        return getattr(self, "warnings", ())

    def to_frame(self) -> pd.DataFrame:
        """The exact numbers, one row a result. ``low`` and ``high`` are its default interval.

        Example:
            >>> from crr_core import example, fit, load
            >>> frame = fit(load(example("peru").source).data, ["CVR", "DP"]).estimate().to_frame()
            >>> frame[["observed", "estimate", "low", "high"]].round()
               observed  estimate      low     high
            0     24692   68373.0  64479.0  72647.0
        """
        return pd.DataFrame(list(self._rows()))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._line()}>"

    def _said(self) -> tuple[list[str], list[str]]:
        """The sentences that go right beneath the result, and its warnings."""
        notices = list(self._notices())
        beneath = [each.message for each in notices if not each.code]
        pooling = getattr(self, "pooling", None)
        told = any(each.code == "imputed" or each.code.endswith("_pooled") for each in notices)
        if pooling and pooling.of_versions and not told:
            beneath.append(pooling_sentence(pooling, "result"))
        return beneath, [each.message for each in notices if each.code]

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython's text form. Inside a list or a mapping it stays one line."""
        beneath = [] if printer.indentation else self._said()[0]
        printer.text("\n".join([repr(self), *beneath]))

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(
            index=False, border=0, na_rep="–", max_rows=MOST_ROWS, float_format=_cell
        )
        beneath, warnings = self._said()
        notices = "".join(f"<li>{escape(each)}</li>" for each in warnings)
        # The classes keep a notebook from reading dollar signs in users' text as formulas.
        start = f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(repr(self)[1:-1])}</p>'
        start += "".join(f"<p>{escape(each)}</p>" for each in beneath)
        return f"{start}{table}<ul>{notices}</ul></div>"


class Sweep(Shown, tuple[Item, ...]):
    """A tuple of results that also shows as one table."""

    def _rows(self) -> Iterable[Row]:
        return (row for each in self for row in each._rows())

    def _line(self) -> str:
        rows = list(self._rows())
        varied = [name for name in ("epsilon", "delta") if len({r.get(name) for r in rows}) > 1]
        return " over ".join(filter(None, [f"{len(rows)} results", " and ".join(varied)]))
