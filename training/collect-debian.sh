#!/usr/bin/env bash
# Downloads the Debian packages that the shipped network was trained on, and sorts their sounds into
# FOLDER/{speech,noise,validation-speech,validation-noise}/SOURCE. Nothing is installed. Needs ffmpeg and unzip.
set -euo pipefail
export LC_ALL=C
out=$(realpath -m "${1:?usage: collect-debian.sh FOLDER}")
mkdir -p "$out/packages"
cd "$out/packages"

for package in asterisk-core-sounds-{en,es,fr,it,ru}-g722 klettres-data ktuberling-data gcompris-qt-data \
  fillets-ng-data{,-cs} tuxpaint-stamps-default sonic-pi-samples sound-theme-freedesktop wesnoth-1.16-music \
  drascula-music scratch widelands-data 0ad-data fillets-ng-data-nl hedgewars-data megaglest-data supertuxkart-data \
  lincity-ng-data openclonk-data minetest-data oxygen-sounds lomiri-sounds deepin-sound-theme hyperrogue-music ufoai-sound \
  wesnoth-1.16-data scorched3d-data torcs-data searchandrescue-data redeclipse-data gcin-voice festvox-ru; do
  [ -d "$package" ] && continue
  apt-get download "$package"
  dpkg -x "${package}"_*.deb "$package"
  rm "${package}"_*.deb
done

# take TARGET FIND-ARGUMENTS...: links the sounds that `find` selects into TARGET.
take() {
  local target=$out/$1 file
  shift
  mkdir -p "$target"
  find "$@" -type f -regextype egrep -iregex '.*\.(ogg|oga|opus|wav|flac|mp3)' | while read -r file; do
    ln -f "$file" "$target/${file//\//_}"
  done
}

# named TARGET FOLDER PATTERN: takes the sounds whose names start with PATTERN.
named() { take "$1" "$2" -regextype egrep -iregex ".*/($3)[^/]*"; }

# excerpts TARGET FIND-ARGUMENTS...: decodes a minute of each piece, from its tenth second on.
excerpts() {
  local target=$out/$1 inputs=() outputs=() count=0 file
  shift
  mkdir -p "$target"
  while read -r file; do
    inputs+=(-ss 10 -t 60 -i "$file")
    outputs+=(-map "$count:a" -ac 1 -ar 16000 "$target/$(basename "$file" .ogg).wav")
    count=$((count + 1))
  done < <(find "$@" -type f -name '*.ogg' -size +400k | sort)
  ffmpeg -nostdin -v error -y "${inputs[@]}" "${outputs[@]}"
}

# telephone TARGET LANGUAGE: decodes Asterisk's prompts, but for its tones and monkeys.
telephone() {
  mkdir -p "$out/$1"
  local inputs=() outputs=() count=0 file
  while read -r file; do
    inputs+=(-f g722 -i "$file")
    outputs+=(-map "$count" "$out/$1/$2-$count.wav")
    count=$((count + 1))
  done < <(find "asterisk-core-sounds-$2-g722" -name '*.g722' | grep -Ev 'beep|2tone|monkeys\.|silence/|confbridge-(join|leave)\.' | sort)
  ffmpeg -nostdin -v error -y "${inputs[@]}" "${outputs[@]}"
}

# activities TARGET NAME...: cuts the Ogg streams out of GCompris's resource files.
activities() {
  mkdir -p "$out/$1"
  local target=$out/$1 name
  shift
  for name in "$@"; do
    STEM="$target/$name" perl -0777 -ne 'my $n = 0;
      while (/(.{4})(?=OggS\x00\x02)/gs) {
        open my $ogg, ">:raw", $ENV{STEM} . "-" . $n++ . ".ogg" or die $!;
        print $ogg substr($_, pos, unpack("N", $1));
      }' <"$(find gcompris-qt-data -name "$name.rcc")"
  done
}

for language in en es fr ru; do telephone speech/asterisk "$language"; done
take speech/klettres klettres-data
take speech/fillets fillets-ng-data-cs
take speech/tuxpaint tuxpaint-stamps-default -name '*_desc*'
take speech/tuxpaint-digits tuxpaint-stamps-default -path '*/symbols/math/*' ! -name '*_desc*'
telephone validation-speech/asterisk it
take validation-speech/ktuberling ktuberling-data

take noise/tuxpaint tuxpaint-stamps-default ! -name '*_desc*' -regextype egrep \
  -regex '.*/stamps/(animals|household|hobbies|naturalforces|vehicles|military)/.*'
take noise/sonic-pi sonic-pi-samples ! -name '*choir*' ! -name '*voxy*' ! -name '*robot*'
take noise/scratch scratch -path '*/Sounds/*' ! -path '*/Vocals/*' ! -name 'Laugh*' ! -name 'Scream*' ! -name 'Party*'
take validation-noise/widelands widelands-data ! -path '*/music/*' ! -path '*/taverns/*' -regextype egrep \
  -regex '.*/(animals|critters|farm|hammering|metal|mill|saw|sawmill|smiths|stonecutting|woodcutting)/.*'
take noise/wesnoth-music wesnoth-1.16-music ! -name 'silence*'
take noise/drascula-music drascula-music
take noise/widelands-music widelands-data -path '*/music/*'
unzip -qo "$(find 0ad-data -name public.zip)" 'audio/actor/*' 'audio/ambient/*' 'audio/attack/*' 'audio/resource/*' -d 0ad-data
take noise/0ad-animals 0ad-data/audio/actor/{fauna,mounted}
take noise/0ad-work 0ad-data/audio/{actor/{gate,ship,singlesteps},ambient/{dayscape,water,weather},attack,resource}
activities noise/gcompris instruments explore_farm_animals memory-sound
take validation-noise/freedesktop sound-theme-freedesktop ! -name 'audio-channel*'
take validation-noise/fillets-music fillets-ng-data -path '*/music/*'

take speech/fillets-nl fillets-ng-data-nl -regextype egrep -regex '.*/sound/[a-d][^/]*/nl/.*'
take speech/hedgewars-shouts hedgewars-data -path '*/voices/*' ! -path '*/Robot/*' ! -path '*/Singer/*' \
  -regextype egrep ! -iregex '.*/(Laugh|Ooff|Ow|Ouch|Jump|Hmm|Firepunch|Poison|Kiss)[^/]*'
take speech/hedgewars-singer hedgewars-data -path '*/voices/Singer/*' \
  -regextype egrep ! -iregex '.*/(Laugh|Ooff|Ow|Ouch|Jump|Hmm|Firepunch|Poison|Kiss)[^/]*'
take speech/gcin-syllables gcin-voice
take speech/festvox-ru festvox-ru -name 'ru_00[0-5]*'

take noise/laughter hedgewars-data wesnoth-1.16-data -iname '*laugh*' ! -path '*/Robot/*'

unzip -qo "$(find ufoai-sound -name '*.pk3')" -d ufoai-sound
named noise/games-animals megaglest-data/usr/share/games/megaglest/tilesets 'chicken|good_morning|hawk|mudchute_cow|owl|rooster|wolf'
named noise/games-animals megaglest-data/usr/share/games/megaglest/techs/megapack/commondata 'cow_|pig_'
named noise/games-animals wesnoth-1.16-data 'bat-|gryphon-|horse-|wolf-|tusker-|hiss|birds'
named noise/games-animals scorched3d-data 'bats|bees|birdchirp|birds|cows|dog|frogs|gull|moo|rooster|sheep|wolf'
named noise/games-animals supertuxkart-data 'cow|sheep|exotic-birds'
named noise/games-animals hyperrogue-music 'bull|mousesqueak|orb-frog|seen-(eagle|frog|snake|woof)'
named noise/games-ambience megaglest-data/usr/share/games/megaglest/tilesets 'day|desertday|night|rain|sunny_day|wind'
named noise/games-ambience wesnoth-1.16-data 'campfire|morning|night|ship'
named noise/games-ambience ufoai-sound/sound/ambience 'arcticwind|creak|cricket|droning|fire|hum|lights|machine|minepump|steam|thunder|water|wind_turbine'
named noise/games-ambience redeclipse-data/usr/share/games/redeclipse/data/sounds/ambience \
  'blowwind|cavedrip|creek|cycadas|distant_cars|door|forest|hum|machine|nightcrickets|pneumatic|rain|river|storm|water|wind'
take noise/games-engines torcs-data ! -name 'locked*'
named noise/games-engines searchandrescue-data 'air_brake|door|engine_|flap|gear|helicopter|jet_engine|land_'
named noise/games-engines scorched3d-data 'apache|carhorn|cessna|f16|f18|factoryloop|firetruck|helicopter|jet|policecar|tankmove'
named noise/games-engines supertuxkart-data 'airplane|car_|clock|engine_|horn|machine_sound|skid|steamLocomotive|wooden_bridge'
named noise/lincity-town lincity-ng-data/usr/share/games/lincity-ng/sounds \
  'Blacksmith|Build|CoalMine|DirtTrack|Farm|Fire|Green|Harbor|Industry|Mill|MonumentConstruction|OreMine|OrganicFarm|Parkland|Pottery|Power|Rail|Raze|Recycle|Tip|Trafic|Water|WindMill'
take noise/games-handling minetest-data -path '*/minetest_game/*' ! -name 'fire_small*'
take noise/games-handling ufoai-sound/sound/{doors,footsteps}
take noise/phone-chimes lomiri-sounds oxygen-sounds deepin-sound-theme ! -name 'Call me*' ! -name 'Soul*'

excerpts noise/supertuxkart-music supertuxkart-data -path '*/music/*' ! -name '*_fast*' ! -name '*_f.ogg' ! -name 'Boom*' ! -name 'race_*' ! -name '*_theme*' ! -name '*remake*' ! -name 'Gran_*'
excerpts noise/hedgewars-music hedgewars-data -path '*/Music/*' ! -name 'hell*' ! -name '*sd*' ! -name 'Halloween*'
excerpts noise/games-music openclonk-data lincity-ng-data hyperrogue-music -ipath '*/music*/*.ogg' \
  -regextype egrep -regex '.*(Music.ocg|Herk|domina|hr3-(caves|desert|jungle|crossroads)).*' ! -name 'Cavern*'
