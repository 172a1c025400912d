"""Models that users write, and the library's own short one."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import special

import sarfima as sf
from references import fractional_noise_acvf

Y = sf.Sarfima().process({"d": 0.3, "sigma": 1}).simulate(200, rng=1)


class Smoothed(sf.Sarfima):
    """ARFIMA under the fixed filter 1 + B / 2."""

    def log_density(self, values, frequencies):
        return super().log_density(values, frequencies) + np.log(1.25 + np.cos(frequencies))


class Ordinary(sf.Model):
    def __init__(self, root):
        self.root = root

    def parts(self):
        return [sf.Parameter("d", -0.5, 0.5)]

    def poles(self, values):
        return np.zeros(1), values[:1]

    def log_density(self, values, frequencies):
        memory = -2 * values[0] * np.log(2 * np.sin(frequencies / 2) + 1e-300)
        return memory + np.log(np.abs(1 + self.root * np.exp(1j * frequencies)) ** 2 / (2 * np.pi))


@dataclass(frozen=True)
class Mistaken(sf.Gegenbauer):
    listed: tuple = ()

    def poles(self, values):
        return np.array(self.listed[:1]), values[: len(self.listed[:1])] * np.array(self.listed[1:])

    def log_density(self, values, frequencies):
        return sf.Gegenbauer(frequency=1.0).log_density(values, frequencies)


class WrongShortcut(sf.Sarfima):
    def closed_form_acvf(self, values, size):
        return 1.01 * super().closed_form_acvf(values, size)


@pytest.mark.parametrize("method", ["auto", "exact", "whittle", "debiased-whittle"])
def test_a_subclass_is_fitted_by_its_own_density(method):
    expected = sf.Sarfima(q=1).fit(Y, method=method, fixed={"ma.L1": 0.5})
    assert Smoothed().fit(Y, method=method).params["d"] == pytest.approx(
        expected.params["d"], abs=1e-4
    )
    assert Smoothed().fit_many([Y], method)["d"][0] == pytest.approx(expected.params["d"], abs=1e-4)


def test_a_subclass_aggregates_by_its_own_density_and_has_no_filter():
    own = Smoothed().process({"d": 0, "sigma": 1})
    np.testing.assert_allclose(own.aggregate(2).acvf(2), [3.5, 0.5, 0], atol=1e-9)
    with pytest.raises(sf.ModelError, match="difference equation"):
        Smoothed().fit(Y, method="css")


@pytest.mark.parametrize("method", ["exact", "whittle"])
def test_each_instance_of_a_plain_class_gets_its_own_fit(method, tmp_path):
    for root in (0.5, -0.3):
        fit = Ordinary(root).fit(Y[:120], method=method, start={"d": 0})
        expected = sf.Sarfima(q=1).fit(Y[:120], method=method, fixed={"ma.L1": root})
        assert fit.params["d"] == pytest.approx(expected.params["d"], abs=1e-4)
    assert Ordinary(0.5) != Ordinary(-0.3)
    with pytest.raises(sf.ModelError, match="frozen dataclass"):
        fit.save(tmp_path / "fit.json")


@pytest.mark.parametrize("listed", [(), (1.0, 0.5), (2.0, 1.0)])
def test_a_pole_that_is_left_out_or_misstated_is_refused(listed):
    model = Mistaken(listed, frequency=1.0)
    with pytest.raises(sf.ModelError, match="near the frequency 1"):
        model.process({"d": 0.4, "sigma": 1}).acvf(3)
    with pytest.raises(sf.ModelError, match="poles"):
        sf.check_model(model)


def test_check_model_names_a_wrong_fast_path_and_passes_right_models():
    with pytest.raises(sf.ModelError, match="closed_form_acvf"):
        sf.check_model(WrongShortcut())
    for model in (
        Smoothed(p=1),
        Ordinary(0.5),
        Mistaken((1.0, 1.0), frequency=1.0),
        sf.Gegenbauer(),
    ):
        sf.check_model(model)


def test_a_users_model_is_saved_and_loaded_with_no_list(tmp_path):
    fit = Smoothed().fit(Y)
    fit.save(tmp_path / "fit.json")
    assert sf.load(tmp_path / "fit.json").model == Smoothed()


@pytest.mark.parametrize("d", [-0.7, 0.3, 5 / 6, 1.6])
@pytest.mark.parametrize("rate", [0.003, 0.1, 2.0])
def test_tempered_noise_has_its_closed_form_autocovariances(d, rate):
    """From the binomial series of its moving average, as a hypergeometric function."""
    k = np.arange(60)
    expected = np.exp(-rate * k) * special.binom(k + d - 1, k)
    expected *= special.hyp2f1(d, k + d, k + 1, np.exp(-2 * rate))
    ours = sf.Artfima().process({"d": d, "lambda": rate, "sigma": 2}).acvf(59)
    np.testing.assert_allclose(ours, 4 * expected, rtol=0, atol=1e-8 * ours[0])


def test_faint_tempering_leaves_fractional_noise():
    ours = sf.Artfima().process({"d": 0.1, "lambda": 1e-8, "sigma": 1}).acvf(20)
    np.testing.assert_allclose(ours, fractional_noise_acvf(0.1, range(21)), atol=1e-5)


def test_tempered_noise_is_recovered():
    truth = {"d": 5 / 6, "lambda": 0.05, "sigma": 1}
    fit = sf.Artfima().fit(sf.Artfima().process(truth).simulate(3000, rng=2))
    assert all(abs(fit.params[name] - value) < 3 * fit.bse[name] for name, value in truth.items())
