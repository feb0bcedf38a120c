"""The sample table, as rows and as the numbers that it holds, and ways to save rows."""

import csv
import io
import math
import warnings
from pathlib import Path

import lrmodels

SAMPLES = Path(__file__).parents[1] / "samples"
PLACES = (SAMPLES / "table-1-places.csv").read_text("utf-8")
DISTANCES = (SAMPLES / "table-1-distances.csv").read_text("utf-8")
TRAVEL = [
    [0, 31, 3, 5, 35, 32],
    [33, 0, 34, 27, 6, 2.5],
    [4, 30, 0, 7, 36, 37],
    [8, 28, 9, 0, 38, 29],
    [39, 10, 40, 41, 0, 11],
    [42, 12, 43, math.inf, 13, 0],
]
CONTENT = {
    "sites": ("West", "East"),
    "customers": ("Mill", "007", "Café", "NA"),
    "points": [[0, 0], [30, 0], [0, 3], [4, 3], [33, -4], [30, 2.5]],
    "sizes": (((1500, 2000.5),), ((2500, 1200),)),
    "demand": [1250, 20, 22.5, 0],
}


def content(problem):
    """Of a location-routing problem, to compare with `CONTENT`."""
    return {
        "sites": problem.site_names,
        "customers": problem.customer_names,
        "points": problem.site_points.tolist() + problem.customer_points.tolist(),
        "sizes": problem.sizes,
        "demand": problem.demand.tolist(),
    }


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def as_csv(rows, separator=",", **style):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **style).writerows(rows)
    return text.getvalue()


def as_xlsx(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def read_with_notes(path, **options):
    with warnings.catch_warnings(record=True, action="always") as notes:
        return lrmodels.read(path, **options), [str(note.message) for note in notes]
