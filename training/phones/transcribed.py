"""Speech with its text: the public sets of speech.tsv, and folders of the user's."""
import csv
import hashlib
import io
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

import origins
from phones.spectra import Clips
from signals import RATE, Samples
from sources import SUFFIXES, decode

DIGITS = "zero one two three four five six seven eight nine".split()


@dataclass(frozen=True)
class Row:
    name: str
    repository: str
    commit: str
    # A pattern for the recordings.
    files: str
    # Where their texts are. "list": lines of a name and its text; "table": Common Voice's; "beside": a file for each;
    # "path": the first group of `files`.
    text: str
    # A pattern for the files that hold them.
    texts: str


def texts_in(kind: str, path: str, content: str) -> dict[str, str]:
    """By the stem of the recording's name."""
    if kind == "beside":
        return {Path(path).stem: content}
    if kind == "list":
        return dict(line.split(None, 1) for line in content.splitlines() if line.strip())
    if path.endswith(".csv"):
        return {Path(row["filename"]).stem: row["text"] for row in csv.DictReader(io.StringIO(content))}
    rows = csv.DictReader(io.StringIO(content), delimiter="\t", quoting=csv.QUOTE_NONE)
    return {Path(row["path"]).stem: row["sentence"] for row in rows}


def public_clips(row: Row, mirror: Path | None, downloads: Path) -> Iterator[tuple[Samples, str]]:
    def read(choose: origins.Choice) -> origins.Files:
        return origins.from_github(row.repository, row.commit, choose, mirror, downloads)

    texts: dict[str, str] = {}
    for path, data in read(lambda paths: {path for path in paths if row.texts and re.search(row.texts, path)}):
        texts.update(texts_in(row.text, path, data.decode()))

    def text_of(path: str) -> str:
        found = re.search(row.files, path)
        if found and row.text == "path":
            return DIGITS[int(found[1])] if found[1].isdigit() else found[1]
        return texts.get(Path(path).stem, "") if found else ""

    for path, data in read(lambda paths: set(filter(text_of, paths))):
        try:
            yield decode(io.BytesIO(data)).mean(axis=1), text_of(path)
        except RuntimeError:
            print(f"skipping {path}, which cannot be decoded", file=sys.stderr)


def public_sources(table: Path, folder: Path, mirror: Path | None) -> Iterator[tuple[Clips, float]]:
    """Each with the weight of an hour of it."""
    folder.mkdir(parents=True, exist_ok=True)
    code = Path(__file__).with_name("spectra.py").read_bytes()
    for fields in csv.DictReader(io.StringIO(table.read_text("utf-8")), delimiter="\t", quoting=csv.QUOTE_NONE):
        row = Row(*(fields[name] for name in Row.__annotations__))
        path = folder / f"{hashlib.sha256(repr(row).encode() + code).hexdigest()[:16]}.npz"
        if not path.exists():
            clips = Clips.of(public_clips(row, mirror, folder / "downloads"))
            if not clips.texts:
                sys.exit(f"{row.repository} {row.commit} has no recording with a text that matches {row.files}")
            clips.save(path)
            print(f"{row.name}: {len(clips.texts)} files, {len(clips.levels) / 360000:.1f} hours", flush=True)
        yield Clips.load(path), float(fields["weight"])


def labelled_clips(folder: Path) -> Iterator[tuple[Samples, str]]:
    """NAME.txt beside a recording, as Audacity writes labels, says where each clip lies and what is said in it."""
    for path in sorted(path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES):
        labels = path.with_suffix(".txt")
        if not labels.exists():
            sys.exit(f"{path} needs {labels.name} beside it, with the words that are said as Audacity's labels")
        try:
            samples = decode(path).mean(axis=1)
        except RuntimeError as error:
            sys.exit(f"{path}: {error}")
        for number, line in enumerate(labels.read_text("utf-8-sig", "replace").splitlines(), 1):
            if not line.strip() or line.startswith("\\"):
                continue
            try:
                start, end, text = line.split(None, 2)
                yield samples[round(float(start.replace(",", ".")) * RATE): round(float(end.replace(",", ".")) * RATE)], text
            except ValueError:
                sys.exit(f"{labels}:{number}: expected a start and an end in seconds, and then the words")
