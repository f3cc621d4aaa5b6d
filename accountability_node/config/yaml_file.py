"""Reads a YAML file into a model. A mistake is reported with its file, line, key and accepted form."""

import difflib
import logging
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import yaml
from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, ValidationInfo
from pydantic_core import ErrorDetails

from accountability_node.errors import TagboardError
from accountability_node.text import decode_unicode

log = logging.getLogger(__name__)

MAX_BYTES = 256 * 1024
MAX_DEPTH = 16

Model = TypeVar("Model", bound=BaseModel)


class ConfigError(TagboardError):
    pass


class Section(BaseModel):
    """A block of settings. Each field's description is the accepted form that an error shows."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)


AS_TYPED = object()
"""Marks text that must stay as it is written. YAML would make 21913025 of the password 0123456701."""


def _keep_as_typed(node: yaml.Node | None, value: Any, section: type[BaseModel] | None) -> None:
    if isinstance(node, yaml.SequenceNode) and isinstance(value, list):
        for item, each in zip(node.value, value, strict=True):
            _keep_as_typed(item, each, section)
    elif isinstance(node, yaml.MappingNode) and isinstance(value, dict) and section:
        for key, item in node.value:
            field = section.model_fields.get(str(key.value))
            if field and value.get(key.value) is not None:
                if AS_TYPED in field.metadata and isinstance(item, yaml.ScalarNode):
                    value[key.value] = item.value
                _keep_as_typed(item, value[key.value], _section_in(field.annotation))


def _respelt(value: Any, annotation: Any) -> Any:
    """A choice from a fixed list as the list spells it, whatever its case. Free text is left alone."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        spelt = re.sub(r"[ -]", "_", value.lower()) if isinstance(value, str) else None
        return next((choice for choice in parts if str(choice).lower() == spelt), value)
    if isinstance(value, dict) and origin is None and (section := _section_in(annotation)):
        kinds = {name: field.annotation for name, field in section.model_fields.items()}
        return {key: _respelt(each, kinds.get(key)) for key, each in value.items()}
    if isinstance(value, dict) and origin in (dict, Mapping):
        respelt = {_respelt(key, parts[0]): _respelt(each, parts[1]) for key, each in value.items()}
        return respelt if len(respelt) == len(value) else value
    if isinstance(value, list) and origin in (tuple, list, set, frozenset):
        return [_respelt(each, parts[0]) for each in value]
    if origin is not None and str not in parts:
        for part in parts:
            value = _respelt(value, part)
    return value


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return folder / Path(str(path).replace("\\", "/")).expanduser()


FilePath = Annotated[Path, AfterValidator(_beside_the_file)]


def read_yaml(path: Path, model: type[Model]) -> Model:
    text = read_text(path)
    try:
        _refuse_bombs(text, path)
        tree = yaml.compose(text, yaml.SafeLoader)
        _refuse_repeats(tree, path)
        data = yaml.safe_load(text)
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        raise ConfigError(
            f"{path}{where}: not valid YAML ({getattr(error, 'problem', error)}). Write `key: value`, "
            "indent with spaces, and put a value that holds a colon or a backslash in single quotes."
        ) from None
    if not isinstance(data, dict):
        raise ConfigError(f"{path}: holds no settings. Write one `key: value` on each line.")
    _keep_as_typed(tree, data, model)
    try:
        return model.model_validate(_respelt(data, model), context={"folder": path.absolute().parent})
    except ValidationError as error:
        raise ConfigError("\n".join(_explain(e, path, tree, model) for e in error.errors()[:10])) from None


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}. Check the file's name and permissions.") from None
    if len(data) > MAX_BYTES:
        raise ConfigError(f"{path}: larger than {MAX_BYTES // 1024} KB, so not a Tagboard settings file.")
    text = decode_unicode(data)
    if text is None:
        log.warning("%s is not Unicode, so it is read as Windows-1252. Save it as UTF-8.", path)
        text = data.decode("cp1252", errors="replace")
    text = unicodedata.normalize("NFC", text).rstrip("\x1a\0").replace("\u00a0", " ")
    text = re.sub(r"\r\n?", "\n", text)
    # A tab stands for one level of whatever indentation the file's other lines use.
    level = min(re.findall(r"(?m)^ +(?=[^\s#])", text), key=len, default="  ")
    return re.sub(r"(?m)^[ \t]+|[ \t]+$|(?<=:)\t+", lambda run: run[0].replace("\t", level), text)


def _refuse_bombs(text: str, path: Path) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise ConfigError(f"{path}: nested more than {MAX_DEPTH} levels deep. Flatten it.")
        if isinstance(event, yaml.AliasEvent):
            raise ConfigError(f"{path}: uses the YAML alias *{event.anchor}. Write the value out instead.")


def _refuse_repeats(node: yaml.Node | None, path: Path) -> None:
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _refuse_repeats(item, path)
    elif isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            if str(key.value) in seen:
                line = key.start_mark.line + 1
                raise ConfigError(f"{path}, line {line}: {key.value}: is set twice. Keep one of the two.")
            seen.add(str(key.value))
            _refuse_repeats(value, path)


def _explain(error: ErrorDetails, path: Path, tree: yaml.Node | None, model: type[BaseModel]) -> str:
    keys = error["loc"]
    form, siblings = _accepted_form(model, keys)
    if error["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(keys[-1]).lower(), siblings, n=1)
        problem = "is not a setting"
        problem += f"; did you mean {close[0]}?" if close else f". Accepted: {', '.join(siblings)}."
    else:
        problem = "is missing" if error["type"] == "missing" else error["msg"].removeprefix("Value error, ")
        if error["type"] == "literal_error" and form and "such as" not in form:
            problem = f"cannot be {str(error['input'])[:40]!r}"
        problem = re.sub(r"dictionary or instance of \w+", "block of indented settings", problem)
        problem = problem.rstrip(".") + (f". Accepted: {form}." if form else ".")
    line = _line_of(tree, keys)
    where = f"{path}, line {line}" if line else str(path)
    return f"{where}: {'.'.join(map(str, keys))}: {problem}" if keys else f"{where}: {problem}"


def _accepted_form(model: type[BaseModel], keys: Sequence[int | str]) -> tuple[str | None, list[str]]:
    form, siblings = None, []
    section: type[BaseModel] | None = model
    for key in keys:
        if section and isinstance(key, str):
            siblings = list(section.model_fields)
            if field := section.model_fields.get(key):
                form, section = field.description, _section_in(field.annotation)
    return form, siblings


def _section_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)


def _line_of(node: yaml.Node | None, keys: Sequence[int | str]) -> int | None:
    line = None
    for key in keys:
        if isinstance(node, yaml.MappingNode):
            for name, value in node.value:
                if name.value == key:
                    line, node = name.start_mark.line + 1, value
        elif isinstance(node, yaml.SequenceNode) and isinstance(key, int) and key < len(node.value):
            line, node = node.value[key].start_mark.line + 1, node.value[key]
    return line
