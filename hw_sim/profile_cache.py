"""Spares a story from parsing the same YAML at each start, which would take longer than its taps do."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

from accountability_node.node import Node


@contextmanager
def profile_read_once() -> Iterator[None]:
    module = sys.modules[Node.__module__]
    read = module.read_yaml
    remembered = cache(lambda path, model, _text: read(path, model))
    with patch.object(module, "read_yaml", lambda path, model: remembered(path, model, path.read_bytes())):
        yield
