"""How the ledger's tables and figure name the papers and sort the numbers."""

# An explained number goes by its evidence.
KINDS = ["agrees", "printed", "searched", "differs", "no-data"]
PAPERS = {
    "tsai-2006": "Tsai (2006)",
    "chan-tsai-2008": "Chan and Tsai (2008)",
    "chan-tsai-2012": "Chan and Tsai (2012)",
    "egrioglu-2011": "Egrioglu et al. (2011)",
    "shin-lee-1994": "Shin and Lee (1994)",
}
