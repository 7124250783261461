"""Reads the user's folders into memory as sources: named lists of 16 kHz clips."""
import hashlib
import pickle
import sys
from dataclasses import dataclass
from math import gcd
from pathlib import Path
from typing import BinaryIO, Generic, Iterable, Sequence, Sized, TypeVar

import numpy as np
import soundfile
from scipy.signal import resample_poly

from signals import HOP, RATE, Rng, Samples

SUFFIXES = {".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3"}
# A source is drawn as often as the root of its length, up to this length, so that no one voice takes over.
WEIGHT_CAP_SECONDS = 1800
BLOCK_SAMPLES = 1 << 20
CLIPS_PER_HELD_OUT = 12

Clip = TypeVar("Clip", bound=Sized)


@dataclass
class Source(Generic[Clip]):
    name: str
    clips: list[Clip]

    def weight(self) -> float:
        return float(np.sqrt(min(sum(len(clip) for clip in self.clips) / RATE, WEIGHT_CAP_SECONDS)))


def at_our_rate(samples: Samples, rate: int) -> Samples:
    if rate == RATE or not len(samples):
        return samples
    converted: Samples = resample_poly(samples, RATE // gcd(rate, RATE), rate // gcd(rate, RATE))
    return converted


def decode(source: Path | BinaryIO, longest_seconds: float = np.inf) -> Samples:
    """By [sample, channel]."""
    with soundfile.SoundFile(source) as file:
        # An Ogg file that was cut off does not say how long it is.
        blocks, left = [np.empty((0, file.channels), np.float32)], longest_seconds * file.samplerate
        while len(block := file.read(int(min(BLOCK_SAMPLES, left)), "float32", always_2d=True)):
            blocks.append(block)
            left -= len(block)
        return at_our_rate(np.concatenate(blocks), file.samplerate)


def normalised(clips: list[Samples]) -> list[Samples]:
    """Those that hold any sound, in 16 bits at nearly full scale."""
    peaks = [np.abs(clip).max(initial=0) for clip in clips]
    return [np.round(clip * (32000 / peak)).astype(np.int16) for clip, peak in zip(clips, peaks) if len(clip) >= 4 * HOP and peak > 1e-4]


def cut(path: Path, samples: Samples) -> list[Samples]:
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


def read_clips(files: list[Path]) -> list[Samples]:
    clips = []
    for path in files:
        try:
            samples = decode(path).mean(axis=1)
        except RuntimeError as error:
            print(f"skipping {path}: {error}", file=sys.stderr)
            continue
        clips += normalised(cut(path, samples))
    return clips


def sounds_among(paths: Iterable[Path]) -> list[Path]:
    return sorted(path for path in paths if path.suffix.lower() in SUFFIXES and path.is_file())


def group(folder: Path) -> dict[str, list[Path]]:
    """Each subfolder is a source, and so is each recording that has labels. The other files make one more."""
    if not folder.is_dir():
        sys.exit(f"{folder} is not a folder")
    groups = {path.name: sounds_among(path.rglob("*")) for path in sorted(folder.iterdir()) if path.is_dir()}
    for path in sounds_among(folder.iterdir()):
        groups.setdefault(path.stem if path.with_suffix(".txt").exists() else folder.name, []).append(path)
    if not any(groups.values()):
        sys.exit(f"{folder} holds no sound files ({', '.join(sorted(SUFFIXES))})")
    return groups


def load(folders: Sequence[str], cache: Path) -> list[Source[Samples]]:
    sources = []
    cache.mkdir(exist_ok=True)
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
                sources.append(Source(name, clips))
    return sources


def split(sources: list[Source[Samples]]) -> tuple[list[Source[Samples]], list[Source[Samples]]]:
    """Holds out the end of each source, where files in order have other speakers. Too few clips to part serve as both."""
    cuts = [(source, len(source.clips) - len(source.clips) // CLIPS_PER_HELD_OUT) for source in sources]
    held_out = [Source(source.name, source.clips[cut:]) for source, cut in cuts if cut < len(source.clips)]
    return [Source(source.name, source.clips[:cut]) for source, cut in cuts], held_out or sources


def load_responses(folders: Sequence[str]) -> list[Samples]:
    """Measured impulse responses, each by [microphone, sample]."""
    responses = []
    for path in (file for folder in folders for files in group(Path(folder)).values() for file in files):
        try:
            response = decode(path).T
        except RuntimeError as error:
            sys.exit(f"{path}: {error}")
        if len(response) != 2 or not response.any(axis=1).all():
            sys.exit(f"{path}: a response needs two channels, one for each microphone, and sound in both")
        responses.append(response)
    return responses


def digest(sounds: Iterable[Samples]) -> str:
    """Of the sounds themselves, wherever their files lie."""
    hashed = hashlib.sha256()
    for samples in sounds:
        hashed.update(np.ascontiguousarray(samples).data)
    return hashed.hexdigest()


class Chooser(Generic[Clip]):
    """Draws sources by weight."""

    def __init__(self, sources: Iterable[Source[Clip]]) -> None:
        self.sources = [source for source in sources if source.clips]
        self.totals = np.cumsum([source.weight() for source in self.sources])

    def __bool__(self) -> bool:
        return bool(self.sources)

    def source(self, rng: Rng) -> Source[Clip]:
        return self.sources[int(np.searchsorted(self.totals, rng.random() * self.totals[-1]))]

    def clip(self, rng: Rng, source: Source[Clip] | None = None) -> Clip:
        clips = (source or self.source(rng)).clips
        return clips[int(rng.integers(len(clips)))]
