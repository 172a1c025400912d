"""Check the configuration against workflow/schemas/, which has one file for each section."""

import contextlib
import difflib
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from toolkit.files import ROOT


def with_defaults(config: dict[str, Any]) -> dict[str, Any]:
    """An author's settings, over our general ones and data sets. Other keys are the author's."""
    ours = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    return {
        key: value | config.get(key, {}) if isinstance(value, dict) else config.get(key, value)
        for key, value in ours.items()
        if key in ("downloads", "data_sets") or not isinstance(value, dict)
    }


def check_configuration(config: dict[str, Any]) -> None:
    """Give each value its schema's type, and raise a ValueError that names each wrong one."""
    sections = {
        path.stem: yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        for path in sorted((ROOT / "workflow/schemas").glob("*.yaml"))
    }
    schema = sections.pop("config")
    schema["properties"] |= sections
    _close(schema)
    config.update(_typed(config, schema))
    faults = sorted(map(_describe, Draft202012Validator(schema).iter_errors(config)))
    if faults:
        raise ValueError("The configuration is not valid.\n" + "\n".join(faults))


def _typed(value: Any, schema: Any) -> Any:
    """``--config`` gives 1e5 as a float, and false, null and every nested value as text."""
    schema = schema if isinstance(schema, dict) else {}
    if isinstance(value, dict):
        known, other = schema.get("properties", {}), schema.get("additionalProperties")
        return {key: _typed(item, known.get(key, other)) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item, schema.get("items")) for item in value]
    kinds = schema.get("type", [type(option).__name__ for option in schema.get("enum", [])])
    kinds = {kinds} if isinstance(kinds, str) else set(kinds)
    if isinstance(value, str):
        if "boolean" in kinds and value.lower() in ("true", "false"):
            return value.lower() == "true"
        if "null" in kinds and value.lower() in ("null", "~", ""):
            return None
        if kinds & {"integer", "int", "number"} and "string" not in kinds:
            with contextlib.suppress(ValueError):
                value = int(value) if value.lstrip("+-").isdigit() else float(value)
    elif kinds == {"string"} and type(value) is int:  # A folder or a column named 2024.
        return str(value)
    is_whole = isinstance(value, float) and value.is_integer()
    return int(value) if is_whole and kinds & {"integer", "int"} else value


def _close(schema: Any) -> None:
    """Wherever a schema lists keys, allow no others."""
    if isinstance(schema, dict):
        if "properties" in schema:
            schema.setdefault("additionalProperties", False)
        for part in schema.values():
            _close(part)


def _describe(error: ValidationError) -> str:
    place = [str(part) for part in error.absolute_path]
    if error.validator != "additionalProperties":
        return f"  {'.'.join(place) or 'top level'}: {error.schema.get('fault', error.message)}"
    known = list(error.schema["properties"])
    lines = []
    for key in map(str, error.instance):
        if key not in known:
            close = difflib.get_close_matches(key, known, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"The keys are {', '.join(known)}."
            lines.append(f"  {'.'.join([*place, key])}: no such key. {hint}")
    return "\n".join(lines)
