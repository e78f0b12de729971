"""A spec file as nested dictionaries of text, with the line of every key."""

import re
import sys
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from adcsmith.core.errors import InputError
from adcsmith.spec.bounded import LARGEST_BYTES, BoundedLoader, TooMuch
from adcsmith.spec.encoding import LEGACY, encoding_of

_PASTED = str.maketrans("\u00a0\u2009\u202f“”‘’", "   \"\"''", "\u200b\ufeff\x1a")
_NO_YAML = re.compile(r"^(```\w*| *//.*) *$", re.MULTILINE)  # a code fence, or a comment in JSON


class SpecError(InputError):
    """An input error whose message already says where in the spec it lies."""

    def __init__(self, message: str, key: str | None, file: Path | None, line: int | None) -> None:
        super().__init__(message, key)
        self.file, self.line = file, line

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.key, self.file, self.line)


@dataclass(frozen=True)
class Origin:
    """Where a spec came from. All origins compare equal, so that specs compare by their values alone."""

    file: Path | None = field(default=None, compare=False)
    text: str = field(default="", compare=False, repr=False)
    lines: dict[str, int] = field(default_factory=dict, compare=False, repr=False)

    def error(self, cause: str, key: str | None = None, line: int | None = None) -> SpecError:
        """The error for `cause`, at `line` or else at the line of `key` or of its section."""
        if key:
            line = line or self.lines.get(key) or self.lines.get(key.split(".")[0])
            cause = f"{key}: {cause}"
        if self.file and line:
            quoted = "".join(self.text.split("\n")[line - 1 : line]).rstrip()
            shown = "".join(c if c.isprintable() else " " for c in quoted[:120])
            cause = f"{self.file}:{line}: {cause}\n  line {line} | {shown}"
        elif self.file:
            cause = f"{self.file}: {cause}"
        return SpecError(cause, key, self.file, line)


def plain_key(key: object) -> str:
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", str(key)).strip().lower())


def read_document(file: Path, *, lists: bool = False) -> tuple[dict[str, Any], Origin]:
    """A file's values and origin. Scalars stay text: YAML would read 010 as eight and 1e6 as a word.

    With `lists`, as in a sweep, any value may be a list or a mapping.
    """
    origin = Origin(file, _decode(file))
    root = _compose(origin)
    if not isinstance(root, yaml.MappingNode):
        cause = "the file holds no spec" if root is None else "a spec is a set of 'key: value' lines"
        line = root.start_mark.line + 1 if root else None
        raise origin.error(f"{cause}; give process, resolution, switching and dac", line=line)
    return _mapping(root, "", origin, lists), origin


def _decode(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            data = stream.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise Origin(file).error(f"cannot read the spec: {error.strerror}; name a YAML file") from None
    if len(data) > LARGEST_BYTES:
        raise Origin(file).error(f"a spec is at most {LARGEST_BYTES >> 20} MiB; is this the right file?")
    encoding = encoding_of(data)
    text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise Origin(file).error("this is not a spec; name a YAML text file")
    text = re.sub(r"\r{1,2}\n|\r", "\n", text).translate(_PASTED)
    if encoding == LEGACY and (doubtful := re.search(r"^[^#\n]*[^\0-\x7fµ²±°].*", text, re.MULTILINE)):
        print(
            f"warning: {file} is not UTF-8, so it was read as Windows-1252: '{doubtful[0].strip()[:120]}'. "
            "If that is not what you wrote, save it as UTF-8.",
            file=sys.stderr,
        )
    return unicodedata.normalize("NFC", _NO_YAML.sub("", text))


def _compose(origin: Origin) -> yaml.Node | None:
    text = origin.text
    if not text.lstrip().startswith("{") and (tab := re.search(r"^ *\t[ \t]*[^\s#]", text, re.MULTILINE)):
        line = text.count("\n", 0, tab.start()) + 1
        raise origin.error("YAML does not allow a tab in indentation; indent with spaces", line=line)
    try:
        node: yaml.Node | None = yaml.compose(text.replace("\t", " "), BoundedLoader)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, origin) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise origin.error("the line holds a control character; type it again", line=line) from None
    except TooMuch as error:
        raise origin.error(str(error), line=error.line) from None
    return node


def _syntax_error(error: yaml.MarkedYAMLError, origin: Origin) -> SpecError:
    if isinstance(error, yaml.composer.ComposerError) and "single document" in str(error.context):
        cause, mark = "a second document starts here; keep one spec in a file", error.problem_mark
    else:
        # An unclosed bracket or quote, or a missing colon, is only noticed on a later line.
        opened = re.search(r"flow (mapping|sequence)|scanning", error.context or "")
        mark = error.context_mark if opened and error.context_mark else error.problem_mark
        cause = f"not valid YAML ({error.problem}); check colons, brackets, quotes and indentation"
    line = mark.line + 1 if mark else None
    # "key:value" reads as the start of a long word, which fails only where the next key begins.
    squeezed = re.search(r"^ *[\w-]+(:[^\s:]| *=)[^:\n]*$", origin.text, re.MULTILINE)
    if squeezed and line and (earlier := origin.text.count("\n", 0, squeezed.start()) + 1) <= line:
        cause, line = "not valid YAML; write 'key: value', with a colon and a space", earlier
    return origin.error(cause, line=line)


def _swept(node: yaml.Node, key: str, origin: Origin) -> Any:
    if isinstance(node, yaml.SequenceNode):
        return [_swept(item, key, origin) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        return _mapping(node, f"{key}.", origin, lists=True)
    return None if node.tag.endswith(":null") else node.value.strip()


def _mapping(node: yaml.MappingNode, prefix: str, origin: Origin, lists: bool = False) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key_node, value in node.value:
        line = key_node.start_mark.line + 1
        if not isinstance(key_node, yaml.ScalarNode):
            raise origin.error("a key must be one word", line=line)
        name = plain_key(key_node.value)
        key = prefix + name
        if name in values:
            raise origin.error(f"duplicate key, first given on line {origin.lines[key]}; keep one", key, line)
        origin.lines[key] = line
        if lists:
            values[name] = _swept(value, key, origin)
        elif isinstance(value, yaml.ScalarNode):
            values[name] = None if value.tag.endswith(":null") else value.value.strip()
        elif isinstance(value, yaml.MappingNode) and prefix in ("", "adc."):
            values[name] = _mapping(value, f"{key}.", origin)
        elif (prefix.endswith("corners.") or name == "band") and all(
            isinstance(item, yaml.ScalarNode) for item in value.value
        ):
            values[name] = [item.value.strip() for item in value.value]
        else:
            remedy = "give one value" if prefix else "give one value, or indented 'key: value' lines"
            remedy += ", or run 'adcsmith sweep'" * isinstance(value, yaml.SequenceNode)
            raise origin.error(f"a list or a deeper level does not belong here; {remedy}", key)
    return values
