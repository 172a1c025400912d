# The chapters of results/replication.html, under their targets. A chapter also gets the section of
# docs/ledger.md that has its title, and all its target's tables and figures.
# A claim holds if all its conditions do, and in part if some do. n("KEY") is a number.

citing:
  text: |
    We recomputed every legible number of five papers on long memory and temporal aggregation with the
    library `sarfima`. Of [ledger/all/numbers]{.result} published numbers, [ledger/all/agrees]{.result} agree with ours.
    Another [ledger/all/explained]{.result} agree only with a *variant*, which imitates a slip that we think the
    authors made. That is weak evidence where we found the variant by trying readings against the published
    numbers, as we did for [ledger/all/searched]{.result} of them. Of the rest, [ledger/all/differs]{.result} differ, and [ledger/all/no-data]{.result} lack their data.
    The verdicts below rest on our own computation, never on a variant. The papers state their claims
    in words, so the thresholds are ours, and each chapter gives them.
  stand_in: |
    **Stand-in data.** The raw Saskatchewan web log of Chan and Tsai's application was not at hand, so the
    application itself is not replicated. Its recipe is run on other real series in its place: hourly
    counts from the same log, taxi passengers and electricity demand. None of their numbers is compared
    with the papers'.

tsai-2006:
  title: Tsai (2006)
  text: |
    *Quasi-maximum likelihood estimation of long-memory limiting aggregate processes.* The paper fits the
    limit of ever longer sums of an ARFIMA process by Whittle's likelihood. The order of integration is
    η = r + d. It has three simulations and three examples, for which we have the paper's own data.
  claims:
    - claim: The estimator of η is nearly unbiased in long series.
      evidence: At N = 2,048 the largest absolute bias is [tsai-2006/table-3/largest-bias]{.result}. We ask for less than 0.01.
      holds: ['n("tsai-2006/table-3/largest-bias") < 0.01']
    - claim: At N = 2,048, r is always found, and the spread of η is very close to the asymptotic one.
      evidence: >
        In the worst design r is found in [tsai-2006/table-3/least-percent-right]{.result}% of the replicates. Among those, the
        standard deviation is at most [tsai-2006/table-3/largest-sd-ratio/right]{.result} times the asymptotic one, and we ask for less
        than 1.25. With the few others it is up to [tsai-2006/table-3/largest-sd-ratio]{.result} times.
      holds: ['n("tsai-2006/table-3/least-percent-right") == 100', 'n("tsai-2006/table-3/largest-sd-ratio/right") < 1.25']
    - claim: The tree rings have long memory, and the model fits them adequately.
      evidence: >
        η is [tsai-2006/tree-rings/eta]{.result}, with a standard error of [tsai-2006/tree-rings/se-eta]{.result}. The Ljung–Box
        statistic is [tsai-2006/tree-rings/ljung-box-20]{.result}, against a 5% point of 30.14.
      holds:
        - n("tsai-2006/tree-rings/eta") > 1.96 * n("tsai-2006/tree-rings/se-eta")
        - n("tsai-2006/tree-rings/ljung-box-20") < 30.14
    - claim: On the tree rings the model has a lower AIC than the CARFIMA models.
      evidence: >
        Its AIC is [tsai-2006/tree-rings/aic]{.result}, and that of CARFIMA(1) is [tsai-2006/tree-rings/aic-carfima-1]{.result}.
        With d allowed below 0, CARFIMA(1) has [tsai-2006/tree-rings/aic-carfima-any-d-1]{.result}.
      holds:
        - >
          n("tsai-2006/tree-rings/aic") < [n("tsai-2006/tree-rings/aic-carfima-1"), n("tsai-2006/tree-rings/aic-carfima-2"),
          n("tsai-2006/tree-rings/aic-carfima-3"), n("tsai-2006/tree-rings/aic-carfima-4")] | min
    - claim: On the fertility rates it has a lower AIC than an AR(2) model.
      evidence: The two are [tsai-2006/fertility/aic]{.result} and [tsai-2006/fertility/ar2-aic]{.result}.
      holds: ['n("tsai-2006/fertility/aic") < n("tsai-2006/fertility/ar2-aic")']
    - claim: On the Internet users it is adequate, though ARIMA(3,1,0) has the lower AIC.
      evidence: >
        The Ljung–Box statistic is [tsai-2006/internet-users/ljung-box-10]{.result}, against a 5% point of 16.92. The AICs are
        [tsai-2006/internet-users/aic]{.result} and [tsai-2006/internet-users/arima310-aic]{.result}.
      holds:
        - n("tsai-2006/internet-users/ljung-box-10") < 16.92
        - n("tsai-2006/internet-users/aic") > n("tsai-2006/internet-users/arima310-aic")

chan-tsai-2008:
  title: Chan and Tsai (2008)
  text: |
    This technical report extends the limiting model to seasonal long memory, with a memory d at frequency
    zero and D at the seasons. Its application has [a chapter of its own](#application).
  claims:
    - claim: Without seasonal ARMA terms, d and D are estimated well.
      evidence: >
        The largest absolute bias is [chan-tsai-2008/table-1/n=512/largest-bias]{.result} at N = 512 and
        [chan-tsai-2008/table-1/n=1024/largest-bias]{.result} at N = 1,024. We ask that it be below the mean standard deviation,
        which is [chan-tsai-2008/table-1/n=512/mean-sd]{.result} and [chan-tsai-2008/table-1/n=1024/mean-sd]{.result}.
      holds:
        - n("chan-tsai-2008/table-1/n=512/largest-bias") < n("chan-tsai-2008/table-1/n=512/mean-sd")
        - n("chan-tsai-2008/table-1/n=1024/largest-bias") < n("chan-tsai-2008/table-1/n=1024/mean-sd")
    - claim: With them the estimates vary more, and improve as the series grows.
      evidence: >
        The mean standard deviation is [chan-tsai-2008/table-2/n=512/mean-sd]{.result} at N = 512 and
        [chan-tsai-2008/table-2/n=1024/mean-sd]{.result} at N = 1,024. The largest absolute bias goes from
        [chan-tsai-2008/table-2/n=512/largest-bias]{.result} to [chan-tsai-2008/table-2/n=1024/largest-bias]{.result}.
      holds:
        - n("chan-tsai-2008/table-2/n=512/mean-sd") > n("chan-tsai-2008/table-1/n=512/mean-sd")
        - n("chan-tsai-2008/table-2/n=1024/mean-sd") < n("chan-tsai-2008/table-2/n=512/mean-sd")
        - n("chan-tsai-2008/table-2/n=1024/largest-bias") < n("chan-tsai-2008/table-2/n=512/largest-bias")
    - claim: Cutting the spectral sum at M = 100 is harmless.
      evidence: >
        No estimate of d moves by more than [chan-tsai-2008/truncation/M=100/largest-change]{.result}. We ask for less than
        0.00005, which is half the last digit printed.
      holds: ['n("chan-tsai-2008/truncation/M=100/largest-change") < 0.00005']

chan-tsai-2012:
  title: Chan and Tsai (2012)
  text: |
    *Inference of seasonal long-memory aggregate time series.* The paper fits the limiting model and a
    SARFIMA model to sums of m values of a seasonal long-memory series. Its application and its Table 3 have
    [a chapter of their own](#application).
  claims:
    - claim: The limiting model generally estimates d with less bias than SARFIMA.
      evidence: >
        It does so in [chan-tsai-2012/limiting-less-biased]{.result} of [chan-tsai-2012/designs]{.result} designs. We ask for
        three quarters.
      holds: ['n("chan-tsai-2012/limiting-less-biased") >= 0.75 * n("chan-tsai-2012/designs")']
    - claim: Its bias falls as the sums grow longer.
      evidence: >
        The mean absolute bias of d is [chan-tsai-2012/mean-absolute-bias/limiting-m=60]{.result} at m = 60,
        [chan-tsai-2012/mean-absolute-bias/limiting-m=240]{.result} at m = 240 and
        [chan-tsai-2012/mean-absolute-bias/limiting-m=720]{.result} at m = 720, where SARFIMA's is
        [chan-tsai-2012/mean-absolute-bias/sarfima-m=720]{.result}.
      holds:
        - n("chan-tsai-2012/mean-absolute-bias/limiting-m=240") < n("chan-tsai-2012/mean-absolute-bias/limiting-m=60")
        - n("chan-tsai-2012/mean-absolute-bias/limiting-m=720") < n("chan-tsai-2012/mean-absolute-bias/limiting-m=240")

application:
  title: Chan and Tsai's application
  text: Both papers end with half-hourly counts of the requests to a web server at the University of Saskatchewan.
  claims:
    - claim: The limiting model with daily and weekly memory fits the counts.
      evidence: >
        On the papers' data the bootstrap test of fit gives p = [application/saskatchewan/goodness-of-fit-p]{.result}, and we ask for
        more than 0.05. On the hourly counts, which are not the papers' data, it gives
        p = [application/saskatchewan-hourly/goodness-of-fit-p]{.result}.
      holds: ['n("application/saskatchewan/goodness-of-fit-p") > 0.05']
    - claim: It forecasts better than SARFIMA at every horizon past one day.
      evidence: >
        On the papers' data the percentage of those horizons at which it is ahead is
        [application/saskatchewan/forecast/percent-ahead]{.result}. On series that are not the papers' data, it is
        [application/saskatchewan-hourly/forecast/percent-ahead]{.result} for the hourly counts,
        [application/taxi/forecast/percent-ahead]{.result} for the taxis and
        [application/electricity/forecast/percent-ahead]{.result} for electricity.
      holds: ['n("application/saskatchewan/forecast/percent-ahead") == 100']

egrioglu-2011:
  title: Egrioglu, Aladag and Kadilar (2011)
  text: |
    *The CSS and the two-staged methods for parameter estimation in SARFIMA models.* The paper compares
    conditional sum of squares (CSS) with Hosking's two-stage method on simulated series of period 4.
  claims:
    - claim: CSS has a lower root mean square error than the two-stage method.
      evidence: >
        Over all designs its mean for D is [egrioglu-2011/mean-rmse/css-D]{.result} against
        [egrioglu-2011/mean-rmse/two-stage-D]{.result}, and for Φ or Θ [egrioglu-2011/mean-rmse/css-coefficient]{.result} against
        [egrioglu-2011/mean-rmse/two-stage-coefficient]{.result}.
      holds:
        - n("egrioglu-2011/mean-rmse/css-D") < n("egrioglu-2011/mean-rmse/two-stage-D")
        - n("egrioglu-2011/mean-rmse/css-coefficient") < n("egrioglu-2011/mean-rmse/two-stage-coefficient")
    - claim: The two-stage method misleads when Φ = −0.7, and CSS does not.
      evidence: >
        The mean estimates of Φ are [egrioglu-2011/table-1/mean-estimate/two-stage-coefficient=-0.7]{.result} and
        [egrioglu-2011/table-1/mean-estimate/css-coefficient=-0.7]{.result}. We call a bias above 0.1 misleading.
      holds:
        - >
          (n("egrioglu-2011/table-1/mean-estimate/two-stage-coefficient=-0.7") + 0.7) | abs > 0.1
          and (n("egrioglu-2011/table-1/mean-estimate/css-coefficient=-0.7") + 0.7) | abs <= 0.1

shin-lee-1994:
  title: Shin and Lee (1994)
  text: |
    *Effects of temporal aggregation on Hannan–Rissanen procedure.* The paper estimates sums of m values of an
    AR(2) process by regression, with the full ARMA(2, 2) form or with selected orders.
  claims:
    - claim: The roots of the sums' ARMA form approach zero as m grows.
      evidence: >
        The larger AR root has a mean modulus of [shin-lee-1994/table-1/mean-largest-ar-root/m=3]{.result} at m = 3, and of
        [shin-lee-1994/table-1/mean-largest-ar-root/m=12]{.result} at m = 12.
      holds: ['n("shin-lee-1994/table-1/mean-largest-ar-root/m=12") < n("shin-lee-1994/table-1/mean-largest-ar-root/m=3")']
    - claim: The full form is often estimated outside its region, and selecting the orders makes that rare.
      evidence: >
        Over the legible designs, the mean count in 1,000 is [shin-lee-1994/table-3/mean-count/full/reproduced]{.result} for the full form
        (published: [shin-lee-1994/table-3/mean-count/full/published]{.result}), and
        [shin-lee-1994/table-3/mean-count/selected/reproduced]{.result} with selected orders (published:
        [shin-lee-1994/table-3/mean-count/selected/published]{.result}). We call more than 100 often, and fewer rare.
      holds:
        - n("shin-lee-1994/table-3/mean-count/full/reproduced") > 100
        - n("shin-lee-1994/table-3/mean-count/selected/reproduced") < 100
    - claim: Except at n = 25, the selected model predicts nearly as well as the true one.
      evidence: >
        In the median design its mean square error is [shin-lee-1994/table-4/median-ratio/selected-n=50]{.result} times the
        innovation variance at n = 50, and [shin-lee-1994/table-4/median-ratio/selected-n=100]{.result} times at n = 100. We ask for
        less than 1.1.
      holds:
        - n("shin-lee-1994/table-4/median-ratio/selected-n=50") < 1.1
        - n("shin-lee-1994/table-4/median-ratio/selected-n=100") < 1.1
