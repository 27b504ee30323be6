"""Runs one suite of the report's tests: main.py PROGRAM folder|browser [NAME_PART]."""

import importlib.util
import os
import shutil
import sys
import unittest
from pathlib import Path

SKIPPED = 77


def main():
    program, suite, *names = sys.argv[1:]
    os.environ["TRANSNN"] = str(Path(program).resolve())
    tools = [shutil.which("chromium"), shutil.which("chromedriver")]
    if suite == "browser" and not (all(tools) and importlib.util.find_spec("selenium")):
        print("Skipped: these tests need the packages chromium chromium-driver python3-selenium.")
        return SKIPPED
    if suite == "browser":
        # A browser that cannot start fails once here, and not after a wait in every test.
        importlib.import_module("page").browser()
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{name}*" for name in names] or None
    tests = loader.discover(str(Path(__file__).parent), f"{suite}_*.py")
    result = unittest.TextTestRunner(verbosity=2).run(tests)
    return 0 if result.wasSuccessful() and result.testsRun > 0 else 1


if __name__ == "__main__":
    sys.exit(main())
