"""Tables of results that are defined once, for pages, the PDF, the workbook, the terminal, pandas and notebooks.

A function such as `events_table` returns a `table.ResultTable`: some rows of a result, and `columns` that say what to
take from each. Programs get the raw values. People get `cells`, which `markup` writes as HTML and `text` as plain text.
`ranges` has the columns of a value with a range. `display` gives a whole result its frames and its view in a notebook.
A table that Tholos reads is a `tabular.Table`.
"""
