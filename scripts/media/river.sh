#!/bin/sh
# Makes the 12-second water loop for "The Last Ferry". Needs sox.
# Usage: scripts/media/river.sh sample_stories/the-last-ferry/assets/river.ogg
set -eu
output=${1:?name the .ogg file to write}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# -R seeds the noise. Every swell fits a whole number of times into 12 seconds.
layer() {
    name=$1
    shift
    sox -R -r 32000 -c 1 -n "$work/$name.wav" synth 14 "$@"
}
layer current brownnoise gain -6 highpass 70 lowpass 420 tremolo 0.166667 35
layer lapping pinknoise gain -6 bandpass 620 1q tremolo 0.416667 85 tremolo 0.25 55 gain 5
layer ripples whitenoise gain -6 bandpass 1900 1.2q tremolo 0.583333 70 tremolo 3.25 40 gain -14
sox -R -m "$work/current.wav" "$work/lapping.wav" "$work/ripples.wav" "$work/water.wav"

# The two spare seconds fade out over the start, so the loop has no seam.
sox -R "$work/water.wav" "$work/body.wav" trim 0 12 fade q 2
sox -R "$work/water.wav" "$work/tail.wav" trim 12 fade q 0 2 2
sox -R -m "$work/body.wav" "$work/tail.wav" -C 3 "$output" gain -n -12
