"""Gathers the public sounds that a table names into FOLDER/speech, noise and responses.

gather.py TABLE FOLDER [MIRROR]
"""
import csv
import hashlib
import io
import multiprocessing
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import soundfile
from scipy.io import loadmat

import origins
from signals import RATE, Samples
from sources import SUFFIXES, at_our_rate, decode, normalised

# No more is taken of a file, so that a long piece of music counts as a short one does.
LONGEST_SECONDS = 90
READABLE = SUFFIXES | {".g722", ".mat"}
# In the Aachen database each microphone has a file, and this part of its name says which.
MICROPHONE = re.compile(r"_([01])(?=_[01]_\d|\.mat$)")


@dataclass(frozen=True)
class Row:
    use: str
    name: str
    origin: str
    package: str
    version: str
    files: str
    excepted: str
    most: int | None

    def choose(self, paths: list[str]) -> set[str]:
        """Of more than `most`, an even spread."""
        kept = sorted(path for path in paths if Path(path).suffix.lower() in READABLE and re.search(self.files, path))
        kept = [path for path in kept if not (self.excepted and re.search(self.excepted, path))]
        count = min(self.most or len(kept), len(kept))
        return {kept[index * len(kept) // count] for index in range(count)}

    def decoded(self, folder: Path) -> Path:
        return folder / "decoded" / f"{hashlib.sha256(repr(self).encode()).hexdigest()[:16]}.npz"


def read_table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8") as file:
        return [
            Row(row["use"], row["name"], row["origin"], row["package"], row["version"], row["files"], row["except"],
                int(row["most"]) if row["most"] else None)
            for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        ]


def telephone_sounds(files: list[bytes]) -> list[Samples]:
    """G.722 has two samples to a byte and no header, so one run of the decoder serves all the files."""
    command = ["ffmpeg", "-v", "error", "-f", "g722", "-i", "-", "-f", "f32le", "-"]
    samples = np.frombuffer(subprocess.run(command, input=b"".join(files), stdout=subprocess.PIPE, check=True).stdout, np.float32)
    return np.split(samples, 2 * np.cumsum([len(data) for data in files[:-1]], dtype=int))


def sounds_of(files: list[tuple[str, bytes]]) -> list[Samples]:
    if files and files[0][0].endswith(".g722"):
        return normalised(telephone_sounds([data for _, data in files]))
    clips = []
    for path, data in files:
        try:
            clips += normalised([decode(io.BytesIO(data), LONGEST_SECONDS).mean(axis=1)])
        except RuntimeError:
            print(f"skipping {path}, which cannot be decoded", file=sys.stderr)
    return clips


def responses_of(files: list[tuple[str, bytes]]) -> list[Samples]:
    """By [sample, microphone]."""
    pairs: dict[str, list[Samples]] = {}
    for path, data in files:
        fields = loadmat(io.BytesIO(data), simplify_cells=True)
        pairs.setdefault(MICROPHONE.sub("", path, 1), []).append(at_our_rate(fields["h_air"], int(fields["air_info"]["fs"])))
    both = [np.stack([part[: min(RATE, *map(len, pair))] for part in pair], axis=1) for pair in pairs.values() if len(pair) == 2]
    return [pair / np.abs(pair).max() for pair in both]


def decode_package(task: tuple[list[Row], Path, Path | None]) -> None:
    """Reads one package once, for all the rows that draw on it."""
    rows, folder, mirror = task
    chosen: list[set[str]] = []

    def choose(paths: list[str]) -> set[str]:
        chosen.extend(row.choose(paths) for row in rows)
        return set().union(*chosen)

    name, version, downloads = rows[0].package, rows[0].version, folder / "downloads"
    if rows[0].origin == "github":
        files = list(origins.from_github(name, version, choose, mirror, downloads))
    else:
        files = list(origins.from_debian(name, version, READABLE, choose, mirror, downloads))
    for row, paths in zip(rows, chosen):
        clips = (responses_of if row.use == "responses" else sounds_of)([file for file in files if file[0] in paths])
        if not clips:
            raise RuntimeError(f"{name} {version} has no sound that matches {row.files}")
        partial = row.decoded(folder).with_suffix(".partial.npz")
        np.savez(partial, samples=np.concatenate(clips), lengths=[len(clip) for clip in clips])
        partial.rename(row.decoded(folder))
        print(f"{row.name}: {len(clips)} files of {name}, {sum(map(len, clips)) / RATE / 60:.1f} minutes", flush=True)


def write_source(rows: list[Row], folder: Path) -> None:
    """A recording with a label for each clip, or a file for each response."""
    parts = [dict(np.load(row.decoded(folder))) for row in rows]
    samples, lengths = (np.concatenate([part[key] for part in parts]) for key in ("samples", "lengths"))
    stem, ends = folder / rows[0].use / rows[0].name, np.cumsum(lengths)
    stem.parent.mkdir(exist_ok=True)
    if rows[0].use == "responses":
        for index, response in enumerate(np.split(samples, ends[:-1])):
            soundfile.write(f"{stem}-{index:03}.wav", response, RATE, "FLOAT")
        return
    soundfile.write(f"{stem}.wav", samples, RATE)
    Path(f"{stem}.txt").write_text("".join(f"{(end - length) / RATE:.7f}\t{end / RATE:.7f}\n" for end, length in zip(ends, lengths)))


def gather(table: Path, folder: Path, mirror: Path | None) -> None:
    rows, done = read_table(table), folder / "gathered.txt"
    if done.exists() and done.read_text() == repr(rows):
        return
    (folder / "decoded").mkdir(parents=True, exist_ok=True)
    done.unlink(missing_ok=True)
    missing = sorted((row for row in rows if not row.decoded(folder).exists()), key=lambda row: (row.package, row.version))
    tasks = [(list(group), folder, mirror) for _, group in groupby(missing, lambda row: (row.package, row.version))]
    with multiprocessing.Pool(2) as pool:
        list(pool.imap_unordered(decode_package, tasks))
    for use in ("speech", "noise", "responses"):
        shutil.rmtree(folder / use, ignore_errors=True)
    for key in dict.fromkeys((row.use, row.name) for row in rows):
        write_source([row for row in rows if (row.use, row.name) == key], folder)
    done.write_text(repr(rows))


if __name__ == "__main__":
    try:
        gather(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]) if sys.argv[3:] else None)
    except RuntimeError as error:
        sys.exit(str(error))
