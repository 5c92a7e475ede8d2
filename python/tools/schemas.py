"""Python's annotations and docstrings for what the JSON Schemas from Rust describe."""

import json
import re
import textwrap
from typing import Any

Schema = dict[str, Any]

#: The annotations for the forms of an option's text. The aliases are those of lfakit._values.
FORMS = {
    "count": "int",
    "formula": "Number",
    "range": "Range",
    "value": "Value",
    "list<count>": "Counts",
    "list<formula>": "Numbers",
    "list<range>": "Range | Sequence[Range]",
    "list<value>": "Values | str",
    "span<formula>": "Span",
    "span<value>": "Span | Values",
}
#: Those for the named types that an option may have.
OPTION_TYPES = {"Boundaries": "str | Sequence[str] | Mapping[str, Any]", "Cells": "Counts", "Formula": "Number"}
SCALARS = {"boolean": "bool", "integer": "int", "number": "float", "string": "str"}


def keyword(key: str) -> str:
    return key.replace("-", "_")


def prose(text: str) -> str:
    """A doc comment as one sentence or more, without Rust's links."""
    text = re.sub(r"\[(`[^`]*`|[\w ]+)\](\([\w:]*\))?", r"\1", " ".join(text.split()))
    return text if not text or text.endswith(".") else f"{text}."


def entry(name: str, text: str) -> str:
    """One parameter or attribute, as NumPy documents them."""
    return "\n".join([name, *textwrap.wrap(prose(text), 104, initial_indent="    ", subsequent_indent="    ")])


def without_null(schema: Schema) -> tuple[Schema, bool]:
    """The schema of an `Option`'s content, and whether it was one."""
    if {"type": "null"} in schema.get("anyOf", []):
        return next(choice for choice in schema["anyOf"] if choice != {"type": "null"}), True
    if isinstance(kinds := schema.get("type"), list) and "null" in kinds:
        others = [kind for kind in kinds if kind != "null"]
        return {**schema, "type": others[0] if len(others) == 1 else others}, True
    return schema, False


def referred_name(schema: Schema) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]


def words(schema: Schema) -> str | None:
    """The `Literal` of a choice among words."""
    choices = [word for choice in schema.get("oneOf", [schema]) for word in choice.get("enum", [choice.get("const")])]
    return f"Literal{json.dumps(choices)}" if all(isinstance(word, str) for word in choices) else None


def form_of(schema: Schema) -> str:
    """Such as `list<range>`, and `repeated<…>` for an option that may be given several times. Or else empty."""
    schema, _ = without_null(schema)
    if schema.get("type") == "array" and "x-form" in schema["items"]:
        return f"repeated<{schema['items']['x-form']}>"
    return str(schema.get("x-form", ""))


def of_form(form: str) -> str:
    if named := re.fullmatch(r"named<(.*)>", form):
        return f"Mapping[str, {of_form(named[1])}] | str"
    if several := re.fullmatch(r"(?:list|repeated)<named<(.*)>>", form):
        return f"Mapping[str, {of_form(several[1])}] | Sequence[str]"
    return FORMS[form]


def of_option(schema: Schema, definitions: Schema) -> str:
    """What an option takes, beside None."""
    schema, _ = without_null(schema)
    name = referred_name(schema)
    if form := form_of(schema):
        return of_form(form)
    if name:
        return OPTION_TYPES.get(name) or words(definitions[name]) or "Value"
    return SCALARS.get(str(schema.get("type")), "Value")


def is_numeric(schema: Schema) -> bool:
    """Whether it is a number or nested lists of numbers, which a result gives as an array."""
    schema, _ = without_null(schema)
    if schema.get("type") == "array":
        items = schema.get("prefixItems") or [schema["items"]]
        return all(isinstance(item, dict) and is_numeric(item) for item in items)
    return schema.get("type") in ("number", "integer")


def of_key(schema: Schema, definitions: Schema, classes: dict[str, str]) -> str:
    """What a result's key holds. `classes` names those of the records that have one."""
    schema, is_optional = without_null(schema)
    kind, name = schema.get("type"), referred_name(schema)
    if name:
        annotation = classes.get(name) or words(definitions[name]) or "AnyRecord"
    elif kind == "array" and is_numeric(schema):
        annotation = "Array"
    elif kind == "array":
        items = schema.get("items")
        annotation = f"list[{of_key(items, definitions, classes) if isinstance(items, dict) else 'Any'}]"
    else:
        annotation = {**SCALARS, "object": "AnyRecord"}.get(str(kind), "Any")
    return f"{annotation} | None" if is_optional else annotation


def of_column(annotation: str) -> str:
    """What a key that holds this gives for a list of records."""
    is_array = annotation.removesuffix(" | None") in ("int", "float", "Array")
    return "Array" if is_array else f"list[{annotation}]"
