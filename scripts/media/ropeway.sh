#!/bin/sh
# Makes the sounds of "Further to My Last". Needs sox.
# Usage: scripts/media/ropeway.sh sample_stories/further-to-my-last/assets
set -eu
assets=$(realpath "${1:?name the folder to write to}")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

# -R seeds the noise.
sound() {
    name=$1
    shift
    sox -R -r 32000 -c 1 -n "$name.wav" synth "$@"
}

sound wheel 5 pinknoise gain -8 bandpass 480 2q tremolo 7 60
sound ratchet 0.125 whitenoise gain -10 bandpass 2200 3q fade l 0.001 0.04 0.039 pad 0 0.085 repeat 39
sound squeak 0.2 sine 1250:1480 gain -36 fade h 0.08 0.2 0.1 pad 0.5 0.3 repeat 4
sox -R -m wheel.wav ratchet.wav squeak.wav -C 2 "$assets/pulley.ogg" fade h 1.5 5 1.2 gain -n -14

sound strike 0.07 whitenoise gain -8 bandpass 1700 1q fade l 0.001 0.07 0.068
set --
for gap in 0.09 0.06 0.11 0.3 0.07 0.1 0.06 0.08 0.34 0.06 0.12 0.07 0.28 0.08 0.06 0.1 0.07 0.2; do
    sox -R strike.wav "key$#.wav" speed "1.$(($# % 3))" pad 0 "$gap"
    set -- "$@" "key$#.wav"
done
sound bell 1.4 sine 2093 gain -26 fade l 0.002 1.4 1.39
sox -R "$@" bell.wav -C 2 "$assets/typewriter.ogg" lowpass 3200 pad 0.2 0.5 reverb 45 gain -n -14

sound high 2.2 sine 784 gain -8 fade l 0.005 2.2 2.19
sound low 2.8 sine 622 gain -8 fade l 0.005 2.8 2.79 pad 0.5
sox -R -m high.wav low.wav -C 2 "$assets/lift.ogg" reverb 40 gain -n -16

# The two spare seconds fade out over the start, so the loop has no seam.
sound rain 12 pinknoise gain -8 highpass 500 lowpass 5200 tremolo 0.2 20
sox -R rain.wav body.wav trim 0 10 fade q 2
sox -R rain.wav tail.wav trim 10 fade q 0 2 2
sox -R -m body.wav tail.wav -C 1 "$assets/rain.ogg" gain -n -16
