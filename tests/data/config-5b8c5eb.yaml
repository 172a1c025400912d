# docs/workflow.md describes each key, and workflow/schemas/ checks it.

seed: 1
replicates: 1000 # of each simulated design, and draws of each bootstrap
chunk_size: 1000 # replicates in one job; no result depends on it
compile_first: true
directory: . # where every output goes

downloads:
  tree-rings:
    file: tsdl/ca531.dat
    url: https://raw.githubusercontent.com/FinYang/tsdl/56e091544cb81e573ee6db20c6f9cd39c70e6243/data-raw/data/ca531.dat
    sha256: 90e4a2bb1971986b55ef65381c26d7241b4541da3e31ef8818a2c4ca271fd5a7
  fertility:
    file: tsdl/mccleary15.dat
    url: https://raw.githubusercontent.com/FinYang/tsdl/56e091544cb81e573ee6db20c6f9cd39c70e6243/data-raw/data/mccleary15.dat
    sha256: f5724fec8f3bd0aaffef8d99432c53ad56a869067d72a9c111a3a6108dafb8ea
  internet-users:
    file: tsdl/computer.dat
    url: https://raw.githubusercontent.com/FinYang/tsdl/56e091544cb81e573ee6db20c6f9cd39c70e6243/data-raw/data/computer.dat
    sha256: 4938765486b475783748825361abca0001af841acad15117e857e3b4a321d9aa
  campito:
    file: tsdl/campito.dat
    url: https://raw.githubusercontent.com/FinYang/tsdl/56e091544cb81e573ee6db20c6f9cd39c70e6243/data-raw/lamarche/campito.dat
    sha256: 35ab8da0717e06a00bd0046b7a981ce2e9ad0b4f6d880b24651f16eb9957cd27
  saskatchewan-log:
    file: saskatchewan/usask_access_log.gz
    url: https://ita.ee.lbl.gov/traces/usask_access_log.gz
    sha256: 4210f0cf0ff5d6d66c4b8ee158fd89cc7cb3882c3e55ed83f183b50d06c6c855
  saskatchewan-hourly:
    file: saskatchewan/Saskhttp.csv
    url: https://raw.githubusercontent.com/wtysos11/InternetTrafficArchiveReader/9d9944c41e889ab71ba8dbc68f3533213fa0ea8a/Saskhttp.csv
    sha256: 3ad0adccd5f44af501efde6dad9cfd8dc2941bc4f02adc2e546f63aaa2fa0acb
  taxi:
    file: other/nyc_taxi.csv
    url: https://raw.githubusercontent.com/numenta/NAB/ea702d75cc2258d9d7dd35ca8e5e2539d71f3140/data/realKnownCause/nyc_taxi.csv
    sha256: d8fa6f7f0734bf5c8be12c52a94e20a82664c397d9dec4449156bd453d32856d

data_sets:
  tree-rings:
    title: California tree rings, 1027–1987
    download: tree-rings
  fertility:
    title: Swedish fertility rates, 1750–1849
    download: fertility
  internet-users:
    title: Users of an Internet server, by the minute
    download: internet-users
  campito:
    title: Mount Campito tree rings
    download: campito
  # The papers use 9,074 of the log's 10,272 half hours, and do not say which.
  saskatchewan:
    title: Saskatchewan web requests, the first 9,074 half hours
    download: saskatchewan-log
    count_every: 30min
    first: 9074
    application: { periods: [48, 336], orders: [2, 2] }
  saskatchewan-whole:
    title: Saskatchewan web requests, every half hour
    download: saskatchewan-log
    count_every: 30min
    application: { periods: [48, 336], orders: [2, 2] }
  saskatchewan-hourly:
    title: Saskatchewan web requests, hourly
    download: saskatchewan-hourly
    application: { periods: [24, 168] }
  taxi:
    title: New York taxi passengers, half-hourly
    download: taxi
    application: { periods: [48, 336] }
  electricity:
    title: Electricity demand in England and Wales, half-hourly
    rdataset: forecast/taylor
    column: x
    sha256: bf5e0b0766e3717ce810bb8f304ae7cff067f31ffa7d133dd005e05cf6f84d84
    application: { periods: [48, 336] }

tsai_2006:
  sizes: [512, 1024, 2048]
  etas: [0.05, 0.25, 0.45, 1.05, 1.25, 1.45]
  sigma: 2
  max_r: 5

chan_tsai_2008:
  sizes: [512, 1024]
  truncations: [1, 10, 100, 1000, 10000] # Chambers' M

chan_tsai_2012:
  sizes: [512, 1024]
  phis: [-0.9, -0.5, 0.0, 0.5, 0.9]
  aggregations: [60, 240, 720]

egrioglu_2011:
  sizes: [120, 240, 360]
  memories: [0.1, 0.2, 0.3]
  coefficients: [0.3, 0.7, -0.3, -0.7]

shin_lee_1994:
  sizes: [25, 50, 100]
  roots: [0.8, 0.4, 0.0, -0.4, -0.8]
  aggregations: [3, 6, 7, 12]

application:
  max_order: 2 # of the AR and the MA polynomial, in the search by AIC
  training_share: 0.5592 # 5,074 of 9,074

forecast_study:
  origins: 20
  series: # Only the peers are told the periods.
    taxi: { periods: [48, 336], horizons: [48, 336] }
    saskatchewan-hourly: { periods: [24, 168], horizons: [24, 168] }
    electricity: { periods: [48, 336], horizons: [48, 336] }
    tree-rings: { periods: [], horizons: [1, 10] }
    campito: { periods: [], horizons: [1, 10] }
    fertility: { periods: [], horizons: [1, 10] }
    internet-users: { periods: [], horizons: [1, 10] }

estimation_study:
  steps: 24 # of the longer forecast
  designs:
    tsai: { title: "Tsai, η = 0.25", model: LimitingAggregate, n: 512, params: { d: 0.25 } }
    tsai-integrated:
      { title: "Tsai, η = 1.45", model: LimitingAggregate, n: 512, orders: { r: 1 }, params: { d: 0.45 } }
    chan-tsai-2008-1:
      title: 2008, Table 1
      model: LimitingAggregate
      n: 512
      seasons: [{ period: 10 }]
      params: { d: 0.1, D.10: 0.3 }
    chan-tsai-2008-2:
      title: 2008, Table 2
      model: LimitingAggregate
      n: 512
      seasons: [{ period: 10, P: 1, Q: 1 }]
      params: { d: -0.1, D.10: 0.3, ar.S10.L1: -0.3, ma.S10.L1: 0.6 }
    chan-tsai-2012:
      title: 2012, Table 2
      model: LimitingAggregate
      n: 512
      seasons: [{ period: 10 }]
      params: { d: 0.2, D.10: 0.25 }
    egrioglu:
      title: 2011, n = 360
      model: Sarfima
      n: 360
      seasons: [{ period: 4, Q: 1 }]
      params: { d: 0, D.4: 0.3, ma.S4.L1: 0.7 }
      fixed: [d]
    near-half: { title: d = 0.48, model: Sarfima, n: 512, params: { d: 0.48 } }
    negative: { title: d = −0.4, model: Sarfima, n: 512, params: { d: -0.4 } }
    two-periods:
      title: Two periods
      model: Sarfima
      n: 1000
      seasons: [{ period: 7 }, { period: 30 }]
      params: { d: 0.1, D.7: 0.15, D.30: 0.15 }
    whole-weeks:
      title: Whole weeks
      model: Sarfima
      n: 1344
      seasons: [{ period: 24 }, { period: 168 }]
      params: { d: 0.1, D.24: 0.15, D.168: 0.15 }
    near-unit-root: { title: AR 0.95, model: Sarfima, n: 512, orders: { p: 1 }, params: { d: 0.2, ar.L1: 0.95 } }
    confounded:
      title: AR 0.5
      model: Sarfima
      n: 512
      orders: { p: 1 }
      params: { d: 0.3, ar.L1: 0.5 }
      profile: true # Also try profile-likelihood intervals, which are slow.
    student: { title: Student t(5), model: Sarfima, n: 512, params: { d: 0.3 }, student: 5 }
    missing: { title: 5% missing, model: Sarfima, n: 512, params: { d: 0.3 }, missing: 0.05 }
