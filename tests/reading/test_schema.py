"""The JSON Schema, the manual and the starter say what the reader does."""

import json
import re

import jsonschema
import pytest
import yaml
from support import PUBLISHED, ROOT

from flumath.errors import SpecError
from flumath.reading import limits
from flumath.reading.sections.reader import Reader
from flumath.reading.spec import KEYS, read_spec, read_text
from flumath.reading.starter import examples, starter

SCHEMA = json.loads((ROOT / "docs" / "spec.schema.json").read_text(encoding="utf-8"))
MANUAL = (ROOT / "docs" / "spec.md").read_text(encoding="utf-8")
EVERY_MAPPING = (
    starter()
    + """
simulation: {until: 9, sweeps: {beta: {values: [0.1, 0.2]}}, series: {order: 3}}
control: {controls: {gamma: [0, 1]}, cost: I + gamma^2, horizon: 9}
uncertainty: {of: R0}
figures: {R0: [beta, [beta, mu]]}
"""
)


def keys_by_title(schema):
    if isinstance(schema, dict) and "properties" in schema:
        yield schema["title"], set(schema["properties"])
    for part in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from keys_by_title(part)


def test_the_schema_has_exactly_the_keys_that_are_read(monkeypatch):
    read, fields = {}, Reader.fields

    def spy(self, entry, allowed, what, required=()):
        read[what] = set(allowed)
        return fields(self, entry, allowed, what, required)

    monkeypatch.setattr(Reader, "fields", spy)
    read_text(EVERY_MAPPING)
    assert dict(keys_by_title(SCHEMA)) == read


def test_specs_that_are_read_are_valid():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    validator = jsonschema.Draft202012Validator(SCHEMA)
    texts = [EVERY_MAPPING, *map(starter, examples()), *re.findall("```yaml\n(.*?)```", MANUAL, re.DOTALL)]
    for text in (*texts, *(path.read_text(encoding="utf-8") for path in PUBLISHED.glob("*.yaml"))):
        data = yaml.safe_load(text)
        validator.validate(data)
        assert read_spec(data).model.rates == read_text(text).model.rates
    assert not validator.is_valid({"equations": {"S": 1}, "paramters": {}})
    assert not validator.is_valid({"title": "no equations"})


def test_the_manual_has_every_key_and_limit():
    assert all(f"`{key}`" in MANUAL for key in KEYS)
    figures = {int(x.replace(",", "")) for x in re.findall("[0-9][0-9,]*", MANUAL.replace(" MB", "000000"))}
    assert {value for name, value in vars(limits).items() if name.startswith("MAX_")} <= figures


def test_an_unknown_example():
    with pytest.raises(SpecError, match="did you mean `kumar-2017`"):
        starter("kumar2017")
