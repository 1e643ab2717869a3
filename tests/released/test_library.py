"""What was compiled against the released library works with this one."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]

# The released self-test's jobs call every method.
CALLER = """
#include <dlfcn.h>
#include <stdio.h>

int main(void) {
    static workbench bench;
    bg_context_options options = {.size = sizeof options, .device = "cpu"};
    bg_context *context = NULL;
    bg_error error = {0};
    bg_context_create(&options, &context, &error);
    for (const workload *job = workloads; job->name && !error.status; job++)
        if (workload_run(job, context, 600, &bench, &error) == BG_OK)
            puts(job->name);
    bg_context_destroy(context);
    Dl_info library;
    dladdr(bg_version(), &library);
    printf("%s%s\\n", error.message, library.dli_fname);
    return error.status;
}
"""


def test_abidiff_finds_only_additions(released, library_folder, run):
    libraries = [folder / "libbluegrain.so.0" for folder in (released / "build", library_folder)]
    rules = Path(__file__).with_name("appended.abignore")
    run("abidiff", "--fail-no-debug-info", "--no-added-syms", "--suppr", rules, *libraries)


def declared_numbers(header):
    """C expressions for the place and size of each field, and for each constant."""
    text = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    numbers = re.findall(r"^#define (BG_(?!VERSION|API)\w+) ", text, re.MULTILINE)
    for body in re.findall(r"enum \w* ?\{(.*?)\}", text, re.DOTALL):
        numbers += re.findall(r"BG_\w+", body)
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", text, re.DOTALL):
        plain = re.sub(r"\[.*?\]", "", re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body, flags=re.DOTALL))
        for field in re.findall(r"(\w+)\s*[,;]", plain):
            numbers += [f"offsetof({name}, {field})", f"sizeof((({name} *)0)->{field})"]
    return numbers


def read_headers(tree):
    """The text of the public headers, and the lines that include them."""
    headers = sorted((tree / "include").glob("*.h"))
    lines = ["#define CL_TARGET_OPENCL_VERSION 120", *(f"#include <{h.name}>" for h in headers)]
    return "".join(header.read_text() for header in headers), "\n".join([*lines, ""])


def test_every_function_is_declared_as_it_was(released, run, tmp_path):
    """A second declaration of a function is an error if its types differ."""
    text, includes = read_headers(released)
    declarations = re.findall(r"^BG_API [^;]*;", text, re.MULTILINE)
    names = [re.search(r"(\w+)\(", each)[1] for each in declarations]
    assert "bg_sample" in names
    uses = "".join(f'_Static_assert(sizeof &{name}, "declared");\n' for name in names)
    (tmp_path / "again.c").write_text(includes + uses + "\n".join(declarations))
    run("cc", "-fsyntax-only", "-Werror", f"-I{ROOT}/include", "again.c")


def test_no_field_or_constant_has_changed(released, run, tmp_path):
    """abidiff passes over all changes to a struct that has grown."""
    text, includes = read_headers(released)
    numbers = declared_numbers(text)
    assert "offsetof(bg_sample_options, seed)" in numbers and "BG_ERROR_DATA" in numbers
    prints = "".join(f'printf("{number} = %g\\n", (double)({number}));\n' for number in numbers)
    source = f"{includes}#include <stdio.h>\nint main(void) {{\n{prints}}}\n"
    (tmp_path / "numbers.c").write_text(source)

    def values(tree):
        run("cc", "numbers.c", f"-I{tree}/include", "-o", "numbers")
        return run("./numbers").splitlines()

    assert values(ROOT) == values(released)


def test_a_released_program_runs_on_this_library(released, library_folder, run, tmp_path):
    (tmp_path / "caller.c").write_text(CALLER)
    (errors,) = released.glob("host/**/core/error.c")
    (jobs,) = (
        source
        for source in released.glob("host/**/*.c")
        if "const workload workloads[] =" in source.read_text()
    )
    sources = ["-include", jobs.with_suffix(".h"), "caller.c", jobs, errors]
    paths = [f"-I{released / folder}" for folder in (".", "include", "host", "kernels")]
    # The sanitizer sees a write beyond a struct of the released size.
    flags = ["-D_GNU_SOURCE", "-fsanitize=address", f"-L{released}/build", "-lbluegrain", "-lm"]
    run("cc", *sources, *paths, *flags, "-o", "caller")
    *old_names, _ = run("./caller", LD_LIBRARY_PATH=released / "build").splitlines()
    *names, loaded = run("./caller", LD_LIBRARY_PATH=library_folder).splitlines()
    assert names == old_names and len(names) > 5
    assert Path(loaded).parent == library_folder
