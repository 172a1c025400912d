"""The methods, what is measured of them, and the default's aims."""

METHODS = {"auto": "Default", "whittle": "Whittle", "css": "CSS"}
MEASURES = {"bias": "Bias", "rmse": "RMSE", "coverage": "In"}
BIAS_AIM, COVERAGE_AIM, AIMS_FROM = 0.01, (93, 97), 512
MEMORY = r"d|D\.\d+"  # the names of the memory parameters
