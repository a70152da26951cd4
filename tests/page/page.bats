#!/usr/bin/env bats
# report.html, as a browser shows it.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root; the point is that nothing expands

load ../cli/czbench

# inspect PAGE HEADING writes the file seen, after sorting the first long table by that column. The page is
# copied away from its plots, and the browser can resolve no name.
inspect() {
    { cat "$1" && echo "<script>window.sortedHeading = '$2';" && cat "$root/tests/page/inspect.js" && echo '</script>'; } >alone.html
    timeout 120 chromium --headless --no-sandbox --disable-gpu --user-data-dir="$PWD/browser" --disable-background-networking \
        --host-resolver-rules='MAP * ~NOTFOUND' --window-size=1280,800 --dump-dom "file://$PWD/alone.html" 2>browser.log |
        sed -n 's/.*<body>SEEN \([^<]*\).*/\1/p' | base64 -d >seen
    grep -qx 'scripts: 2' seen
    grep -qx 'injected: 0' seen
    grep -qx 'requests: 0' seen
    grep -qx 'plot of some width' seen
}

@test "the page needs nothing else, sorts by number, and shows patterns and names as text" {
    markup='</title></text></svg></td><img id=injected src=x><script>x()</script>'
    name='<b id="injected">&amp;'"'"
    cp text "$name"
    printf '%s\n' "$markup" 'a&lt;b' '[a-z]{4}ing|[0-9]+,[A-F]' t >list
    sed -i 's/"kind": "cells", "name": "times",/"kind": "ratios", "name": "r", "title": "R", "plot": "r", "routes": ["czgrep-lz4"], "baselines": ["rg-lz4"]}, {&/' data/suites/own.json
    czbench run --corpus "$name" --regexset list --runs 3 --out out
    inspect out/report.html Ratio
    grep -qxF "cell: $markup" seen
    grep -qxF "cell: $name" seen
    grep -qxF 'label: a&lt;b' seen
    grep -qxF "label: $name" seen
    grep -qF "label: ${markup:0:40}" seen
    grep -q '^answer: czgrep-lz4 against rg-lz4: ' seen
}

@test "a comparison has a page too, whose tables sort by number with the unmeasured last" {
    cp -r "$root/tests/fixtures/results" avx2
    cp -r avx2 avx512
    perl -i -pe 's/(,ok,\d+,\d+,)(\d+)/$1.$2*4/e' avx2/samples.csv
    czbench compare avx2 avx512 --out out
    inspect out/report.html Cells
    grep -q '^answer: avx512 against avx2: faster, 4.00 times' seen
    grep -qx 'ascending: 2 / 2 / 3 / 7' seen
    grep -qx 'descending: 7 / 3 / 2 / 2' seen

    czbench report avx2
    sed -i '/<td>small</s/>2.83</>n\/a</; /<tr><td>ours/s/>8.00</>10.00</' avx2/report.html
    inspect avx2/report.html 'against the best of slow and fast `echo ran` 1%s_x'
    grep -qx 'ascending: 4.00 / 10.00 / n/a' seen
    grep -qx 'descending: 10.00 / 4.00 / n/a' seen
}
