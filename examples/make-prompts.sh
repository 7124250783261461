#!/bin/sh
# Writes the prompts: 16-bit mono samples at 16 kHz. Needs espeak-ng and sox. Recordings in that form serve as well.
set -eu
cd "$(dirname "$0")"
prompts() {
  while read -r name text; do
    espeak-ng -v en-gb -s 165 --stdout "${text:-$name}" |
      sox -D - -t raw -e signed -b 16 -L "$1/prompts/$name.raw" gain -6 rate 16000 \
        silence 1 0.002 0.2% reverse silence 1 0.002 0.2% reverse norm -9 pad 0 0.08
  done
}
prompts car-phone <<END
say Please say:
again Again.
sorry Sorry?
ready Ready.
who Who shall I call?
confirm Say yes, or cancel.
calling Calling
cancelled Cancelled.
call
yes
cancel
home
office
doctor
0 zero
$(seq 9)
END
prompts toy <<END
yes Yes?
rhyme Twinkle, twinkle, little star, how I wonder what you are.
END
