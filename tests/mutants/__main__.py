"""Mutation tests of the engine's rules and commands. See docs/mutants.md."""

import argparse
import json
import os
import sys
from dataclasses import replace
from itertools import groupby
from tempfile import TemporaryDirectory

import pytest

from hw_sim.profile_cache import profile_read_once
from hw_sim.year.play import MEMORY
from tests.mutants.mutations import ROOT, mutants_of
from tests.mutants.trial import Trial

ENGINE = ROOT / "accountability_node" / "incident"
TESTS = ROOT / "tests" / "accountability_node" / "incident"
FOLDERS = ("rules", "commands")
KILLERS = ROOT / ".mutants_cache" / "killers.json"
PASS_MARK = 90


class Run:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, paths, survivors_only):
        self._paths, self._survivors_only = paths, survivors_only
        self._killers = _remembered()
        self.verdicts = {}

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            return None
        trial = Trial(session.items, self._paths)
        for path in self._paths:
            self.verdicts[path] = dict(self._judge(trial, path))
            print(_score(path.relative_to(ENGINE), self.verdicts[path].values()), flush=True)
            _remember({mutant.key: self._killers[mutant.key] for mutant in self.verdicts[path]})
        return True

    def _judge(self, trial, path):
        for _, group in groupby(mutants_of(path), lambda mutant: mutant.function):
            mutants = list(group)
            # A swap that itself broke the function would pass for a perfect score.
            control = replace(mutants[0], after=mutants[0].before)
            if trial.killer(control, trial.tests_for(control)[:1]):
                pytest.exit(f"{control.function} in {path} fails its test when swapped in unchanged.", 2)
            for mutant in mutants:
                killer = self._killers.get(mutant.key)
                if not (killer and self._survivors_only):
                    killer = self._killers[mutant.key] = trial.killer(mutant, trial.tests_for(mutant, killer))
                yield mutant, killer is not None


def _remembered():
    return json.loads(KILLERS.read_text()) if KILLERS.exists() else {}


def _remember(killers):
    """Another run may be at work on other files."""
    KILLERS.parent.mkdir(exist_ok=True)
    draft = KILLERS.with_name(f"{os.getpid()}.json")
    draft.write_text(json.dumps(_remembered() | killers))
    draft.replace(KILLERS)


def _score(name, kills):
    share = f"{100 * sum(kills) / len(kills):.1f}%" if kills else ""
    return f"{name!s:32}{sum(kills):5} of {len(kills):4} killed {share:>7}"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutants", description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of paths, such as rules/taps; by default every file")
    parser.add_argument("--survivors", action="store_true", help="take earlier runs' kills on trust")
    parser.add_argument("--tests", nargs="+", help="try only these files of tests")
    options = parser.parse_args()
    every = [path for folder in FOLDERS for path in sorted((ENGINE / folder).rglob("*.py"))]
    paths = [p for p in every if any(part in str(p.relative_to(ROOT)) for part in options.only or [""])]
    if not paths:
        parser.error(f"no file in {' or '.join(FOLDERS)} matches")

    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    run = Run(paths, options.survivors)
    quiet = ["-qq", "-s", "--tb=native", "--assert=plain", "--disable-warnings", "-p", "no:cacheprovider"]
    with profile_read_once(), TemporaryDirectory(dir=MEMORY if MEMORY.is_dir() else None) as folder:
        if failure := pytest.main([*quiet, "--basetemp", folder, *(options.tests or [str(TESTS)])], [run]):
            return failure

    verdicts = {mutant: killed for each in run.verdicts.values() for mutant, killed in each.items()}
    for mutant in (mutant for mutant, killed in verdicts.items() if not killed):
        print(f"{mutant.path.relative_to(ROOT)}:{mutant.lines[0]} survived in {mutant.function}")
        print(mutant.diff())
    print(_score("In all", verdicts.values()))
    return int(100 * sum(verdicts.values()) < PASS_MARK * len(verdicts))


if __name__ == "__main__":
    sys.exit(main())
