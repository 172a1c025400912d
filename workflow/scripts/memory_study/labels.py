"""The verdicts and the peers, in the order of the table and the figure."""

VERDICTS = ["long", "short", "shifts", "nonstationary", "antipersistent", "unclear"]
PEERS = {"rs": "R/S", "dfa": "DFA", "gph": "GPH"}
