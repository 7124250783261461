#!/usr/bin/env bash
# Downloads the Debian packages that the shipped network was trained on, and sorts their sounds into
# FOLDER/{speech,noise,validation-speech,validation-noise}/SOURCE. Nothing is installed. Needs ffmpeg and unzip.
set -euo pipefail
out=$(realpath -m "${1:?usage: collect-debian.sh FOLDER}")
mkdir -p "$out/packages"
cd "$out/packages"

for package in asterisk-core-sounds-{en,es,fr,it,ru}-g722 klettres-data ktuberling-data gcompris-qt-data \
  fillets-ng-data{,-cs} tuxpaint-stamps-default sonic-pi-samples sound-theme-freedesktop wesnoth-1.16-music \
  drascula-music scratch widelands-data 0ad-data; do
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
