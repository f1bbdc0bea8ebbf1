"""Multiple fragmentation patterns per homolog (Robbat and Wilton, Talanta 125, 2014).

`equations` has the paper's formulas, `patterns` what a peak may look like, `literal` and
`adaptive` the two ways to judge one, `resolve` the parting of fused compounds, and `coelution`
two homologs in one peak. Ions run along the last axis, with the molecular ion first.
"""
