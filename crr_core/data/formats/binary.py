"""Spreadsheets, Parquet, Stata, SPSS and R files, read by a worker process through pipes."""

import io
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from crr_core.data import limits
from crr_core.data.account import message_of
from crr_core.data.formats import peru
from crr_core.data.formats.column import Column, clean, matches
from crr_core.data.formats.header import HEAD_ROWS, find_header, grid_of
from crr_core.data.formats.table import RawTable, Remarks, quoted
from crr_core.data.reading import Reading
from crr_core.data.vocabulary import NA_WORDS, UNKNOWN_LABELS, UNKNOWN_WORDS
from crr_core.errors import InputError
from crr_core.messages import phrase

_KINDS = {"sheets": phrase("a spreadsheet"), "parquet": "Parquet", "stata": "Stata", "spss": "SPSS"}
_LEAN = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}

Message = dict[str, Any]


def _run(kind: str, content: bytes, label: str) -> list[Message]:
    most = {
        "rows": limits.MAX_ROWS,
        "columns": limits.MAX_COLUMNS,
        "cells": limits.MAX_SHEET_CELLS if kind == "sheets" else limits.MAX_CELLS,
        "unpacked": limits.MAX_UNPACKED_BYTES,
        "memory": limits.MAX_READER_BYTES,
    }
    worker = str(Path(__file__).with_name("worker.py"))
    try:
        output = subprocess.run(
            [sys.executable, "-P", worker, kind, json.dumps(most)],
            input=content,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _LEAN,
            timeout=limits.MAX_READER_SECONDS,
        ).stdout
    except subprocess.TimeoutExpired:
        raise InputError(
            phrase("{file} takes too long to read. Save it as CSV.", file=label)
        ) from None
    stream, messages = io.BytesIO(output), []
    while (line := stream.readline()).endswith(b"\n"):
        message = json.loads(line)
        messages.append(message | {"raw": stream.read(message["bytes"])})
    last = messages[-1] if messages else {}
    if "done" in last:
        return messages[:-1]
    match last.get("refuse"):
        case "unpacked":
            limits.check_unpacked_size(sys.maxsize, label)
        case "size":
            limits.check_size(last["rows"], last["columns"], label)
            raise InputError(
                phrase(
                    "{file} has more than the limit of {most:n} cells. Remove the sheets and "
                    "columns that are not needed, or save it as CSV.",
                    file=label,
                    most=most["cells"],
                )
            )
        case "password":
            raise InputError(
                phrase("{file} is protected by a password. Save a copy without one.", file=label)
            )
        case "import":
            raise InputError(
                phrase(
                    "Reading {file} needs the package {last}. Install it.",
                    file=label,
                    last=last["module"],
                )
            )
    form = _KINDS.get(kind, "R")
    raise InputError(
        phrase(
            "{file} cannot be read as {form}: it is damaged, or would need more than {most} GB of "
            "memory. Save it again, or as CSV.",
            file=label,
            form=form,
            most=limits.MAX_READER_BYTES >> 30,
        )
    )


def _column(message: Message) -> Column:
    if "levels" not in message:
        return Column.of_numbers(np.frombuffer(message["raw"], dtype=np.float64))
    codes, levels = np.frombuffer(message["raw"], dtype=np.int32), message["levels"]
    codes = np.where(codes < len(levels), codes, -1)
    if not message.get("labels"):
        factor, ordered = bool(message.get("factor")), bool(message.get("ordered"))
        return replace(Column.of_levels(codes, levels), factor=factor, ordered=ordered)
    pairs = list(zip(levels, message["labels"], strict=True))
    texts = pa.array([clean(word or "") for _, word in pairs], pa.large_string())
    if bare := [value for value, word in pairs if not word and value not in (None, "")]:
        unknown = matches(texts, f"{NA_WORDS}|{UNKNOWN_WORDS}|{UNKNOWN_LABELS}")
        named = ~unknown & ~matches(texts, "")
        # Labels on a few amounts, such as 999 "unknown", mark the missing ones.
        if named.sum() <= len(bare):
            amounts = [None if gone else value for gone, value in zip(unknown, levels, strict=True)]
            return Column.of_levels(codes, amounts)
    words = pa.array([*texts.to_pylist(), ""], pa.large_string())
    if bare:
        own = Column.of_levels(np.arange(len(levels) + 1), [*levels, None]).text
        words = pc.if_else(matches(words, ""), own, words)
    native = np.array([*(v if isinstance(v, int | float) else np.nan for v in levels), np.nan])
    return Column(np.where(codes < 0, len(levels), codes), words, native, True).take(slice(None))


def _below_header(
    name: str, label: str, first_row: int, columns: list[Column], reading: Reading
) -> RawTable:
    remarks = Remarks()
    top = slice(max(HEAD_ROWS, min(reading.header_row or 0, 10_000)))
    head = list(zip(*(column.cells(top) for column in columns), strict=True))
    grid = grid_of(head) if len(head) < HEAD_ROWS else ()
    try:
        at, names = find_header(head, first_row, reading.header_row, name, label, remarks)
    except InputError as error:
        return replace(RawTable.unusable(name, label, message_of(error)), grid=grid)
    body = [column.take(slice(at + 1, None)) for column in columns]
    rows = np.arange(len(body[0].codes)) + first_row + at + 1
    return replace(RawTable.of(name, label, names, body, rows), remarks=remarks, grid=grid)


def read_binary(
    kind: str, content: bytes, stem: str, file: str, reading: Reading
) -> list[RawTable]:
    """Every table in a file of one of the worker's formats."""
    groups: list[tuple[Message, list[Message]]] = []
    for message in _run(kind, content, file):
        if "table" in message:
            groups.append((message, []))
        else:
            groups[-1][1].append(message)
    limits.check_tables(sum("vector" not in head for head, _ in groups), file)
    tables, vectors = [], {}
    for head, parts in groups:
        name, columns = clean(head["table"] or "") or stem, [_column(part) for part in parts]
        within = phrase("{part} in {file}", part=quoted(name), file=file)
        label = within if head["table"] and len(groups) > 1 else file
        if len({len(column.codes) for column in columns}) != 1:
            tables.append(
                RawTable.unusable(
                    name, label, phrase("{file} is not a table. Save it as CSV.", file=label)
                )
            )
        elif "vector" in head:
            vectors[name] = columns[0]
        elif "first_row" in head:
            sheet = _below_header(name, label, head["first_row"], columns, reading)
            tables.append(replace(sheet, hidden=head["hidden"]))
        else:
            names = [clean(part["column"] or "") for part in parts]
            rows = np.arange(len(columns[0].codes)) + 1
            tables.append(replace(RawTable.of(name, label, names, columns, rows), typed=True))
    if not tables:
        raise InputError(
            phrase(
                "{file} holds no table. Choose a file with a sheet or data frame in it.", file=file
            )
        )
    tidy = peru.tidy({table.name: table for table in tables}, vectors, file)
    return [tidy] if tidy else tables
