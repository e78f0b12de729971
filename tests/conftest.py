import os
import signal

import pytest

# A test that patches or damages something must see the work done, and its children too.
os.environ["ADCSMITH_RESULTS"] = "off"

# A run in the background ignores these, and so would each command that a test interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)

IN_CI = os.environ.get("CI") == "true"
# Starts the reason of a skip that no tool or fixture would cure. Only such a skip is allowed in CI.
NOT_APPLICABLE = "not applicable:"


def _fail_if_skipped_in_ci(report):
    if IN_CI and report.skipped and not hasattr(report, "wasxfail"):
        path, line, message = report.longrepr
        reason = message.removeprefix("Skipped: ")
        if not reason.startswith(NOT_APPLICABLE):
            report.outcome = "failed"
            report.longrepr = (
                f"{reason} ({path}:{line})\nWith CI=true a missing tool or fixture is a failure. "
                f"If nothing is missing, start the skip's reason with '{NOT_APPLICABLE}'."
            )
    return report


# Outermost, so that pytest has already told an expected failure from a skip.
@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_if_skipped_in_ci((yield))
