sarfima: ../.. # a checkout of sarfima, such as a git submodule

seed: 1
replicates: 500
compile_first: false # Only one estimator is used, so do not compile them all.
sizes: [64, 128, 256, 512]
memories: [0.1, 0.3]

applied_to: [nile-flow] # one of sarfima's public data sets, or your own as below
# data_sets:
#   my-series: { path: data/my-series.csv, column: value }
