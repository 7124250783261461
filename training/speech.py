"""Labels clean speech by rule, and sorts it into words, longer talk, and the breaths and clicks around them."""
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d
from scipy.signal import butter, sosfilt

from signals import HOP, RATE, Flags, Samples, frame_powers
from sources import Chooser, Source

# Breath on a microphone, and handling it, can be as loud under this as a word is above.
RUMBLE_FILTER = butter(4, 140, "highpass", fs=RATE, output="sos").astype(np.float32)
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
# Few people have recorded single words, and many have read sentences. So words are also cut from those, between dips this deep.
DIP_DB = 24
CUT_WORD_FRAMES = (24, 85)
CUT_MARGIN_FRAMES = 2
FAINTEST_CUT_DB = 10
# A word starts softly, as "six" and "espresso" do, if it takes this long to come within this much of its peak and stay there.
SOFT_START_FRAMES = (10, 30)
SOFT_START_DB = 14
SUSTAINED_FRAMES = 9
# A stop can part a sound from its word, as in "stop" and "eight". It is longer than a click, shorter than a breath, and this near the peak.
STRAY_FRAMES = (4, 14)
STRAY_DB = 22


@dataclass
class Labelled:
    samples: Samples
    speech: Flags

    def __len__(self) -> int:
        return len(self.samples)

    def power(self) -> float:
        """The mean over its speech."""
        return float(frame_powers(self.samples)[self.speech].mean())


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


def levels_db(clip: Samples) -> Samples:
    samples = clip.astype(np.float32)
    # In digital silence the filter would decay into denormal numbers, which are slow.
    samples[::2] += 0.01
    db: Samples = 10 * np.log10(frame_powers(sosfilt(RUMBLE_FILTER, samples)) + 0.1)
    return db


def label(db: Samples) -> Flags | None:
    """The speech frames of a clip with these levels, or None if it is too noisy for the rule."""
    peak = db.max()
    floor = np.percentile(db[db > 0], 8) if (db > 0).any() else peak
    loud = np.flatnonzero(db > peak - 20)
    word = loud[-1] - loud[0] < LONGEST_WORD_FRAMES
    threshold = peak - (WORD_RANGE_DB if word else SENTENCE_RANGE_DB)
    # A clip that was trimmed to its speech has no floor to see.
    if len(db) - (loud[-1] - loud[0]) > 30 or len(db) > 150:
        if peak - floor < LEAST_CONTRAST_DB:
            return None
        threshold = max(threshold, floor + 7)
    sound = db > threshold
    speech = sound.copy()
    # Clicks, and then breaths and other faint sounds that stand apart, are not speech.
    for closing, least_frames, depth_db in ((4, 4, 28), (12, 7, 20)):
        for start, end in runs(close_pauses(speech, closing)):
            if end - start < least_frames or db[start:end].max() < peak - depth_db:
                speech[start:end] = False
    beside = maximum_filter1d(speech, 2 * PAUSE_FRAMES - 1)
    for start, end in runs(sound & word):
        if STRAY_FRAMES[0] <= end - start <= STRAY_FRAMES[1] and db[start:end].max() > peak - STRAY_DB and beside[start:end].any():
            speech[start:end] = True
    return close_pauses(speech) if speech.sum() >= 12 else None


def starts_softly(db: Samples) -> bool:
    """Of the levels of a word from its first frame on."""
    sustained = sliding_window_view(db, SUSTAINED_FRAMES).min(axis=1) > db.max() - SOFT_START_DB
    return bool(SOFT_START_FRAMES[0] <= sustained.argmax() <= SOFT_START_FRAMES[1])


def words_of(clip: Samples, db: Samples, speech: Flags) -> list[Labelled]:
    loud = speech & (db > maximum_filter1d(db, CUT_WORD_FRAMES[1]) - DIP_DB)
    words = []
    for start, end in runs(close_pauses(loud, 2 * CUT_MARGIN_FRAMES + 1)):
        first, last = start - CUT_MARGIN_FRAMES, end + CUT_MARGIN_FRAMES
        fits = first >= 0 and last <= len(db) and CUT_WORD_FRAMES[0] <= end - start <= CUT_WORD_FRAMES[1]
        if fits and db[start:end].max() > db.max() - FAINTEST_CUT_DB:
            words.append(Labelled(clip[first * HOP: last * HOP], np.pad(np.ones(end - start, bool), CUT_MARGIN_FRAMES)))
    return words


def scraps_of(clip: Samples, speech: Flags) -> list[Scrap]:
    reach = np.ones(2 * SCRAP_CLEARANCE_FRAMES + 1)
    clear = np.convolve(speech, reach)[SCRAP_CLEARANCE_FRAMES: -SCRAP_CLEARANCE_FRAMES] == 0
    spans = [(start, end) for start, end in runs(clear) if end - start >= SHORTEST_SCRAP_FRAMES]
    power = float(frame_powers(clip.astype(np.float32))[speech].mean()) if spans else 0
    return [Scrap(clip[start * HOP: end * HOP], power) for start, end in spans]


class Speech:
    """The labelled clips: single words apart from longer talk."""

    def __init__(self, sources: list[Source[Samples]]) -> None:
        words, soft, cuts, talk = ([Source[Labelled](source.name, []) for source in sources] for _ in range(4))
        scraps: list[Source[Scrap]] = [Source(source.name, []) for source in sources]
        for index, source in enumerate(sources):
            for clip in source.clips:
                db = levels_db(clip)
                speech = label(db)
                if speech is None:
                    continue
                first, last = np.flatnonzero(speech)[[0, -1]]
                start, end = max(first - MARGIN_FRAMES, 0), min(last + MARGIN_FRAMES, len(speech))
                kind = words if last - first < LONGEST_WORD_FRAMES else talk
                kind[index].clips.append(Labelled(clip[start * HOP: end * HOP], speech[start:end]))
                if kind is words and starts_softly(db[first:]):
                    soft[index].clips.append(words[index].clips[-1])
                if kind is talk:
                    cuts[index].clips += words_of(clip, db, speech)
                scraps[index].clips += scraps_of(clip, speech)
        self.words = Chooser(words) or Chooser(talk)
        self.kinds_of_word = {"any": self.words, "soft start": Chooser(soft) or self.words, "cut": Chooser(cuts) or self.words}
        self.talk = Chooser(talk) or self.words
        self.scraps = Chooser(scraps)
