"""YAML that stops early where a file is far larger than any spec."""

from typing import Any

import yaml

LARGEST_BYTES = 1 << 20
DEEPEST = 16
MOST_VALUES = 10_000
LONGEST_VALUE = 1000


class TooMuch(Exception):
    def __init__(self, cause: str, event: yaml.Event) -> None:
        super().__init__(cause)
        self.line = event.start_mark.line + 1 if event.start_mark else None


class BoundedLoader(yaml.SafeLoader):
    """A loader with limits.

    An alias counts as all that it stands for, so a few lines cannot unfold into millions of values.
    """

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = self._values = 0
        self._sizes: dict[int, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        event, before = self.peek_event(), self._values
        if self._depth == DEEPEST:
            raise TooMuch(f"this is nested over {DEEPEST} levels deep; write 'key: value' lines", event)
        if isinstance(event, yaml.ScalarEvent) and len(event.value) > LONGEST_VALUE:
            raise TooMuch(f"a value has over {LONGEST_VALUE:,} characters; is this the right file?", event)
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if not isinstance(event, yaml.AliasEvent):
            self._values += 1
            self._sizes[id(node)] = self._values - before
        elif id(node) in self._sizes:
            self._values += self._sizes[id(node)]
        else:
            raise TooMuch(f"*{event.anchor} stands for something that holds it; write the values out", event)
        if self._values > MOST_VALUES:
            raise TooMuch(
                f"the file has over {MOST_VALUES:,} keys and values, aliases unfolded; is it the right one?",
                event,
            )
        return node
