"""Labels clean speech by rule, and sorts it into words, longer talk, and the breaths and clicks around them."""
from dataclasses import dataclass

import numpy as np
from scipy.signal import butter, sosfilt

from signals import HOP, RATE, Flags, Samples, frame_powers
from sources import Chooser, Source

RUMBLE_FILTER = butter(2, 70, "highpass", fs=RATE, output="sos").astype(np.float32)
# A word is what lies within this much of its peak. A sentence's peak is further from its weakest words.
WORD_RANGE_DB = 30
SENTENCE_RANGE_DB = 34
LEAST_CONTRAST_DB = 27
LONGEST_WORD_FRAMES = 120
# Pauses shorter than this are speech.
PAUSE_FRAMES = 20
MARGIN_FRAMES = 40
# What lies this far from any speech, and lasts this long, is kept as a scrap.
SCRAP_CLEARANCE_FRAMES = 12
SHORTEST_SCRAP_FRAMES = 25


@dataclass
class Labelled:
    samples: Samples
    speech: Flags

    def __len__(self) -> int:
        return len(self.samples)


@dataclass
class Scrap:
    """Room tone, a breath or a click from beside a clip's speech."""
    samples: Samples
    speech_power: float

    def __len__(self) -> int:
        return len(self.samples)


def runs(flags: Flags) -> Samples:
    """The start and end of each run of true flags."""
    return np.flatnonzero(np.diff(flags.astype(np.int8), prepend=0, append=0)).reshape(-1, 2)


def close_pauses(flags: Flags, frames: int = PAUSE_FRAMES) -> Flags:
    closed = flags.copy()
    for start, end in runs(~flags):
        if start > 0 and end < len(flags) and end - start < frames:
            closed[start:end] = True
    return closed


def label(clip: Samples) -> Flags | None:
    """The speech frames of a clip, or None if it is too noisy for the rule."""
    samples = clip.astype(np.float32)
    # In digital silence the filter would decay into denormal numbers, which are slow.
    samples[::2] += 0.01
    db = 10 * np.log10(frame_powers(sosfilt(RUMBLE_FILTER, samples)) + 0.1)
    peak = db.max()
    floor = np.percentile(db[db > 0], 8) if (db > 0).any() else peak
    loud = np.flatnonzero(db > peak - 20)
    threshold = peak - (WORD_RANGE_DB if loud[-1] - loud[0] < LONGEST_WORD_FRAMES else SENTENCE_RANGE_DB)
    # A clip that was trimmed to its speech has no floor to see.
    if len(db) - (loud[-1] - loud[0]) > 30 or len(db) > 150:
        if peak - floor < LEAST_CONTRAST_DB:
            return None
        threshold = max(threshold, floor + 7)
    speech = db > threshold
    # Clicks, and then breaths and other faint sounds that stand apart, are not speech.
    for closing, least_frames, depth_db in ((4, 4, 28), (12, 7, 20)):
        for start, end in runs(close_pauses(speech, closing)):
            if end - start < least_frames or db[start:end].max() < peak - depth_db:
                speech[start:end] = False
    return close_pauses(speech) if speech.sum() >= 12 else None


def scraps_of(clip: Samples, speech: Flags) -> list[Scrap]:
    reach = np.ones(2 * SCRAP_CLEARANCE_FRAMES + 1)
    clear = np.convolve(speech, reach)[SCRAP_CLEARANCE_FRAMES: -SCRAP_CLEARANCE_FRAMES] == 0
    spans = [(start, end) for start, end in runs(clear) if end - start >= SHORTEST_SCRAP_FRAMES]
    power = float(frame_powers(clip.astype(np.float32))[speech].mean()) if spans else 0
    return [Scrap(clip[start * HOP: end * HOP], power) for start, end in spans]


class Speech:
    """The labelled clips: single words apart from longer talk."""

    def __init__(self, sources: list[Source[Samples]]) -> None:
        words: list[Source[Labelled]] = [Source(source.name, []) for source in sources]
        talk: list[Source[Labelled]] = [Source(source.name, []) for source in sources]
        scraps: list[Source[Scrap]] = [Source(source.name, []) for source in sources]
        for index, source in enumerate(sources):
            for clip in source.clips:
                speech = label(clip)
                if speech is None:
                    continue
                first, last = np.flatnonzero(speech)[[0, -1]]
                start, end = max(first - MARGIN_FRAMES, 0), min(last + MARGIN_FRAMES, len(speech))
                kind = words if last - first < LONGEST_WORD_FRAMES else talk
                kind[index].clips.append(Labelled(clip[start * HOP: end * HOP], speech[start:end]))
                scraps[index].clips += scraps_of(clip, speech)
        self.words = Chooser(words) or Chooser(talk)
        self.talk = Chooser(talk) or self.words
        self.scraps = Chooser(scraps)
