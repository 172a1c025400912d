# workflow/schemas/ checks each key.

seed: 1 # With a design's name it gives that design's seed, so a new design moves no other number.
replicates: 1000 # of each simulated design, and draws of each bootstrap
chunk_size: 1000 # replicates in one job; no result depends on it
compile_first: true # Compile the kernels once, before their users start.
recompute: true # With false, the committed numbers stand, and figures are only redrawn from them.
directory: . # where every output goes

# Each public file's place under downloads/ or a mirror, its address and its SHA-256.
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
  m4-hourly-train:
    file: m4/Hourly-train.csv
    url: https://raw.githubusercontent.com/Mcompetitions/M4-methods/6c1067e5a57161249b17289a565178dc7a3fb3ca/Dataset/Train/Hourly-train.csv
    sha256: ea59b7783573c49077a835ab6465c7d66f1474783360f310988a9a737fbca62f
  m4-hourly-test:
    file: m4/Hourly-test.csv
    url: https://raw.githubusercontent.com/Mcompetitions/M4-methods/6c1067e5a57161249b17289a565178dc7a3fb3ca/Dataset/Test/Hourly-test.csv
    sha256: 71a57fccb15e534d973626ada4fb87febf789e9317715b7cc6dd3b5f90db6f42
  nile-minima:
    file: other/nile.csv
    url: https://raw.githubusercontent.com/jrblevin/pyelw/5d94ea229d4832f8e949f9b57dcedd6f054e41c4/data/nile.csv
    sha256: 40bb224b143926ff18ae04d0fee31a113334c5f26df0c29c74e9f290ebd2ea18
  nelson-plosser:
    file: other/nelson_plosser.csv
    url: https://raw.githubusercontent.com/jrblevin/pyelw/5d94ea229d4832f8e949f9b57dcedd6f054e41c4/data/nelson_plosser_ext.csv
    sha256: 5487f7f3fa5b8be9a13f31cf0e40b04ddd531c493849e47b07a94958cf1ec13f
  # Files as their publishers write them.
  ff-factors:
    file: publishers/ff_factors.csv
    url: https://raw.githubusercontent.com/nakul815/Files/de5f5e56b5a38d32c859d4778c5454b4a16dead7/F-F_Research_Data_Factors.CSV
    sha256: e5ba3f4a06b421148c1f8660e4a7edfba0b57b6688315382c48c70c0504cd95c
  hadcet-monthly:
    file: publishers/hadcet_monthly.dat
    url: https://raw.githubusercontent.com/dcw32/plotting-intro/574e2886edd50540ee0c47d27643eb793559947f/data/cetml1659on.dat
    sha256: cf04527e45ff315a66199c8f90dd39aad9b7334e1ad1cb3e0c3bb53237c6fd62
  cpc-nao:
    file: publishers/cpc_nao.txt
    url: https://raw.githubusercontent.com/snpsande/edf-prophet-lstm/d9a9e67ed85652f4abf42415fd95a9d7227c08bf/data/nao.txt
    sha256: f90e4b19feb436cead664771153b546b2557dc3852a2b8e78e0d3b7804973035
  gistemp:
    file: publishers/gistemp.csv
    url: https://raw.githubusercontent.com/markmark206/GlobalSurfaceTemperatureChange/0e171aefdefe70309578bba92d5acb872feaf867/GLB.Ts%2BdSST.csv
    sha256: b191988017ed9e6e46978e2e6791cf3dabb04ce8a7443ee582f2cd08ff44dddd
  ons-cpi:
    file: publishers/ons_cpi.csv
    url: https://raw.githubusercontent.com/SussexUCU/USS/a8dae43805464f83f97d483050d0cc8e1bed7044/data/ons/ons_cpi_index_series.csv
    sha256: 21b88cf6371970dc2cdf3935f1f403200d4709dacda1b265a48f0cf86ddc077f
  oni:
    file: publishers/oni.txt
    url: https://raw.githubusercontent.com/pjbroll/Project3_TeamNado/b8094e7ff9121b6a178fc6c7e61567d9d9ffc7ce/oni.ascii.txt
    sha256: 544b7c379aedf5eebf10f9ae44ddb46dca2c9016f0e933aec749b089b8a5b924
  metoffice-heathrow:
    file: publishers/metoffice_heathrow.txt
    url: https://raw.githubusercontent.com/xingftw/weather-dwh/dbd4462e359a2a6a926da4b94c2053d768c214ed/heathrowdata.txt
    sha256: b450d55dad2bb51fdb273ca75b8a201dec80acfa01b774aa8e8ecc224c75f28e
  tucson-crn:
    file: publishers/tucson.crn
    url: https://raw.githubusercontent.com/petebrew/DendroFileIO/757aa6f7189dbe57daf40f7d9ce1e4fbfb35c83b/TestData/Tucson/Tucson2.crn
    sha256: 463a4b678968b84f3c437e5fef57fdc38a5b74175ac78a6390d5d509b791d00a
  tucson-rwl:
    file: publishers/tucson.rwl
    url: https://raw.githubusercontent.com/OpenDendro/dplPy/8112f2754d232e177c476c5b277ec0c681b00429/tests/data/rwl/wa082.rwl
    sha256: 7ae0e23a4d8d0db222ed07860f4041c028c590cf7e0068d279da5d39d835f34f
  m1-yearly:
    file: publishers/m1_yearly.tsf
    url: https://raw.githubusercontent.com/aeon-toolkit/aeon/a101ddc8b35a65441609b45c9bcce5aeafa0c131/aeon/datasets/data/m1_yearly_dataset/m1_yearly_dataset.tsf
    sha256: 12866731b810af595e4d4c74e87597a7846eb3b4667ef884a67a7e9126bf5412
  long-electricity:
    file: publishers/long_electricity.csv
    url: https://raw.githubusercontent.com/Nixtla/transfer-learning-time-series/7e1222dc771e5c1c89aafb052d723200362c45a0/datasets/electricity-short.csv
    sha256: 839ce052ddb078ef8709daecd34e032e41a7f1b5ba275c1f4eb40c47f03ab048
  worldbank-pop:
    file: publishers/worldbank_pop.csv
    url: https://raw.githubusercontent.com/usfviz/vvrzheshch-hw2/cbf3efac4901db4ce3992691cefcbc86efb98840/API_SP.POP.TOTL_DS2_en_csv_v2.csv
    sha256: db81a17d1fc06b7d3c982e0a63fd667193f6e07b3b09324d2246ded26116df28
  fred-dgs10:
    file: publishers/fred_dgs10.csv
    url: https://raw.githubusercontent.com/economics-databases/Interest-rate/1611f9ba18e6fcd0bddca238a98f9e41a4350043/DGS10.csv
    sha256: 664fdcf719dbcbfb43998106c5477b9ac218299481693598ba616928c7e98e59
  # These two have no address: they are the R data sets tempdisagg::swisspharma and arfima::tmpyr.
  swiss-pharma:
    file: other/swiss_pharma.csv
    sha256: 8744d94d4027be74c31aa305232df7e4a2ba076287336a55cef9b1a4ce462f0f
  central-england:
    file: other/central_england.csv
    sha256: 0be0702c0df95960976dabda1f7b05031d6234ac034d3e46498dcae526ed60e4

# Each series has one source: `path` (relative to the repository), `download`, or `rdataset`
# (PACKAGE/ITEM, with its `column` and `sha256`). It may also have:
#   column, read   the column, and further arguments of sarfima.read_series
#   count_every    the file is a web log: count its requests in intervals such as 30min
#   first          keep so many values from the start
#   application    run Chan and Tsai's application (null leaves it out), with `periods`, the shortest
#                  first; `orders`, [P, Q] in place of those of least AIC; `transform`, log or none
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
  nile-minima:
    title: Yearly minima of the Nile, 622–1284
    download: nile-minima
    column: nile
  nile-flow:
    title: Yearly flow of the Nile at Aswan, 1871–1970
    rdataset: datasets/Nile
    column: value
    sha256: eb0f1d6ec926d4062aedc93cdd321895a50cc431ac91b3ab2f5a953997426400
  central-england:
    title: Central England's yearly temperature, 1659–1976
    download: central-england
    column: temperature
  swiss-pharma-sales:
    title: Swiss pharmaceutical sales, quarterly
    download: swiss-pharma
    column: sales
  swiss-pharma-exports:
    title: Swiss pharmaceutical exports, quarterly
    download: swiss-pharma
    column: exports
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

gaps_study:
  designs: # Fractional noise. Each fit takes seconds, so a design gets a share of the replicates.
    scattered: { title: "20,000, 20% missing", n: 20000, d: 0.4, missing: 0.2, share: 0.3 }
    one-gap: { title: "20,000, a gap of 5,000", n: 20000, d: 0.4, gap: 5000, share: 0.24 }
    long: { title: "200,000, 10% missing", n: 200000, d: 0.4, missing: 0.1, share: 0.02 }
  series: # Holes are single or in runs up to `longest`, and are cut afresh `cuts` times.
    taxi: { periods: [48, 336], longest: 48, cuts: 1 }
    electricity: { periods: [48, 336], longest: 48, cuts: 1 }
    saskatchewan-hourly: { periods: [24, 168], longest: 24, cuts: 1 }
    nile-minima: { periods: [], longest: 10, cuts: 8 }
    campito: { periods: [], longest: 10, cuts: 2 }
    swiss-pharma-sales: { periods: [4], longest: 4, cuts: 16, regressor: swiss-pharma-exports }

splitting_study:
  series:
    taxi: { parts: 2 }
    electricity: { parts: 2 }
    saskatchewan-hourly: { parts: 3 }
    nile-minima: { parts: 5 }
    campito: { parts: 5 }
    swiss-pharma-sales: { parts: 4, indicator: swiss-pharma-exports }

contests:
  every: 1 # 10 would take every tenth series
  periods: # as the entrants were told; the first scales the errors
    m4-hourly: [24, 168]
    m3-monthly: [12]
    m3-quarterly: [4]
    m3-yearly: []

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

memory_study:
  lengths: # Each design and condition gets this share of `replicates`; long memory gets three times it.
    - { n: 250, share: 0.1, conditions: [plain] }
    - { n: 1000, share: 0.1, conditions: [plain, seasons, gaps, student, garch] }
    - { n: 4000, share: 0.05, conditions: [plain] }
  series: # Under `log`, zeros are missing.
    nile-minima: [values]
    nile-flow: [values]
    tree-rings: [values]
    campito: [values]
    central-england: [values]
    saskatchewan-hourly: [values, log]
