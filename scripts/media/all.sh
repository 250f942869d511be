#!/bin/sh
# Makes every picture and sound of the samples again. Needs python3, rsvg-convert, pngquant and
# sox, and for the lettering the URW base 35 and Noto Serif Hebrew fonts.
set -eu
cd "$(dirname "$0")"
for pictures in ferry ropeway ropeway_cast walrus goat tortoise; do
    python3 -B "$pictures.py"
done
./river.sh ../../sample_stories/the-last-ferry/assets/river.ogg
./ropeway.sh ../../sample_stories/further-to-my-last/assets
