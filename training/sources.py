"""Reads the user's folders into memory as sources: named lists of 16 kHz clips."""
import hashlib
import pickle
import sys
from dataclasses import dataclass
from math import gcd
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

RATE = 16000
HOP = 160
SUFFIXES = {".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3"}
# A source is drawn as often as the root of its length, up to this length, so that no one voice takes over.
WEIGHT_CAP_SECONDS = 1800


@dataclass
class Source:
    name: str
    clips: list
    # Changes when any of its files does.
    stamp: str

    def weight(self):
        return min(sum(len(clip) for clip in self.clips) / RATE, WEIGHT_CAP_SECONDS) ** 0.5


def decode(path):
    samples, rate = soundfile.read(path, dtype="float32", always_2d=True)
    mono = samples.mean(axis=1)
    if rate != RATE and len(mono):
        mono = resample_poly(mono, RATE // gcd(rate, RATE), rate // gcd(rate, RATE))
    return mono


def cut(path, samples):
    """A label file beside a recording says where its clips lie."""
    labels = path.with_suffix(".txt")
    if not labels.exists():
        return [samples]
    data = labels.read_bytes()
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    clips = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.startswith("\\"):
            continue
        try:
            start, end = (round(float(field.replace(",", ".")) * RATE) for field in line.split()[:2])
        except ValueError:
            sys.exit(f"{labels}:{number}: expected a start and an end in seconds, as Audacity writes them")
        clips.append(samples[start:end])
    return clips


def read_clips(files):
    clips = []
    for path in files:
        try:
            samples = decode(path)
        except RuntimeError as error:
            print(f"skipping {path}: {error}", file=sys.stderr)
            continue
        for clip in cut(path, samples):
            peak = np.abs(clip).max(initial=0)
            if len(clip) >= 4 * HOP and peak > 1e-4:
                clips.append(np.round(clip * (32000 / peak)).astype(np.int16))
    return clips


def group(folder):
    """Each subfolder is a source, and so is each recording that has labels. The other files make one more."""
    def sounds(paths):
        return sorted(path for path in paths if path.suffix.lower() in SUFFIXES and path.is_file())

    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder")
    groups = {path.name: sounds(path.rglob("*")) for path in sorted(folder.iterdir()) if path.is_dir()}
    for path in sounds(folder.iterdir()):
        groups.setdefault(path.stem if path.with_suffix(".txt").exists() else folder.name, []).append(path)
    if not any(groups.values()):
        sys.exit(f"{folder} holds no sound files ({', '.join(sorted(SUFFIXES))})")
    return groups


def load(folders, cache):
    sources = []
    for folder in map(Path, folders):
        for name, files in group(folder).items():
            inputs = [path for file in files for path in (file, file.with_suffix(".txt")) if path.exists()]
            stamp = repr([(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in inputs])
            kept = cache / f"{hashlib.sha256(stamp.encode()).hexdigest()[:20]}.pickle"
            if not kept.exists():
                partial = kept.with_suffix(".partial")
                partial.write_bytes(pickle.dumps(read_clips(files)))
                partial.rename(kept)
            clips = pickle.loads(kept.read_bytes())
            if clips:
                sources.append(Source(name, clips, kept.stem))
    return sources


class Chooser:
    """Draws sources by weight."""

    def __init__(self, sources):
        self.sources = [source for source in sources if source.clips]
        self.totals = np.cumsum([source.weight() for source in self.sources])

    def __bool__(self):
        return bool(self.sources)

    def source(self, rng):
        return self.sources[np.searchsorted(self.totals, rng.random() * self.totals[-1])]

    def clip(self, rng, source=None):
        clips = (source or self.source(rng)).clips
        return clips[rng.integers(len(clips))]
