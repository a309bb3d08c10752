"""The groups of flags that several commands share. Like the parser, this imports little."""

import argparse

from crr_core.data.reading import AUTO, DATE_ORDERS, DECIMALS, SHAPES
from crr_core.options import DIRECTIONS, LEARNERS, TREATMENTS
from crr_core.report.notation import MISSING, split_names


def numbers(text: str) -> tuple[float, ...]:
    """The numbers in ``0.01,0.02``, as the type of a flag."""
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not numbers such as 0.01,0.02") from None


def _add_matching(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("matching (lists that share no id)").add_argument
    add(
        "--match",
        nargs="?",
        const=AUTO,
        metavar="FIELDS",
        help="match people on name,date=fecha,age; alone, on the columns that CRR recognises",
    )
    add("--matchings", type=int, metavar="M", help="plausible matchings to pool (default: 10)")
    add("--match-threshold", type=float, metavar="P", help="use one matching, of links above P")
    add("--include-unnamed", action="store_true", help="count each record with no name as a person")
    add(
        "--same", action="append", metavar="A:ROW,B:ROW", help="two rows are one person; repeatable"
    )
    add("--different", action="append", metavar="A:ROW,B:ROW", help="two rows are not; repeatable")
    add("--decisions", metavar="FILE", help="such decisions, as the review exports them")


def add_data(parser: argparse.ArgumentParser) -> None:
    """Add the files (as ``args.files``) and every reading choice."""
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="one table, or a file for each list or replicate"
    )
    add = parser.add_argument_group("columns (guessed unless given)").add_argument
    add("--lists", metavar="A,B,C", help="the lists; a name may be a pattern, as in_*")
    add(
        "--listed", metavar="WORD", help="the word that means on the list, or any for a filled cell"
    )
    add("--covariates", metavar="x,y", help="columns that describe people (default: none)")
    add("--count", metavar="COL", help="column with the number of people in each row")
    add("--id", metavar="COL", help="column that identifies a person")
    add("--sheet", metavar="NAME", help="sheet, R object or archive member to read")
    add("--shape", choices=SHAPES, help="how the table is laid out")
    add("--stack", action="store_true", help="the sheets or files are parts of one table")
    add("--source", metavar="COL", help="the column that names each row's list or lists")
    add("--history", metavar="COL", help="column of capture histories, such as 0110")
    add = parser.add_argument_group(
        "replicates (versions of the same records, pooled)"
    ).add_argument
    add("--replicates", action="store_true", help="each file, or sheet of one file, is a replicate")
    add("--replicate", metavar="COL", help="in one file, the column that numbers the replicates")
    _add_matching(parser)
    add = parser.add_argument_group("preparing the records").add_argument
    add("--merge", action="append", metavar="NAME=A,B", help="treat lists as one; repeatable")
    add(
        "--filter",
        action="append",
        metavar="COL=VALUES",
        help=f"keep records: region=North,South or year=1983..1985 or sex!={MISSING}; repeatable",
    )
    add(
        "--bin",
        action="append",
        metavar="COL=EDGES",
        help="group a covariate: age=18,30,60 or date=year; repeatable",
    )
    add("--categorical", metavar="x,y", help="covariates whose numbers are codes")
    add("--missing", metavar="VALUES", help="further covariate values that mean unknown, as 999")
    add(
        "--missing-in",
        action="append",
        metavar="COL=VALUES",
        help="values that mean unknown in one column only: age=99,999; repeatable",
    )
    add = parser.add_argument_group("file format (detected unless given)").add_argument
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--separator", metavar="CHAR", help="one character, or tab")
    add("--header-row", type=int, metavar="ROW", help="the row of column names, from 1")
    add("--decimal", choices=DECIMALS, metavar="MARK", help="the decimal mark: . or ,")
    add("--date-order", choices=DATE_ORDERS, help="day or month first, in 01/02/1984")


def add_model(parser: argparse.ArgumentParser) -> None:
    """Add the files, the reading choices, and the settings of the fit and the estimate."""
    add_data(parser)
    add = parser.add_argument_group("model").add_argument
    add(
        "--subset",
        type=split_names,
        metavar="A,B",
        help="the lists that the assumption is about (default: the two largest that overlap)",
    )
    add(
        "--learner", choices=LEARNERS, metavar="NAME", help=f"{', '.join(LEARNERS)} (default: auto)"
    )
    add("--folds", type=int, metavar="F", help="folds of the cross-fitting (default: 5)")
    add("--repeats", type=int, metavar="R", help="rounds of it (default: the learner's own)")
    add("--seed", type=int, metavar="S", help="default: 0")
    add(
        "--epsilon", type=float, metavar="E", help="floor on probabilities (default: 0.005 or less)"
    )
    add("--level", type=float, metavar="L", help="confidence level (default: 0.95)")
    add("--unknown", choices=TREATMENTS, help="unknown covariate values (default: impute)")
    add(
        "--imputations",
        type=int,
        metavar="M",
        help="completed copies of the data (default: 10, or 6 for the slow learners)",
    )
    add("--strata", metavar="COL", help="estimate each value of this column by itself, and add up")
    add(
        "--stratum-subset",
        dest="stratum_subsets",
        action="append",
        metavar="NAME=A,B",
        help="the subset of one stratum; repeatable",
    )


def add_bounds(parser: argparse.ArgumentParser) -> None:
    """Add δ and the floor on γ."""
    add = parser.add_argument_group("bounds").add_argument
    add("--delta", type=float, metavar="D", help="largest interaction to allow, such as 0.2")
    add(
        "--direction",
        choices=DIRECTIONS,
        help="which way the interaction may move the total (default: both)",
    )
    add("--gamma-floor", type=float, metavar="G", help="floor on γ in the bounds (default: ε)")


def add_match_errors(parser: argparse.ArgumentParser) -> None:
    """Add the shares of error in a matching."""
    add = parser.add_argument_group("errors of matching, to correct the total for").add_argument
    add("--missed-matches", type=float, metavar="S", help="share of true matches missed, as 0.05")
    add("--false-matches", type=float, metavar="S", help="share of the matches that are false")


def add_claims(parser: argparse.ArgumentParser) -> None:
    """Add groups, their comparison, and the threshold of a tipping point."""
    add = parser.add_argument_group("groups and claims").add_argument
    add("--by", metavar="COL", help="estimate each group of this covariate")
    add("--contrast", type=split_names, metavar="A,B", help="compare group A with group B")
    add("--threshold", type=float, metavar="T", help='tipping point of "the total exceeds T"')
