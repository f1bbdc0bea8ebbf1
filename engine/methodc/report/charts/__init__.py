"""Small charts, drawn as inline SVG by templates/chart.html.

A plotting library takes tens of milliseconds and kilobytes a chart, and a batch has thousands.
"""
