"""How the table and the figure name the models."""

MODELS = {
    "limiting": "Limiting",
    "sarfima": "Sarfima",
    "finite": "Finite",
    "finite-ar": "Finite, AR",
}
