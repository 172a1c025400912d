"""A program written against a release keeps working: names, arguments and flags only grow."""

import json
from pathlib import Path

import released_surface

RELEASED = json.loads((Path(__file__).parent / "data" / "surface-5b8c5eb.json").read_text())


def test_every_released_name_remains():
    assert set(RELEASED["library"]) <= set(released_surface.library())


def test_every_released_call_still_binds_to_the_same_arguments():
    today = released_surface.library()
    for name, old in RELEASED["library"].items():
        if old is None:
            continue
        new = today[name]
        positional = [argument for argument in old if argument[1] != "KEYWORD_ONLY"]
        assert new[: len(positional)] == positional, name
        assert all(argument in new for argument in old), name
        assert all(argument[2] is not None for argument in new if argument not in old), name


def test_every_released_flag_remains():
    today = released_surface.flags()
    for command, old in RELEASED["flags"].items():
        assert old.items() <= today[command].items(), command
