"""Writes a workbook with a comment, a chart, a link and a date, as openpyxl stores them."""

import datetime
import sys

import openpyxl
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

book = openpyxl.Workbook()
sheet = book.active
sheet.append(["Pores", "Checked"])
sheet.append([7918, datetime.datetime(2024, 3, 25, 16, 33, 25)])
sheet["A1"].hyperlink = "checks.csv"
sheet["A2"].comment = Comment("after a wash", "lab")
chart = BarChart()
chart.add_data(Reference(sheet, 1, 1, 1, 2))
sheet.add_chart(chart, "D2")
book.save(sys.argv[1])
print("null")
