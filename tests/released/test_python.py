"""Every call that the released package took is still taken."""

import json
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

DESCRIBE = """
import inspect, json, bluegrain

def describe(name, thing):
    yield name, None
    if inspect.isclass(thing):
        for member in {*vars(thing), *getattr(thing, "__annotations__", ())}:
            if not member.startswith("_") or member == "__enter__":
                yield from describe(f"{name}.{member}", getattr(thing, member, None))
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        for place, each in enumerate(inspect.signature(thing).parameters.values()):
            if each.kind != each.KEYWORD_ONLY:
                yield f"{name}(#{place})", each.name
            if each.kind != each.POSITIONAL_ONLY:
                yield f"{name}({each.name}=)", None
            needed = each.default is each.empty and "VAR" not in each.kind.name
            yield f"{name}({each.name})", "needed" if needed else repr(each.default)

facts = {}
for name in bluegrain.__all__:
    facts.update(describe(name, getattr(bluegrain, name)))
print(json.dumps(facts))
"""


def test_signatures_take_the_released_calls(released, run):
    def facts(tree):
        (module,) = tree.glob("host/**/bluegrain/__init__.py")
        package, library = module.parents[1], tree / "build" / "libbluegrain.so"
        said = run(sys.executable, "-c", DESCRIBE, PYTHONPATH=package, BLUEGRAIN_LIBRARY=library)
        return json.loads(said)

    old, new = facts(released), facts(ROOT)
    assert old["sample(#1)"] == "count"
    gone = old.keys() - new.keys()
    changed = {key for key in old.keys() - gone if old[key] not in (new[key], "needed")}
    needed = {key for key in new.keys() - old.keys() if new[key] == "needed"}
    newly_needed = {key for key in needed if key.split("(")[0] in old}
    assert (gone, changed, newly_needed) == (set(), set(), set())
