"""The completions, by pressing Tab in real shells."""

import os
import pty
import re
import select
import subprocess

import pytest

# Each shell, and what makes it list the matches at one Tab, and show and clear its line at Ctrl-T.
# A Ctrl-U to clear it could reach the terminal before the shell is reading again, and be lost.
SHELLS = {
    "bash": (
        ["bash", "--norc", "--noprofile"],
        "source own/_bluegrain; bind 'set show-all-if-ambiguous on';"
        " bind 'set page-completions off';"
        """ bind -x '"\\C-t": echo "line=$READLINE_LINE=end"; READLINE_LINE='""",
    ),
    "zsh": (
        ["zsh", "-f"],
        "fpath=($PWD/own $fpath); autoload compinit; compinit -u -D; LISTMAX=999; bindkey -e;"
        ' show() { zle -I; echo "line=$BUFFER=end"; BUFFER=; }; zle -N show; bindkey ^T show',
    ),
}


def output_of(*words):
    return subprocess.run(["bluegrain", *words], check=True, capture_output=True, text=True).stdout


@pytest.fixture(params=SHELLS)
def press_tab(request, tmp_path):
    """Gives the line after a Tab, and all that the shell has shown."""
    (tmp_path / "own").mkdir()
    (tmp_path / "own/_bluegrain").write_text(output_of("--completions", request.param))
    (tmp_path / "scan 1.laz").touch()
    (tmp_path / "scratch").mkdir()
    program, start = SHELLS[request.param]
    child, terminal = pty.fork()
    if not child:
        os.chdir(tmp_path)
        settings = {"TERM": "vt100", "LINES": "200", "COLUMNS": "200", "HOME": str(tmp_path)}
        os.execvpe(program[0], program, os.environ | settings)

    def enter(keys, awaited):
        os.write(terminal, keys.encode())
        shown = ""
        while not (found := re.search(awaited, shown)):
            assert select.select([terminal], [], [], 60)[0], shown
            shown += os.read(terminal, 65536).decode(errors="replace")
        return found[1].strip(), shown

    enter(f"{start}; PS1=$((6 * 7))ready\n", "(42ready)")
    yield lambda line: enter(f"bluegrain {line}\t\x14", "line=bluegrain (.*)=end")
    os.kill(child, 9)
    os.waitpid(child, 0)
    os.close(terminal)


def test_words_are_completed_by_their_place(press_tab):
    for typed, expected in {
        "sam": "sample",
        "sample sca": r"sample scan\ 1.laz",
        "sample --eff": "sample --effort",
        "sample --effort h": "sample --effort high",
        "sample --effort=l": "sample --effort=low",
        "sample --device o": "sample --device opencl",
        "sample -o sca": r"sample -o scan\ 1.laz",
        "sample --temp sc": "sample --temp scratch",
        "sample --seed sca": "sample --seed sca",
        "generate te": "generate terrain",
        "info --eff": "info --eff",
    }.items():
        assert press_tab(typed)[0].rstrip("=/") == expected


def test_every_option_of_every_command_is_offered(press_tab):
    names = re.findall(r"^  ([a-z]+)  ", output_of("--help"), re.MULTILINE)
    assert "poisson" in names
    for name in names:
        options = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", output_of(name, "--help"), re.MULTILINE)
        assert set(options) <= set(re.findall(r"--[\w-]+", press_tab(f"{name} --")[1]))


def test_another_shell_is_refused():
    done = subprocess.run(["bluegrain", "--completions", "csh"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "bash or zsh" in done.stderr
