// From the repository's root: typst compile --root . manuscript/manuscript.typ paper.pdf
#import "/paper_tables/results.typ": result, result-table

= Citing from Typst

Of #result("ledger/all/numbers") published numbers, #result("ledger/all/agrees") agree with ours. For the
Swedish fertility rates (@fertility), the limiting model has $eta =$ #result("tsai-2006/fertility/eta").
@tsai-2006-table-1 repeats the first simulation.

#result-table("tsai-2006-table-1")

#figure(image("/figures/tsai-2006-figure-2.png"), caption: [Swedish fertility rates.]) <fertility>
