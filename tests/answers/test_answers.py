"""The command on the path answers as release 2caf2f7 did, but for the changes listed here."""

import re

import pytest
from record import ask_all, read_recorded

# A pattern of command lines, their exit status then and now, and why the answer has changed.
CHANGES = [
    (r"--(by|label) gaps", 0, 0, "empty, NA and NaN are one missing label"),
    (r"^sample .*--by decimal", 0, 0, "2 and 2.0 are one label"),
    (r"^poisson .*--by decimal", 2, 0, "2 and 2.0 are one class"),
    (
        r"^classify --train a.csv --label kind --coords x,y --save",
        0,
        0,
        "the default bandwidth's last digit is the same on every system",
    ),
    (r"^sample .* -n 7% .*--each", 2, 0, "each group may give a percentage"),
    (r"^farthest .*--periodic", 2, 0, "farthest takes a periodic box"),
]


def is_listed(change, line, old, new):
    pattern, old_status, new_status, _ = change
    return re.search(pattern, line) and (old[0], new[0]) == (old_status, new_status)


@pytest.fixture(scope="module")
def differences():
    """A report may gain keys."""
    recorded, answers = read_recorded(), ask_all("bluegrain")
    assert recorded.keys() == answers.keys()
    pairs = ((line, recorded[line], answers[line]) for line in recorded)
    return [(line, old, new) for line, old, new in pairs if old[:2] != new[:2] or old[2] - new[2]]


def test_no_answer_has_changed_by_accident(differences):
    unlisted = [
        f"{line}\n  was {old[:2]}\n  is  {new[:2]}, without the keys {old[2] - new[2]}"
        for line, old, new in differences
        if not any(is_listed(change, line, old, new) for change in CHANGES)
    ]
    assert not unlisted, "\n".join(unlisted)


def test_every_listed_change_has_happened(differences):
    assert [each for each in CHANGES if not any(is_listed(each, *one) for one in differences)] == []
