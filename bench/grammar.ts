// The grammar that the costs of typed phrases are measured with.
import { Phrases } from "../device/phrases.ts";
import { compile } from "../grammar/compile.ts";

const NAMES = `alice | benjamin | carol | daniel | emily | frank | george | helen | isabel | jack | karen | laura |
  michael | nancy | oliver | peter | rachel | susan | thomas | victor`;

/** Two wake phrases, 100 others, and numbers, which keep the search busy with the recording of digits. */
export const HUNDRED_PHRASES = new Phrases(
  compile(
    `#JSGF V1.0;
    grammar budget;
    public <wake> = hey robot | okay computer;
    public <person> = (call | message) (${NAMES});
    public <light> = (turn on | turn off | brighten | dim) the (kitchen | bedroom | garden | hall | garage) (light | lamp);
    public <music> = (play | pause | repeat | skip | shuffle) (music | the album | this song | my favorites);
    public <number> = (zero | oh | one | two | three | four | five | six | seven | eight | nine)+;`,
    { onWarning() {} },
  ),
);
