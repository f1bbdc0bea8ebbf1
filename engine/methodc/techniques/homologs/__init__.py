"""Multiple fragmentation patterns per homolog (Robbat and Wilton, Talanta 125, 2014).

`equations` has the paper's formulas, `patterns` what a peak may look like, and `literal` and
`adaptive` the two ways to judge one. `matrix` takes the matrix off the confirming ions, `parting`
parts fused compounds, and `overlaps` settles peaks that two homologs claim. Ions run along the last
axis, with the molecular ion first.
"""
