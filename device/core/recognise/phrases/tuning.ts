// The places of the search's constants in PHRASES_TUNING, which training/phrases fits. Scores, like the network's, count
// sixteenths of a natural logarithm, and weights count sixteenths too.

// What a step is worth.
/** No one step may cost more. */
export const DEAREST_STEP = 0;
/** Phones are not drawn by chance, so a phrase is likelier than their rarities make it. */
export const WAKE_RARITY_WEIGHT = 1;
/** Commands vie with each other too, and a rare one must not win for that alone. So their gain is that of a usual phone, and rarity only moves it. */
export const COMMAND_RARITY_WEIGHT = 2;
export const COMMAND_PHONE_GAIN = 3;
/** In noise the network is unsure, and any short word lies near its likeliest path. So that path's own doubt counts too. */
export const DOUBT_WEIGHT = 4;

// Other voices.
/** Speech that is far under the talker counts for nothing, and so much higher in full, as one's own words do vary so. */
export const FADING_DB = 5;
/** What a phone costs a command where the step is not the talker's. */
export const BACKGROUND_PHONE_COST = 6;
/** A voice this much louder than any before it is another's, and what the first began is put this far behind a new phrase. */
export const DROWN_DB = 7;
export const DROWNED_COST = 8;
/** A command that follows other speech, and begins further under its level than this, costs so much for each further decibel. */
export const FAINT_DB = 9;
export const FAINT_COST = 10;

// Commands.
export const COMMAND_THRESHOLD = 11;
/** How far a score may fall. Less would refuse more near misses, and more poor speakers. */
export const COMMAND_SLUMP = 12;
/** A word that may repeat has a chance to fit by luck anywhere. */
export const REPEAT_COST = 13;
/** People seldom leave a phrase unfinished, and often swallow its end. So a whole one wins though it scores this much less. */
export const PART_COST = 14;

// Wake phrases.
export const WAKE_THRESHOLD = 15;
export const WAKE_SLUMP = 16;
/** A likeness of a wake phrase is mostly a part of other words. So speech just before it and just after costs up to this. */
export const MOST_BEFORE_COST = 17;
export const MOST_AFTER_COST = 18;
