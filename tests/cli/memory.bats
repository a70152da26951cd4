#!/usr/bin/env bats
# Memory stays bounded, whatever the ratio of the file or the pace of the output's reader.

load common

# Usage: peak_is_under MEGABYTES   for the command whose figure is in the file `peak`.
peak_is_under() {
    echo "peak: $(tail -n 1 peak) KB"
    (($(tail -n 1 peak) < $1 * 1000))
}

# bats test_tags=long
@test "decoding in parts takes the same memory for a file that expands a thousand times or more" {
    line=$(printf 'a%.0s' {1..99})
    # Noise in front makes each file large enough to be decoded in parts.
    awk 'BEGIN { srand(1); for (i = 0; i < 200000; i++) printf "%x%x\n", rand() * 2^30, rand() * 2^30 }' >noise
    for packer in 'igzip -1' 'zstd -1' 'lbzip2 -1' 'compress -f' 'lz4 -BD -B4'; do
        { cat noise && yes "$line" | head -c 200000000; } | $packer -c >packed
        [ "$(/usr/bin/time -f %M -o peak czgrep -j2 -cx "$line" packed)" = 2000000 ]
        peak_is_under 100
    done
}

@test "a slow reader makes czgrep wait, though the output is twenty times the text" {
    yes 'a b c d e f g h i j k l m n o p' | head -c 24000000 | lz4 -q >text.lz4
    /usr/bin/time -f %M -o peak czgrep -j2 -Hnbo --color=always '[a-c]' text.lz4 | { sleep 1 && wc -l >lines; }
    [ "$(cat lines)" = 2250000 ]
    peak_is_under 120
}
