"""The base of every immutable, validated part of a study."""

import difflib
import numbers
import operator
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    WrapValidator,
)

from mixchoice.errors import FieldPath, InputError
from mixchoice.limits import MAX_NAME_LENGTH

_UPDATE = "If a newer release saved the file, update MixChoice."


def _whole(value: object) -> object:
    whole = isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0
    return int(value) if whole else value  # type: ignore[call-overload]


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in text):
        raise ValueError("it holds a line break, a tab or another control character. Remove it")
    return text.strip()


def _not_blank(text: str) -> str:
    if not text:
        raise ValueError("it is empty. Type a name")
    return text


def _number_or_name(value: object, _: object) -> float | str | None:
    """A union would report a bad entry twice, once for each of its members."""
    return value if value is None or isinstance(value, str) else _number().validate_python(value)


@cache
def _number() -> TypeAdapter[float]:
    return TypeAdapter(Number)


def folded(name: str) -> str:
    """A name without the differences of case and spacing that nobody means."""
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()


Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e30, le=1e30)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True, exclude_if=operator.not_)]
"""A key that is saved only when it is true."""
Index = Annotated[Whole, Field(ge=0)]
Line = Annotated[str, Field(max_length=MAX_NAME_LENGTH), AfterValidator(_one_line)]
Name = Annotated[Line, AfterValidator(_not_blank)]
Recipe = dict[str, Annotated[float | str | Any, WrapValidator(_number_or_name)]]
"""A product by name: each ingredient's true proportion, and each process variable's real setting or category.

A setting that the product does not use is None.
"""


class Value(BaseModel):
    """Immutable and strict: an unknown key is an error. A validator raises `InputError` with a relative field."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        """Lists stop at their first bad entry: a file with millions of them would otherwise exhaust the memory."""
        parts = [schema := handler(source)]
        for part in parts:
            if isinstance(part, dict) and part.get("type") == "tuple":
                part["fail_fast"] = True
            parts.extend(part.values() if isinstance(part, dict) else part if isinstance(part, list) else ())
        return schema

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build from keys as in the study file. Raises `InputError`."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            # A misspelt key also shows up as a missing one. The misspelling is the more useful to hear of.
            details = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
            raise _explain(cls, details) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed. Raises `InputError`."""
        return self.from_dict({**dict(self), **changes})


def _explain(root: type[Value], details: Mapping[str, Any]) -> InputError:
    field: FieldPath = tuple(details["loc"])
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(str(cause), field + cause.field)
    where = _describe(field)
    match details["type"]:
        case "extra_forbidden":
            close = difflib.get_close_matches(str(field[-1]).lower(), _keys_at(root, field[:-1]), 1)
            hint = f' If it was typed by hand, "{close[0]}" may be meant.' if close else ""
            return InputError(f"The key {where} is not known to this release. {_UPDATE}{hint}", field)
        case "missing":
            return InputError(f"The key {where} is missing. Add it.", field)
        case "value_error":
            return InputError(f"{where} cannot be used: {cause}.", field)
        case "literal_error":
            rule = f"{details['msg'].replace('Input should', 'It should')}. {_UPDATE[:-1]}"
        case "tuple_type":
            rule = "It should be a list in square brackets"
        case "model_type" | "dict_type":
            rule = "It should be keys and values in curly brackets"
        case "float_type":
            rule = "It should be a number with a decimal point and no quotes"
        case _:
            rule = details["msg"].replace("Input should", "It should").replace("Tuple should", "It should")
    shown = repr(details["input"])
    return InputError(f"{where} cannot be {shown if len(shown) < 60 else shown[:57] + '…'}. {rule}.", field)


def _describe(field: FieldPath) -> str:
    """The path as '"lower" of "ingredients" entry 2'."""
    parts: list[str] = []
    for key in field:
        if isinstance(key, int) and parts:
            parts[-1] += f" entry {key + 1}"
        else:
            parts.append(f'"{key}"')
    return " of ".join(reversed(parts)) or "The study"


def _keys_at(root: type[Value], field: FieldPath) -> list[str]:
    for key in field:
        if isinstance(key, str) and key in root.model_fields:
            annotation = root.model_fields[key].annotation
            kinds = (annotation, *get_args(annotation))
            root = next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Value)), root)
    return list(root.model_fields)
