"""Runs the quick tests once to learn which lines each reaches, then against one mutant at a time."""

import gc
import os
import signal
import sys
from collections import Counter, defaultdict

import pytest
from _pytest.runner import runtestprotocol

from tests.mutants.mutations import module_of

ENDLESS_S = 10
"""Processor time, so that a busy machine kills no mutant."""
MOST_CALLS = 800_000
"""Of Python functions, past which a mutant gets no more tests but its own module's. A thousand tests reach
some lines, and a survivor would run them all. The limit can only lower the score."""


class Trial:
    def __init__(self, tests, paths):
        self._tests = tests
        self._reaching = defaultdict(set)
        self._caches = [
            each for path in paths for each in vars(module_of(path)).values() if hasattr(each, "cache_clear")
        ]
        self._killers = []
        self._paths, self._calls = defaultdict(set), Counter()
        for test in tests:
            if not self._passes_traced(test, set(map(str, paths))):
                pytest.exit(f"{test.nodeid} fails with no mutant in.", 2)
        gc.freeze()

    def _passes(self, test):
        for cache in self._caches:
            cache.cache_clear()
        return not any(report.failed for report in runtestprotocol(test, log=False))

    def _passes_traced(self, test, files):
        def note(frame, *_):
            self._reaching[frame.f_code.co_filename, frame.f_lineno].add(test)
            self._paths[frame.f_code.co_filename, test].add(frame.f_lineno)
            return note

        def enter(frame, *_):
            self._calls[test] += 1
            return note if frame.f_code.co_filename in files else None

        sys.settrace(enter)
        try:
            return self._passes(test)
        finally:
            sys.settrace(None)

    def tests_for(self, mutant, last_killer=None):
        """The likeliest first: its last killer, its neighbours' killers, then each path through its file."""
        file = str(mutant.path)
        reaching = set().union(*(self._reaching[file, line] for line in mutant.lines))
        recent = {test: place for place, test in enumerate(self._killers[-8:], 1)}
        met, turn = Counter(), {}
        for test in (each for each in self._tests if each in reaching):
            path = frozenset(self._paths[file, test])
            met[path] += 1
            turn[test] = met[path], self._calls[test] / len(path) ** 2
        ranked = sorted(turn, key=lambda test: (test.nodeid != last_killer, -recent.get(test, 0), turn[test]))
        chosen, left, own = [], MOST_CALLS, f"{mutant.path.parent.name}/test_{mutant.path.stem}*.py"
        for test in ranked:
            if not chosen or self._calls[test] <= left or test.path.match(own):
                chosen.append(test)
                left -= self._calls[test]
        return chosen

    def killer(self, mutant, tests):
        """The id of the first test that fails with the mutant in, or None."""
        put_in = mutant.prepare()
        reader, writer = os.pipe()
        if (child := os.fork()) == 0:
            try:
                put_in()
                signal.signal(signal.SIGPROF, lambda *_: pytest.fail("It never ends."))
                os.write(writer, b"%d" % self._first_to_fail(tests))
            finally:
                os._exit(0)
        os.close(writer)
        with os.fdopen(reader) as pipe:
            answer = pipe.read()
        os.waitpid(child, 0)
        if not answer:
            pytest.exit(f"No verdict on {mutant.function} in {mutant.path}:\n{mutant.diff()}", 2)
        if int(answer) < 0:
            return None
        killer = tests[int(answer)]
        self._killers = [*(each for each in self._killers[-30:] if each is not killer), killer]
        return killer.nodeid

    def _first_to_fail(self, tests):
        for number, test in enumerate(tests):
            signal.setitimer(signal.ITIMER_PROF, ENDLESS_S)
            if not self._passes(test):
                return number
        return -1
