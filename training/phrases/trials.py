"""Makes grammars from the speech that the phone network has not heard, and says their phrases and others, for fit.ts to search."""
import json
import sys
from pathlib import Path
from typing import Callable, TypedDict

import numpy as np

from phones.align import SILENCE, UNKNOWN, words_of
from phones.scenes import STEP_FRAMES, Mixer, power
from phones.talk import VOWELS, Talkers
from phones.train import Job, prepare
from signals import Rng, Samples, between, chance, pick

GRAMMARS = {"words": 100, "commands": 40, "sentences": 12, "lists": 80, "wake": 12}
PHRASES = 10
WAKE_PHRASES = 24
WAKE_HEARINGS = 3
WAKE_PLACES = {"alone": 5, "opening": 4, "amid": 1}
WORD_PHONES = (2, 4)
COMMAND_PHONES = (5, 12)
WAKE_PHONES = (6, 11)
WAKE_SYLLABLES = 3
SENTENCE_FRAMES = (100, 240)
SENTENCE_PHONES = (9, 30)
LIST_WORDS = (3, 7)
LIST_PAUSES = (0, 30)
# One held-out clip in so many is searched for false wakes, which gives some hundreds of them.
READING_STRIDE = 3
# So many draws that give no phrase of the size that is wanted mean that there is too little speech.
DRAWS = 3000
# Of a prompt, there is what an echo suppressor leaves.
CONDITIONS = {"quiet": 38, "noise": 22, "room": 14, "television": 19, "prompt": 7}
SNRS_DB = {"quiet": (22, 45), "noise": (3, 14), "room": (15, 30), "television": (25, 40), "prompt": (22, 45)}
OTHER_VOICE_DB = {"television": (-20, -12), "prompt": (-18, -6)}
# The sources are read aloud. People who give a command often hurry, and let its second half fade.
HURRIED_SHARE = 0.3
HURRIES = (1.15, 1.5)
FADED_SHARE = 0.3
FADES_DB = (6, 20)
# In frames: what the network has heard before it wakes, what it hears before the first phone, and what after the last.
PAST_FRAMES = 120
LEADS = {False: (16, 36), True: (40, 200)}
# A television talks on for longer than a list waits for its next word.
TAILS = {False: 56, True: 360}

# Each is a first word and the one after the last.
Pieces = list[tuple[int, int]]


class Trial(TypedDict):
    """As trials.ts reads it."""
    text: str
    # "said" is a phrase of the grammar, "near" differs from one by a word, "other" is unlike any, and "stray" has a television after it.
    kind: str
    # Among the rows of powers, which are 20 ms apart: where it begins, where the network wakes, and where it ends.
    rows: list[int]


class Grammar(TypedDict):
    phrases: list[str]
    trials: list[Trial]


class Maker:
    def __init__(self, mixer: Mixer, rng: Rng) -> None:
        self.mixer, self.rng = mixer, rng
        self.talkers: Talkers = mixer.talkers
        self.powers: list[Samples] = []
        self.rows = 0

    def text(self, pieces: Pieces) -> str:
        return " ".join(word for first, end in pieces for word in self.talkers.words[first:end])

    def phones(self, pieces: Pieces) -> Samples:
        talkers = self.talkers
        phones: Samples = talkers.aligned.phones[talkers.firsts[pieces[0][0]]: talkers.ends[pieces[0][1] - 1]]
        spoken: Samples = phones[phones != SILENCE]
        return spoken

    def distinct(self, count: int, draw: Callable[[], Pieces], sizes: tuple[int, int], syllables: int = 1) -> list[Pieces]:
        found: dict[bytes, Pieces] = {}
        for _ in range(DRAWS):
            phones = self.phones(pieces := draw())
            fits = sizes[0] <= len(phones) <= sizes[1] and VOWELS[phones].sum() >= syllables
            if fits and self.text(pieces) not in map(self.text, found.values()):
                found[phones.tobytes()] = pieces
            if len(found) == count:
                return list(found.values())
        sys.exit(f"there is too little held-out speech to make {count} different phrases of it")

    def word(self) -> Pieces:
        word = self.talkers.lone_word(self.rng)
        return [(word, word + 1)]

    def command(self) -> Pieces:
        return self.talkers.pieces("command", self.rng)

    def sentence(self) -> Pieces:
        return [self.talkers.stretch_round(self.talkers.any_word(self.rng), self.rng.uniform(*SENTENCE_FRAMES), self.rng)]

    def keep(self, powers: Samples, past: int, text: str, kind: str) -> Trial:
        self.powers.append((powers * self.mixer.microphone(self.rng)).astype(np.float32))
        first, self.rows = self.rows, self.rows + len(powers)
        return {"text": text, "kind": kind, "rows": [first, first + past, self.rows]}

    def say(self, pieces: Pieces, text: str, kind: str, manner: str = "command", pause: float = 0) -> Trial:
        mixer, rng, condition = self.mixer, self.rng, "television" if kind == "stray" else pick(self.rng, CONDITIONS)
        crowded = condition == "television"
        talk = self.talkers.say(rng, pieces, manner, pause, PAST_FRAMES + between(rng, *LEADS[crowded]), TAILS[crowded])
        first, end = talk.starts[0], talk.ends[-1]
        spoken = (end - first) / (rng.uniform(*HURRIES) if chance(rng, HURRIED_SHARE) else 1)
        length = first + spoken + len(talk.rows) - end
        times = np.arange(0, length // STEP_FRAMES * STEP_FRAMES, 2)
        taken = np.interp(times, (0, first, first + spoken, length), (0, first, end, len(talk.rows))).astype(int)
        fade = np.interp(taken, ((first + end) / 2, end), (0, rng.uniform(*FADES_DB) * chance(rng, FADED_SHARE)))
        powers = mixer.voice(talk.rows[taken], rng) * (~talk.gaps[taken] * 10 ** (-fade / 10)).astype(np.float32)[:, None]
        if condition == "room":
            powers = mixer.in_room(powers, rng)
        return self.keep(self.among(powers, condition), PAST_FRAMES // 2, text, kind)

    def among(self, powers: Samples, condition: str) -> Samples:
        mixer, rng = self.mixer, self.rng
        if condition in OTHER_VOICE_DB:
            other = mixer.in_room(mixer.voice(self.talkers.chatter(rng, len(powers)), rng), rng)
            other *= np.float32(power(rng.uniform(*OTHER_VOICE_DB[condition])))
            powers = (mixer.suppressed if condition == "prompt" else mixer.add)(powers, other, rng)
        return mixer.add(powers, mixer.at_level(mixer.background(len(powers), rng), -rng.uniform(*SNRS_DB[condition])), rng)

    def stray(self) -> Trial:
        """The talker says something else, and a television goes on."""
        return self.say(self.distinct(1, self.command, COMMAND_PHONES)[0], "", "stray")

    def altered(self, text: str) -> str:
        """With another word in place of one, or with one more at the end."""
        words, other = text.split(), self.text(self.distinct(1, self.word, (3, 7))[0])
        place = between(self.rng, 0, len(words) - 1) if len(words) > 1 and chance(self.rng, 0.7) else len(words)
        return " ".join([*words[:place], other, *words[place + 1:]])

    def choices(self, draw: Callable[[], Pieces], sizes: tuple[int, int], kinds: list[str], manner: str) -> Grammar:
        trials = [self.say(pieces, self.text(pieces), kind, manner) for pieces, kind in zip(self.distinct(len(kinds), draw, sizes), kinds)]
        said = [trial["text"] for trial in trials if trial["kind"] == "said"]
        return {"phrases": said + [self.altered(trial["text"]) for trial in trials if trial["kind"] == "near"], "trials": trials}

    def words(self) -> Grammar:
        grammar = self.choices(self.word, WORD_PHONES, ["said", "other"] * PHRASES, "command")
        grammar["trials"] += [self.stray() for _ in range(PHRASES // 2)]
        return grammar

    def commands(self) -> Grammar:
        return self.choices(self.command, COMMAND_PHONES, ["said", "said", "near", "other"] * (PHRASES // 2), "command")

    def sentences(self) -> Grammar:
        kinds = ["said", "said", "said", "near", "other", "other"] * PHRASES
        return self.choices(self.sentence, SENTENCE_PHONES, kinds, "sentence")

    def lists(self) -> Grammar:
        """Its words may follow each other at will, as digits do."""
        words, trials = self.distinct(PHRASES, self.word, WORD_PHONES), []
        for _ in range(PHRASES):
            pieces = [words[index][0] for index in self.rng.integers(PHRASES, size=between(self.rng, *LIST_WORDS))]
            trials.append(self.say(pieces, self.text(pieces), "said", pause=self.rng.uniform(*LIST_PAUSES)))
        return {"phrases": list(map(self.text, words)), "trials": trials}

    def wake(self) -> Grammar:
        """Each phrase is said alone, or runs straight on into a sentence, or lies in the middle of one."""
        phrases, trials = self.distinct(WAKE_PHRASES, self.command, WAKE_PHONES, WAKE_SYLLABLES), []
        for pieces in phrases * WAKE_HEARINGS:
            (first, end), talkers = pieces[0], self.talkers
            around = [(max(first - 3, talkers.run_firsts[first]), min(end + 3, talkers.run_ends[first]))]
            said = {"alone": pieces, "opening": pieces + self.sentence(), "amid": around}[pick(self.rng, WAKE_PLACES)]
            trials.append(self.say(said, self.text(pieces), "said", "sentence" if said is around else "command"))
        return {"phrases": list(map(self.text, phrases)), "trials": trials}

    def reading(self, clip: int) -> Trial:
        """A whole clip, as it was recorded."""
        clips = self.talkers.clips
        start, end = clips.starts[clip: clip + 2]
        powers = self.mixer.voice(np.arange(start, end - (end - start) % STEP_FRAMES, 2), self.rng)
        return self.keep(powers, 0, " ".join(words_of(clips.texts[clip])), "other")


def main(job: Job) -> None:
    prepared = prepare(job)
    maker = Maker(prepared.mixer, np.random.default_rng(job.seed))
    counts = np.bincount(prepared.mixer.talkers.aligned.phones, minlength=UNKNOWN)[SILENCE + 1: UNKNOWN] + 1
    trials = {
        "shares": (counts / counts.sum()).tolist(),
        "grammars": {kind: [getattr(maker, kind)() for _ in range(count)] for kind, count in GRAMMARS.items()},
        "reading": [maker.reading(clip) for clip in np.flatnonzero(prepared.held_out)[::READING_STRIDE]],
    }
    Path(job.out).write_text(json.dumps(trials))
    np.concatenate(maker.powers).tofile(Path(job.out).with_suffix(".powers"))


if __name__ == "__main__":
    main(Job(**json.loads(sys.argv[1])))
