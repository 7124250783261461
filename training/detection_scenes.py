"""The scenes that `auto` hears. Left to chance, the kinds that it finds hardest would be too rare to be learnt."""
import numpy as np

import noises as sounds
import synthesis
from decoys import DECOYS
from recording import FULL_SCALE
from rooms import Place, Room
from scenes import NEAR_DB, Mixer, Talk, add_passing, powers_around, render
from signals import RATE, TAKE_FRAMES, Rng, Samples, between, chance, fade, log_uniform, pick
from talk import MEAN_WAIT_FRAMES, SHORTEST_WAIT_FRAMES, Talkers, Turn

DECOY_SHARE = 0.16
# A driver that shifts its samples too far wraps them round. The loudest hundredth of them then lie this many times full scale.
OVERDRIVES = (0.7, 3)

SNRS_DB = {(4, 22): 2, (22, 60): 3}
REPLY_LEVELS_DB = (-32, -4)
REPLY_PAUSE_FRAMES = (40, 250)
OPENERS = {"sentence": 3, "word": 1}
REPLIES = {"word": 4, "sentence": 1}
REPLY_SHARE = 0.75
FAR_REPLY_SHARE = 0.7
BACKGROUNDS = {"steady": 50, "recorded": 15, "music": 35}
SOUND_GAPS = {np.inf: 25, 4.0: 75}
# What most often opens an utterance there by mistake: cries, of which few are recorded, and the rest.
KINDS_OF_SOUND = {"howl": 30, "vocal": 35, "any": 35}
SOUND_LEVELS_DB = (-28, 5)


def overdriven(rng: Rng, samples: Samples) -> Samples:
    loud = max(float(np.percentile(np.abs(samples[::7].astype(np.float32)), 99)), 1)
    return (samples * (log_uniform(rng, *OVERDRIVES) * FULL_SCALE / loud)).astype(np.int64).astype(np.int16)


class DecoyMixer(Mixer):
    def sound(self, rng: Rng) -> Samples:
        if not chance(rng, DECOY_SHARE):
            return super().sound(rng)
        return fade(pick(rng, DECOYS)(rng, int(log_uniform(rng, 1, 6) * RATE)).astype(np.float32), 32)


class NearMixer(DecoyMixer):
    """Two microphones, and a talker near one of them."""

    def room(self, rng: Rng) -> Room:
        while (room := super().room(rng)).talkers[0].nearness_db <= NEAR_DB:
            pass
        return room


class ReplyMixer(DecoyMixer):
    """A quiet room in which someone answers from further off.

    Passing sounds are as soft as the replies, so that level tells nothing, and voices are few, as in a room where a device waits.
    """

    def sound(self, rng: Rng) -> Samples:
        kind, length = pick(rng, KINDS_OF_SOUND), int(log_uniform(rng, 0.8, 4) * RATE)
        if kind == "vocal":
            return sounds.disguised(rng, sounds.excerpt(rng, self.noises.vocal.clip(rng), length, 1.5))
        return synthesis.howls(rng, length) if kind == "howl" else super().sound(rng)

    def noise(self, rng: Rng, room: Room, takes: int) -> Samples:
        total = self.background(rng, room, pick(rng, BACKGROUNDS), -rng.uniform(*pick(rng, SNRS_DB)), takes)
        add_passing(rng, room, total, pick(rng, SOUND_GAPS), self.sound, SOUND_LEVELS_DB)
        return total

    def talk(self, rng: Rng, room: Room, takes: int, talking: bool) -> Talk:
        frames, talkers = takes * TAKE_FRAMES, Talkers(rng, self.speech)
        talkers.levels_db[1] = rng.uniform(*REPLY_LEVELS_DB)
        turns: list[Turn] = []
        at = 0
        while talking and (at := at + SHORTEST_WAIT_FRAMES + int(rng.exponential(MEAN_WAIT_FRAMES))) < frames:
            turns += talkers.spell(pick(rng, OPENERS), at, frames, 0)
            if chance(rng, REPLY_SHARE):
                turns += talkers.spell(pick(rng, REPLIES), turns[-1].bounds()[1] + between(rng, *REPLY_PAUSE_FRAMES), frames, 1)
            at = turns[-1].bounds()[1]
        places = [room.talkers[0], Place(room.somewhere(rng)) if chance(rng, FAR_REPLY_SHARE) else room.talkers[1]]
        voices = [render([turn for turn in turns if turn.talker == index], place, frames) for index, place in enumerate(places)]
        never = np.zeros(frames, bool)
        return Talk(voices[0].track + voices[1].track, voices, np.array([powers_around(voice.track) for voice in voices]), never, never)
