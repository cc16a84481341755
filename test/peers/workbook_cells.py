"""Prints what openpyxl reads in a workbook, as JSON."""

import json
import sys
from typing import Any

import openpyxl
from openpyxl.worksheet.worksheet import Worksheet


def describe(sheet: Worksheet) -> dict[str, Any]:
    cells = [cell for row in sheet.iter_rows() for cell in row]
    return {
        "name": sheet.title,
        "rows": list(sheet.iter_rows(values_only=True)),
        "formulas": sum(cell.data_type == "f" for cell in cells),
        "links": [cell.hyperlink.target or cell.hyperlink.location for cell in cells if cell.hyperlink],
        "frozen": sheet.freeze_panes,
        "filter": sheet.auto_filter.ref,
        "pictures": len(sheet._images),
    }


print(json.dumps([describe(sheet) for sheet in openpyxl.load_workbook(sys.argv[1])], default=str))
