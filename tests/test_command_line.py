"""The commands, run as a user runs them."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from support import SPECS

SIR = """\
equations:
  S: L - beta*S*I - mu*S
  I: beta*S*I - (g + mu)*I
parameters: {L: 10, beta: 0.001, mu: 0.01, g: 0.19}
scenarios:
  low: {beta: 0.0001}
"""
RIGHT, WRONG = "beta*L/(mu*(g + mu))", "beta*L/(mu*g)"
FLUMATH = [sys.executable, "-m", "flumath"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc, /dev/full or a shell")


@pytest.fixture
def run(tmp_path):
    (tmp_path / "sir.yaml").write_text(SIR)
    for name, stated in (("right", RIGHT), ("wrong", WRONG)):
        (tmp_path / f"{name}.yaml").write_text(f"{SIR}claims:\n  - {{id: eq1, of: R0, stated: {stated}}}\n")
    return lambda *arguments: subprocess.run(
        [*FLUMATH, *map(str, arguments)], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )


def test_derive_prints_one_screen_and_writes_two_reports(run, tmp_path):
    done = run("derive", "sir.yaml")
    assert (done.returncode, done.stderr) == (0, "")
    assert "= 5\n" in done.stdout and len(done.stdout.splitlines()) <= 24
    assert {"report.md", "report.tex"} <= {path.name for path in (tmp_path / "reports" / "sir").iterdir()}


@pytest.mark.parametrize(
    ("options", "r0"), [([], 5), (["--scenario", "low"], 0.5), (["--scenario", "low", "--set", "L=30"], 1.5)]
)
def test_json_at_other_values_writes_no_file(run, tmp_path, options, r0):
    result = json.loads(run("derive", "sir.yaml", "--json", *options).stdout)
    assert (result["format"], result["R0"]["value"], result["skipped"]) == (1, pytest.approx(r0), [])
    assert not (tmp_path / "reports").exists()


def test_check_exits_with_1_on_a_wrong_claim(run):
    assert run("check", "right.yaml").returncode == 0
    done = run("check", "right.yaml", "wrong.yaml", "--json")
    assert done.returncode == 1
    assert [result["claims"][0]["verdict"] for result in json.loads(done.stdout)] == ["correct", "wrong"]


def test_check_prints_the_values_at_which_a_statement_fails(run, tmp_path):
    (tmp_path / "always.yaml").write_text(f"{SIR}claims:\n  - {{holds: R0 < 1}}\n")
    printed = " ".join(run("check", "always.yaml").stdout.split())
    at = {name: Fraction(value) for name, value in re.findall(r"(\w+) = ([\d/]+)(?=,| [A-Z])", printed)}
    assert at["beta"] * at["L"] >= at["mu"] * (at["g"] + at["mu"])


def test_check_goes_on_past_a_bad_file(run):
    done = run("check", "absent.yaml", "wrong.yaml")
    assert done.returncode == 2 and "absent.yaml" in done.stderr and "1 wrong" in done.stdout


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (SIR + "infected: [I\n", 7),
        (SIR + "infekted: [I]\n", 7),
        (SIR + "parameters: {}\n", 7),
        (SIR.replace("- mu*S", "- mu*/S"), 2),
        (SIR + "definitions:\n  a: b\n  b: a\n", 8),
        (SIR + "infected: [J]\n", 7),
        (SIR + "claims:\n  - {of: endemic.J, stated: 1}\n", 8),
    ],
)
def test_bad_input_names_the_line_and_leaves_the_report(run, tmp_path, text, line):
    (tmp_path / "sir.yaml").write_text(text)
    report = tmp_path / "reports" / "sir" / "report.md"
    report.parent.mkdir(parents=True)
    report.write_text("mine")
    done = run("derive", "sir.yaml")
    assert (done.returncode, done.stdout, report.read_text()) == (2, "", "mine")
    assert f"sir.yaml:{line}" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "options",
    [
        ["--set", "bta=1"],
        ["--scenario", "high"],
        ["--format", "doc"],
        ["--sections", "x"],
        ["--time-limit", "0"],
    ],
)
def test_bad_options(run, options):
    done = run("derive", "sir.yaml", *options)
    assert done.returncode == 2 and options[1].split("=")[0] in done.stderr and "Traceback" not in done.stderr


def test_show_prints_one_quantity(run):
    assert run("show", "sir.yaml", "endemic.S", "--as", "value").stdout == "200.0\n"


def test_init_writes_a_spec_that_derives_and_overwrites_nothing(run, tmp_path):
    assert run("init").returncode == 0
    assert json.loads(run("derive", "model.yaml", "--json").stdout)["R0"]["value"] > 0
    assert run("init", "sir.yaml").returncode == 2 and (tmp_path / "sir.yaml").read_text() == SIR


def test_help_does_not_import_sympy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "flumath", "--help"], capture_output=True, text=True
    )
    assert "derive" in done.stdout and "flumath.cli" in done.stderr and "sympy" not in done.stderr


def test_strict_asks_for_claims_that_are_all_decided(run, tmp_path):
    (tmp_path / "open.yaml").write_text(
        f"{SIR}claims:\n  - {{of: 'solution(I, 1)', stated: 1}}\n"
    )  # no initial
    specs = (["right.yaml"], ["sir.yaml"], ["right.yaml", "open.yaml"], ["open.yaml", "wrong.yaml", "--json"])
    assert [run("check", "--strict", *each).returncode for each in specs] == [0, 3, 3, 1]
    assert run("check", "open.yaml", "sir.yaml").returncode == 0


def test_check_shows_the_warnings_and_how_the_notation_was_read(run, tmp_path):
    (tmp_path / "sir.yaml").write_text(
        SIR.replace("- mu*S", "- e^(-1)*mu*S").replace("g: 0.19", "g: 0.19, idle: 1")
    )
    printed = run("check", "sir.yaml").stdout
    assert re.search(r"^warning .*idle", printed, re.M) and re.search(r"^note .*exponential", printed, re.M)
    shown = run("show", "sir.yaml", "R0")
    assert "exponential" in shown.stderr and "exponential" not in shown.stdout


def test_show_says_why_a_quantity_is_not_available(run, tmp_path):
    (tmp_path / "sir.yaml").write_text(SIR.replace("beta*S", "beta*exp(-t)*S"))
    for notation in ("text", "value"):
        done = run("show", "sir.yaml", "R0", "--as", notation)
        assert done.returncode == 1 and "not available: the model depends on time" in done.stderr


def test_show_gives_the_value_of_an_r0_that_has_no_formula(run, tmp_path):
    (tmp_path / "chain.yaml").write_text(
        """
        indices: {k: 1..n}
        equations:
          S: L - beta*S*sum(k, I_k) - mu*S
          I_1: beta*S*sum(k, I_k) - (n*g + mu)*I_1
          I_k: n*g*I[k-1] - (n*g + mu)*I_k
        parameters: {n: 330, L: 2, beta: 0.01, g: 0.1, mu: 0.02}
        """
    )
    expected = 0.01 * 2 / 0.02**2 * (1 - (33 / 33.02) ** 330)
    assert float(run("show", "chain.yaml", "R0", "--as", "value").stdout) == pytest.approx(expected, rel=1e-5)
    assert "no formula is written" in run("show", "chain.yaml", "R0").stderr


def test_show_takes_a_sensitivity_at_the_only_stable_endemic_state(run, tmp_path):
    """The endemic states have b I (1 - I) = g, and the greater is stable."""
    (tmp_path / "two.yaml").write_text(
        """
        equations: {S: m - b*S*I^2 - m*S + (g - m)*I, I: b*S*I^2 - g*I}
        infected: [I]
        parameters: {b: 25, g: 4, m: 1}
        """
    )
    shown = run("show", "two.yaml", "sensitivity(endemic.I, b)", "--as", "value").stdout
    assert float(shown) == pytest.approx((1 - 0.8) / (2 * 0.8 - 1), rel=1e-5)


def with_a_fault(tmp_path, monkeypatch, module, fault):
    """From now on, a Python that comes to import the module runs `fault` instead."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(
        "import os, signal, sys, time\n"
        "class Finder:\n"
        "    def find_spec(self, name, *rest):\n"
        f"        if name == {module!r}: {fault}\n"
        "sys.meta_path.insert(0, Finder())\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    monkeypatch.delenv("FLUMATH_DEBUG", raising=False)


@pytest.mark.parametrize(
    ("module", "fault", "said"),
    [
        ("sympy", "os._exit(1)", "the spec was not read: the computation crashed"),
        ("sympy", "raise MemoryError", "the spec was not read: flumath ran out of memory"),
        ("sympy", "time.sleep(600)", "the spec was not read: the time limit was reached"),
        ("flumath.running.batch", "1/0", "flumath failed here (ZeroDivisionError"),
    ],
)
def test_a_run_that_reads_no_spec_fails_and_writes_nothing(run, tmp_path, monkeypatch, module, fault, said):
    with_a_fault(tmp_path, monkeypatch, module, fault)
    limit = ["--time-limit", "0.1"] * ("sleep" in fault)
    for command in (["check"], ["derive"], ["derive", "--json"], ["show"]):
        done = run(*command, "wrong.yaml", *["R0"] * (command == ["show"]), *limit)
        assert (done.returncode, done.stdout) == (2, "")
        assert said in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "reports").exists()


@pytest.mark.parametrize("fault", ["os._exit(1)", "raise MemoryError"])
def test_a_failure_after_the_reading_is_neither_a_verdict_nor_a_refusal(run, tmp_path, monkeypatch, fault):
    with_a_fault(tmp_path, monkeypatch, "flumath.catalogue.scope", fault)
    for done in (run("check", "wrong.yaml"), run("show", "sir.yaml", "R0")):
        assert done.returncode == 2 and "ran out of memory" in done.stderr


def test_check_does_not_pass_a_claim_that_it_had_no_memory_for(run, tmp_path, monkeypatch):
    with_a_fault(tmp_path, monkeypatch, "flumath.catalogue.bounds", "raise MemoryError")
    (tmp_path / "wrong.yaml").write_text(f"{SIR}claims:\n  - {{of: bound(S + I), stated: L}}\n")
    done = run("check", "wrong.yaml")
    assert done.returncode == 2 and "1 undecided" in done.stdout and "out of memory" in done.stderr


@pytest.mark.parametrize(("fault", "said"), [("raise MemoryError", "memory"), ("time.sleep(600)", "time")])
def test_a_part_that_cannot_finish_is_listed_in_a_partial_report(run, tmp_path, monkeypatch, fault, said):
    """A worker that sleeps is as deaf as one inside native code."""
    with_a_fault(tmp_path, monkeypatch, "flumath.record.numerics", fault)
    assert run("derive", "sir.yaml", "--sections", "model", "--time-limit", "12").returncode == 0
    skipped = (tmp_path / "reports" / "sir" / "report.md").read_text("utf-8").split("What was skipped")[1]
    assert re.search(rf"numerical experiments: .*{said}", skipped) and "Error" not in skipped


def in_shell(tmp_path, line):
    command = ["sh", "-c", f'"$0" -m flumath {line}', sys.executable]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")


@linux
@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("check right.yaml 2>&- <&-", 0, ""),
        ("check absent.yaml 2>/dev/full", 2, ""),
        ("check --no-such-flag 2>/dev/full", 2, ""),
        ("check wrong.yaml >/dev/full", 2, "standard output: no space left on device"),
        ("show sir.yaml R0 >&-", 2, "standard output: it is closed"),
        ("init - >/dev/full", 2, "standard output: no space left on device"),
        ("--help >/dev/full", 2, "standard output: no space left on device"),
        ("import - <&-", 2, "<stdin>"),
        ("check /dev/stdin <wrong.yaml", 2, "cannot be read from standard input"),
    ],
)
def test_closed_and_full_streams(run, tmp_path, monkeypatch, line, status, said):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    done = in_shell(tmp_path, line)
    assert done.returncode == status and said in done.stderr and "Error" not in done.stderr


@linux
def test_a_broken_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*FLUMATH, "init", "-"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_file_in_the_way_stops_only_its_own_report(run, tmp_path):
    mine = tmp_path / "reports" / "sir" / "references.bib"
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    done = run("derive", "sir.yaml", "right.yaml", "--fragment", "--sections", "model")
    assert (done.returncode, mine.read_text(), list(mine.parent.iterdir())) == (2, "mine", [mine])
    assert "references.bib" in done.stderr and "preamble.tex" in done.stdout


def started(tmp_path, *options):
    """A run that is under way, and its worker's process id."""
    command = [*FLUMATH, "derive", SPECS / "purushwani-2019.yaml", *options]
    process = subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: [
            signal.signal(number, signal.SIG_DFL) for number in (signal.SIGINT, signal.SIGHUP)
        ],
    )
    while process.poll() is None:
        for status in Path("/proc").glob("[0-9]*/status"):
            with suppress(OSError):
                if f"PPid:\t{process.pid}\n" in status.read_text():
                    return process, int(status.parent.name)
        time.sleep(0.01)
    raise AssertionError("no worker started")


@linux
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_process_and_no_file(tmp_path, name):
    process, worker = started(tmp_path)
    process.send_signal(number := getattr(signal, name))
    assert (process.communicate()[1], process.returncode) == (b"", 128 + number)
    assert not Path(f"/proc/{worker}").exists() and not list(tmp_path.iterdir())
