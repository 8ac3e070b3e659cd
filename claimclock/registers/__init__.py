"""Registers: spreadsheets with one claim a row. Every call here blocks, so a server makes it from a thread.

    reading/      a file's bytes become rows of typed values          start at `register.py`
    rebuilding/   rows become claims, through a live claim's guards   start at `group_by_policy.py`
    audit.py      what those claims have missed; needs no database
    importing/    those claims go into the store                      start at `jobs.py`
    writing/      reports, exports, the template and refused rows     start at `spreadsheet.py`

The files beside `audit.py` are shared by reading and writing. `columns.py` lists every column.
"""
