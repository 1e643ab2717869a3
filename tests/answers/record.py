"""What a command answers to the questions. As a program, it prints a new recorded.tsv.

An answer is the exit status, the outputs, and a digest of the report's keys. Lines that start with
`keys` spell those digests out.
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from questions import questions, write_inputs


def digest(data):
    return hashlib.sha256(data).hexdigest()[:10]


def describe_text(text):
    header, *rows = text.splitlines()
    return f"{header.replace(chr(9), ',')} x{len(rows)} #{digest(text.encode())}"


def describe(command, path):
    """The columns, and the number and a digest of the rows. Pictures depend on the fonts."""
    if path.suffix in (".png", ".svg"):
        return "picture"
    if path.suffix in (".csv", ".tsv"):
        return describe_text(path.read_text())
    if path.suffix == ".json":
        return f"#{digest(path.read_bytes())}"
    if path.suffix == ".npy":
        array = np.load(path)
        columns = ",".join(array.dtype.names or [array.dtype.name])
        return f"{columns} x{'x'.join(map(str, array.shape))} #{digest(array.tobytes())}"
    groups = ["--group", "PartType0"] if path.suffix == ".hdf5" else []
    copy = [command, "sample", path, *groups, "-n", "100%", "--order", "input", "-q", "-o", "-"]
    return describe_text(subprocess.check_output(copy, text=True))


def keys_of(value, path=""):
    """The stages' names may change with a method, and the classes' are the data's."""
    if isinstance(value, dict) and not path.endswith((".stages", ".distances")):
        return {key for name, inner in value.items() for key in keys_of(inner, f"{path}.{name}")}
    if isinstance(value, list):
        return {path}.union(*(keys_of(inner, path) for inner in value))
    return {path}


def ask(command, inputs, line):
    """The exit status, the outputs and the report's keys."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for given in inputs.iterdir():
            (folder / given.name).symlink_to(given)
        if "BLUEGRAIN_TEST_SANITIZED" in os.environ:  # a sanitizer's own memory counts too
            line = line.replace("--host-memory 64M", "--host-memory 200M")
        words = [command, *shlex.split(line), "--json"]
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
        made = sorted(p for p in folder.rglob("*") if p.is_file() and not p.is_symlink())
        outputs = "; ".join(f"{p.relative_to(folder)}: {describe(command, p)}" for p in made)
        return done.returncode, outputs, keys_of(json.loads(done.stdout)) if done.stdout else set()


def ask_all(command):
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        write_inputs(command, Path(name))
        answers = pool.map(lambda line: ask(command, Path(name), line), questions())
        return dict(zip(questions(), answers, strict=True))


def read_recorded():
    text = Path(__file__).with_name("recorded.tsv").read_text()
    rows = [line.split("\t") for line in text.splitlines()]
    keys = {row[1]: set(row[2].split()) for row in rows if row[0] == "keys"}
    return {row[0]: (int(row[1]), row[2], keys[row[3]]) for row in rows if row[0] != "keys"}


def main():
    spelled = {}
    for line, (status, outputs, keys) in ask_all(Path(sys.argv[1]).resolve()).items():
        words = " ".join(sorted(keys))
        spelled[digest(words.encode())] = words
        print(line, status, outputs, digest(words.encode()), sep="\t")
    for name, words in spelled.items():
        print("keys", name, words, sep="\t")


if __name__ == "__main__":
    main()
