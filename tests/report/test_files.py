"""A report's files replace only flumath's own, have distinct names, and leave no drafts."""

import os
import signal
from pathlib import Path

import pytest
from support import ROOT

from flumath.commands import signals
from flumath.commands.files import LIST, write
from flumath.errors import SpecError
from flumath.report.document import Attachment, Document, Figure, Header, Section
from flumath.report.rendering import Options, render

NEW = {"report.md": b"new\n", "figures/a.svg": b"<svg/>"}


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_its_own_files_are_replaced_until_they_are_edited(tmp_path):
    write(tmp_path, {"report.md": b"old\n", "report.tex": b"old\n"})
    (tmp_path / "report.tex").write_bytes(b"old\r\n")  # as Git may check it out
    write(tmp_path, NEW)
    write(tmp_path, {"report.tex": b"new\n"})
    assert contents(tmp_path).items() >= {**NEW, "report.tex": b"new\n"}.items()
    (tmp_path / "report.md").write_bytes(b"new\nand mine\n")
    before = contents(tmp_path)
    with pytest.raises(SpecError, match="has changed since flumath wrote it"):
        write(tmp_path, {"report.tex": b"newer\n", "report.md": b"newer\n"})
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "mine"),
    [
        ("report.md", "# My paper\n\n## The model\n\n$$\nS' = -S I\n$$\n"),
        ("report.tex", "\\documentclass{article}\n\\begin{document}\n\\end{document}\n"),
        ("report.pdf", "%PDF-1.5\n/Producer (pdfTeX)"),
        ("report.html", "<!DOCTYPE html>\n<html></html>\n"),
        ("references.bib", "% The methods that the report cites.\n\n@book{mine,\n  year = {1}\n}\n"),
        ("preamble.tex", ""),
        ("figures/sensitivity.svg", '<?xml version="1.0"?>\n<svg></svg>'),
        ("data/parameters.csv", "name,value,description\nbeta,1,mine\n"),
        ("data/certificate-a.json.gz", "[]"),
        ("simulation.csv", "t,S,I\n" + "".join(f"{t},{900 - t},{t}\n" for t in range(500))),
        (LIST, "mine"),
    ],
    ids=lambda text: text[:20],
)
def test_another_file_is_kept_and_nothing_is_written(tmp_path, name, mine):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(mine.encode())
    with pytest.raises(SpecError, match=Path(name).name):
        write(tmp_path, NEW | ({} if name == LIST else {name: b"new"}))
    assert contents(tmp_path) == {name: mine.encode()}


@pytest.mark.skipif(os.name == "nt", reason="a link needs privileges")
def test_a_link_is_kept(tmp_path):
    (tmp_path / "report.md").symlink_to("elsewhere.md")
    with pytest.raises(SpecError, match="a link has the name"):
        write(tmp_path, NEW)
    assert [p.name for p in tmp_path.iterdir() if p.is_symlink()] == os.listdir(tmp_path) == ["report.md"]


def test_reports_that_have_no_list_are_renewed(tmp_path):
    empty = Document(Header("model"), (), (("R0", "it is too large"),))
    folders = [contents(folder) for folder in (ROOT / "reports").iterdir() if folder.is_dir()]
    for i, old in enumerate([*folders, render(empty, ["md", "tex", "html"], Options(fragment=True))]):
        write(tmp_path / str(i), {name: content for name, content in old.items() if name != LIST})
        (tmp_path / str(i) / LIST).unlink()
        write(tmp_path / str(i), {name: b"new" for name in old if name != LIST})
        assert (tmp_path / str(i) / "report.md").read_bytes() == b"new"


@pytest.mark.parametrize("name", ["report.md", "report.tex"])
@pytest.mark.parametrize("edit", [b"My note\n%s", b"%s\nMy note\n"])
def test_a_report_that_has_no_list_is_kept_if_it_was_added_to(tmp_path, name, edit):
    (tmp_path / name).write_bytes(edit % (ROOT / "reports" / "kumar-2017" / name).read_bytes())
    with pytest.raises(SpecError, match="did not write"):
        write(tmp_path, {name: b"new"})


@pytest.mark.skipif(os.name == "nt", reason="it has no SIGHUP")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
@pytest.mark.parametrize(("during", "written"), [("mkdir", {}), ("replace", NEW)])
def test_a_signal_leaves_all_the_files_or_none(tmp_path, monkeypatch, name, during, written):
    action, number = getattr(Path, during), getattr(signal, name)

    def signalled(*arguments, **options):
        action(*arguments, **options)
        signal.raise_signal(number)

    monkeypatch.setattr(Path, during, signalled)
    inherited = signal.signal(number, signal.SIG_DFL)  # the tests may run with it ignored
    with pytest.raises(signals.Stopped), signals.handled(signals.stop):
        write(tmp_path / "report", NEW)
    signal.signal(number, inherited)
    assert {name: text for name, text in contents(tmp_path / "report").items() if name != LIST} == written
    assert (tmp_path / "report").exists() == bool(written)


def test_names_differ_by_more_than_case():
    names = ("sweep-Lambda", "sweep-lambda", "sweep-lambda")
    figures = [Figure(name, ("A sweep.",), b"figure %d" % i) for i, name in enumerate(names)]
    data = [Attachment(f"certificate-{x}.json.gz", ("It is in",), x.encode()) for x in "Vv"]
    files = render(Document(Header("model"), (("simulation", Section("All", (*figures, *data))),)), ["md"])
    text = files.pop("report.md").decode()
    assert len({name.lower() for name in files}) == 5
    linked = sorted(files, key=lambda name: text.index(f"({name})"))
    assert [files[name] for name in linked] == [b"figure 0", b"figure 1", b"figure 2", b"V", b"v"]
    assert all(name.endswith((".svg", ".json.gz")) for name in files)
