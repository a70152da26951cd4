#!/usr/bin/env bats
# czbench as a user meets it: running and reporting.
# shellcheck disable=SC2154 # czbench.bash sets root and bin

load czbench

@test "list finds the data from any directory" {
    unset CZBENCH_DATA
    run -0 czbench list
    [[ $output == *thesis-ascii*cldr-xml*lz4grep*'[a-z]{4}ing'* ]]
}

@test "an installed czbench finds its data under share/czgrep" {
    unset CZBENCH_DATA
    mkdir -p prefix/bin prefix/share
    cp "$bin/czbench" prefix/bin/
    mv data prefix/share/czgrep
    sed -i 's/czgrep against ripgrep/installed copy/' prefix/share/czgrep/suites/peers.json
    run -0 prefix/bin/czbench list suites
    [[ $output == *'installed copy'* ]]
}

@test "thesis-ascii writes the thesis's tables and figure" {
    run -0 czbench run thesis-ascii --corpus articles:300kB --runs 2 --out out --report \
        --pattern a-star --pattern ing --pattern ascii-digit --pattern digit
    [[ $output == *out/plots/figure-5.1.png* ]]
    for table in 4.1 4.2 5.2 5.3 5.4; do
        for form in md tex csv; do
            [ -s "out/tables/table-$table.$form" ]
        done
    done
    [ -s out/plots/figure-5.1.png ]
    grep -q '^process,articles:300kB,lz4grep-1,ing,0,.*,unsupported,' out/samples.csv
    grep -q '^compile,,plain-hyperscan,ing,1,.*,ok,0,0,' out/samples.csv
    grep -q '^articles:300kB,lz4grep,ing,0,copy,' out/stages.csv
    grep -q 'articles:300kB (generated)' out/tables/table-5.2.md
}

@test "thesis-unicode writes the thesis's tables and figure" {
    run -0 czbench run thesis-unicode --corpus articles:300kB --runs 2 --out out --report \
        --pattern word --pattern word-digit-space --pattern title --pattern chinese-sentence
    [[ $output == *out/plots/figure-5.2.png* ]]
    for table in table-{4.3,5.5,5.6,5.7,5.8} utf8grep-{decompress,lz4grep} class-cost auto{,-aligned} cost-model; do
        [ -s "out/tables/$table.csv" ]
    done
    grep -q '^utf8grep,articles:300kB,\\w,1,1,1,' out/tables/blocks.csv
    grep -q '^aligned: utf8grep,articles:300kB,\\w,1,0,0,' out/tables/blocks.csv
    grep -q '^"aligned: utf8grep, narrow-first",' out/tables/narrow-first.csv
    written=$(grep '^process,[^,]*,czpack-fast,,1,' out/samples.csv | cut -d, -f9)
    recoded=$(grep 'czpack, fast' out/tables/table-4.3.csv | cut -d, -f16)
    ((recoded < written && recoded > written * 9 / 10))
}

@test "a group of cells may have fewer runs, and an unsearched corpus is only compressed" {
    cp text other
    echo '{"name": "a", "conditions": "", "corpora": ["text"], "unsearched_corpora": ["other"], "runs": 3,
        "cells": [{"routes": ["rg-plain"], "regexsets": ["title"]}, {"routes": ["lz4-1"], "runs": 1}]}' >suite.json
    run -0 czbench run suite.json --out out
    [ "$(tail -n +2 out/samples.csv | cut -d, -f2,3,7 | sort | uniq -c | xargs)" = \
        '1 other,lz4-1,0 1 text,lz4-1,0 2 text,rg-plain,0 1 text,rg-plain,1' ]
    sed -i 's/"runs": 1/"runs": 4/' suite.json
    refused "runs must be from 1 to the suite's 3" run suite.json
}

@test "slp writes zearch's tables and figure, over prefixes of the corpus" {
    sed -i 's/"1MB"/"20kB"/g; s/"4MB"/"40kB"/g' data/suites/slp.json
    run -0 czbench run slp --corpus http-log:80kB --runs 2 --pattern http --pattern run-of-5 --out out --report
    [ -s out/plots/figure-2.png ]
    [ "$(tail -n +2 out/tables/figure-2.csv | cut -d, -f2 | xargs printf '%.2f ')" = '0.02 0.04 0.08 ' ]
    grep -q '^czgrep -c,all,[^,]*,[^,]*,1,' out/tables/peers-lzw.csv
    packed=$(czpack --format repair -c cache/http-log-*.txt | wc -c)
    grep -q "^http-log:80kB,\"czpack, Re-Pair\",$packed," out/tables/table-1.csv
    IFS=, read -r _ _ states cube median _ _ _ most _ < <(tail -n 1 out/tables/table-2.csv)
    ((states > 5 && cube == states ** 3 && median >= states && most > median && most <= cube))
}

# bats test_tags=long
@test "lzgrep draws the same strings from the text every time, and judges the paper's claim" {
    awk 'BEGIN { for (line = 0; line < 9000; line++) print line * line }' >gcide
    for out in one two; do
        run -0 czbench run lzgrep --corpus ./gcide --pattern 'm100-r1-[12]' --pattern m10-r10-1 --out $out
        grep ',bm-simple,m100-r1-' $out/samples.csv | cut -d, -f6 | sort -u >$out.strings
    done
    cmp one.strings two.strings
    [ "$(grep -cxE '[0-9]{100}' one.strings)" = 2 ]
    run -1 grep -E '^process,[^,]*,[^,]*,m.*,ok,0,0,' one/samples.csv
    # Direct search takes 0.85 of the time of the rivals.
    awk -F, -v OFS=, 'NR > 1 && $1 == "process" { $(NF - 13) = $3 ~ /^bm-/ ? 850000 : 1000000; $(NF - 12) = 0 } 1' \
        one/samples.csv >two/samples.csv
    rm two/control.csv
    run -0 czbench report two
    grep -q '^gcide,1,100,.*,15.0,8 to 20,yes,' two/tables/claim.csv
    grep -qx 'gcide,10,10,none' two/tables/figure-12.csv
    awk -F, 'NR == 2 { skips = $3 > 0 && $3 < 100 } END { exit !skips }' two/tables/inspected.csv
    refused 'too few lines with 100 bytes' run lzgrep --corpus text --pattern m100-r1-1
}

@test "decode follows every chain of a .Z file" {
    { yes a | head -n 5000 | tr -d '\n' && seq 40000 && yes b | head -n 30000; } >long
    sum=$(od -An -v -tu1 long | awk '{ for (i = 1; i <= NF; i++) sum += $i } END { print sum }')
    for bits in 10 16; do
        compress -b $bits -c long >long.Z
        [ "$(czbench decode --chains long.Z)" = "$(wc -c <long) bytes" ]
        run -0 czbench decode long.Z
        [ "$output" = "$(wc -c <long) bytes that sum to $sum" ]
    done
    refused 'text: not a .Z file' decode text
}

@test "decode reads an LZ4 file, and checks its checksum unless told not to" {
    seq 900000 >long
    lz4 -q long long.lz4
    [ "$(czbench decode long.lz4)" = "$(wc -c <long) bytes" ]
    printf '\0\0\0\0' | dd of=long.lz4 bs=1 seek=$(($(wc -c <long.lz4) - 4)) conv=notrunc status=none
    refused 'content checksum' decode --liblz4 long.lz4
    [ "$(czbench decode --liblz4 --no-verify long.lz4)" = "$(wc -c <long) bytes" ]
}

@test "strings drawn as one regex select what they do as plain strings" {
    for number in $(seq 200); do printf '%s\n' "a.b($number)*[x]|{2}^$number\$\\+?" "axb$number"; done >marks
    for kind in true false; do
        echo '{"drawn": {"seed": 1, "draws": 1, "lengths": [14], "strings": [20], "alternation": '$kind'}}' >$kind.json
    done
    run -0 czbench run peers --corpus marks --regexset true.json --route czgrep-lz4 --runs 2 --out regex
    echo '{"name": "plain", "conditions": "None.", "oracle": "grep", "cells": [{"routes": ["grep"], "regexsets": ["false.json"]}],
        "routes": {"grep": {"format": "plain", "argv": ["grep", "-cF", "-e", "{pattern}", "{file}"]}}}' >plain.json
    run -0 czbench run plain.json --corpus marks --runs 2 --out plain
    count=$(tail -n 1 regex/samples.csv | grep -o ',ok,[1-9][0-9]*,')
    grep -qF "$count" plain/samples.csv
}

@test "lz1 fits Amdahl's law to the runs that had a CPU a thread" {
    run -0 czbench run lz1 --corpus articles:50kB --runs 2 --route 'threads-*' --route 'chunks-1*-j2' --out out
    sed -i -E 's/"cpus": [0-9]+/"cpus": 2/' out/machine.json
    rm out/control.csv
    awk -F, -v OFS=, '$3 ~ /^threads/ { $11 = $3 == "threads-1" ? 1000000 : 550000 } 1' out/samples.csv >timed
    mv timed out/samples.csv
    run -0 czbench report out
    grep -qx 'articles:50kB,2,1.82,1.82,10.0' out/tables/amdahl.csv
    grep -qx 'articles:50kB,8,n/a,4.71,10.0' out/tables/amdahl.csv
    grep -q 'not measured' out/plots/amdahl.svg
    [ "$(tail -n +2 out/tables/ratio.csv | cut -d, -f2 | xargs)" = '1 16 1024' ]
    tail -n +2 out/tables/ratio.csv | cut -d, -f3 | sort -c -nr
}

@test "the counts of a tree's files are summed and checked" {
    sed -i 's/"files": 5000/"files": 150/' data/suites/formats.json
    seq -f 'language %g' 1000 >words
    run -0 czbench run peers --corpus words --route ugrep-tree --pattern tree-word --runs 2 --out out
    [ "$(find cache/*.tree -name '*.gz' | wc -l)" = 150 ]
    [ "$(grep -c ',ok,1000,1000,' out/samples.csv)" = 2 ]
    rm cache/*.tree/001/00100.txt.gz
    run -0 czbench run peers --corpus words --route ugrep-tree --pattern tree-word --out fewer
    grep -q ',differs,99[0-9],1000,' fewer/samples.csv
}

@test "a route may have fewer runs than its group" {
    run -0 czbench run peers --corpus text --route '*-lz4' --pattern title --out out
    [ "$(tail -n +2 out/samples.csv | cut -d, -f3 | sort | uniq -c | xargs)" = '6 czgrep-lz4 3 rg-lz4 3 ugrep-lz4' ]
}

@test "suites and regex sets are read as Windows editors save them" {
    printf 'café 😀\ncafe\n' >text
    printf '{"patterns":\r\n[{"id": "a", "text": "é 😀"}]}\r\n' >patterns
    printf '{"name": "a", "conditions": "é",\r\n"cells": [{"routes": ["rg-plain"], "regexsets": ["patterns.json"]}]}\r\n' >suite
    for encoding in UTF-8 UTF-16LE UTF-16BE; do
        for file in patterns suite; do
            printf '\xEF\xBB\xBF' | cat - $file | iconv -f UTF-8 -t $encoding >$file.json
        done
        run -0 czbench run suite.json --corpus text --runs 2 --out $encoding
        grep -q ',é 😀,0,ok,1,1,' $encoding/samples.csv
    done
    truncate -s -1 patterns.json
    refused 'patterns.json: line 2: the UTF-16 text ends inside a character' run suite.json
    for case in 'CP1252:byte 0xE9 is not UTF-8' 'UTF-16LE:without a byte-order mark' 'UTF-32:is UTF-32'; do
        iconv -f UTF-8 -t "${case%%:*}" suite >suite.json
        refused "${case#*:}" run suite.json
    done
}

@test "peers compares czgrep with the better peer" {
    run -0 czbench run peers --corpus articles:300kB --runs 2 --out out --report --pattern title --pattern 'hiragana*'
    grep -q '^czgrep -c,all,[^,]*,[^,]*,5,' out/tables/peers-lz4.csv
    [ "$(grep -c '^process,[^,]*,ugrep-lz4,.*,ok,' out/samples.csv)" = 10 ]
    [ -s out/plots/peers-plain.png ]
}

@test "cells are interleaved, and only the first run is a warm-up" {
    run -0 czbench run peers --corpus text --route 'rg-*' --pattern title --runs 6 --out out
    [ "$(tail -n +2 out/samples.csv | cut -d, -f5,7,9 | tr '\n' ' ')" = \
        '0,1,2 0,1,2 1,0,2 1,0,2 2,0,2 2,0,2 3,0,2 3,0,2 4,0,2 4,0,2 5,0,2 5,0,2 ' ]
}

@test "a wrong count from czgrep fails the run" {
    mock liar 'echo 3'
    run -1 czbench run peers --corpus text --route czgrep-lz4 --pattern title --czgrep mocks/liar --out out --report
    [[ $output == *'counted 3 lines, and the oracle 2'* ]]
    grep -q 'This run FAILED' out/report.md
}

@test "a peer's troubles are statuses, each tried once" {
    mock differs 'echo 3'
    mock timeout 'exec sleep 30'
    mock crash 'kill -KILL $$'
    mock unsupported 'echo "unsupported: no" >&2; exit 2'
    mock error 'echo what'
    tool_suite grep differs timeout crash unsupported error missing
    run -0 czbench run suite.json --corpus text --pattern title --runs 3 --timeout 1 --out out --report
    [ "$(grep -c '^process,text,grep,.*,ok,2,2,' out/samples.csv)" = 3 ]
    for name in differs timeout crash unsupported error missing; do
        [ "$(grep "^process,text,$name," out/samples.csv | cut -d, -f8)" = "$name" ]
        grep -q "^$name,$name,1," out/tables/statuses.csv
    done
}

@test "a route without a pattern is one cell, which counts the bytes written" {
    echo '{"name": "decode", "conditions": "None.", "cells": [{"routes": ["lz4"], "regexsets": ["thesis-ascii"]}],
        "routes": {"lz4": {"format": "lz4", "argv": ["lz4", "-dc", "{file}"]}},
        "tables": [{"kind": "cells", "name": "times", "title": "Times"}]}' >suite.json
    run -0 czbench run suite.json --corpus text --runs 2 --out out --report
    [ "$(tail -n +2 out/samples.csv | cut -d, -f8,9 | tr '\n' ' ')" = 'ok,41 ok,41 ' ]
    [ "$(wc -l <out/tables/times.csv)" = 2 ]
}

@test "the cache follows a corpus's content" {
    run -0 czbench run peers --corpus text --route rg-lz4 --pattern title --runs 2 --out first
    [[ $output == *Compressing* ]]
    run -0 czbench run peers --corpus text --route rg-lz4 --pattern title --runs 2 --out second
    [[ $output != *Compressing* ]]
    echo title >>text
    run -0 czbench run peers --corpus text --route rg-lz4 --pattern title --runs 2 --out third
    grep -q ',ok,3,3,' third/samples.csv
}

@test "a size takes whole lines from the start" {
    run -0 one_cell --corpus text:25
    grep -q '"bytes": 21' out/machine.json
}

@test "generators give the same bytes on every machine" {
    run -0 one_cell --corpus http-log:100kB --corpus articles:100kB
    grep -q '"sha256": "0af99a07ed05ad64' out/machine.json
    grep -q '"sha256": "92709fa6ea571600' out/machine.json
}

@test "a download is unpacked and checked, and a bad one leaves nothing" {
    gzip -k text
    printf '{"good": {"source": {"url": "%s", "unpack": "gzip"}, "sha256": "%s"},
        "bad": {"source": {"url": "%s"}, "sha256": "00"}, "gone": {"source": {"url": "%s.gone"}}}' \
        "file://$PWD/text.gz" "$(sha256sum <text | cut -c-64)" "file://$PWD/text" "file://$PWD/text" \
        >data/corpora/manifest.json
    refused 'the manifest says 00' run peers --corpus bad
    refused 'gone: ' run peers --corpus gone
    [ -z "$(ls cache)" ]
    run -0 one_cell --corpus good
    cmp text cache/good-*.txt
}

@test "a package's files are joined in byte order, and a changed package is flagged" {
    command -v dpkg-deb || skip 'needs dpkg-deb'
    mkdir -p package/DEBIAN package/usr
    printf 'Package: words\nVersion: 1\nArchitecture: all\nMaintainer: test\nDescription: test\n' >package/DEBIAN/control
    chmod -R g-s,go-w,a+rX package
    echo second >package/usr/a.txt
    echo first >package/usr/B.txt
    echo neither >package/usr/c.bin
    dpkg-deb -b package words.deb
    mock apt-get "cp '$PWD/words.deb' ."
    echo '{"words": {"source": {"package": "words", "files": ".*txt"}, "sha256": "00"}}' >data/corpora/manifest.json
    run -0 one_cell --corpus words --report
    [ "$(cat cache/words-*.txt)" = $'first\nsecond' ]
    grep -q 'not the text that the manifest describes' out/report.md
}

@test "a wheel's files are unpacked by their suffixes, less the unwanted lines, and must have their checksum" {
    mkdir -p wheel/data
    printf '>header\nfirst\n' | gzip >wheel/data/a.gz
    echo second | bzip2 >wheel/data/b.bz2
    mock python3 "case \$2 in pip) touch words.whl ;; zipfile) cp -r '$PWD/wheel' files ;; esac"
    source='"source": {"wheel": "words==1", "files": "data/.*", "unpack": "by-suffix", "without": "^>"}'
    echo "{\"words\": {$source, \"sha256\": \"00\"}}" >data/corpora/manifest.json
    refused 'SHA-256' run peers --corpus words
    echo "{\"words\": {$source}}" >data/corpora/manifest.json
    run -0 one_cell --corpus words
    [ "$(cat cache/words-*.txt)" = $'first\nsecond' ]
}

@test "a joined corpus has its parts in order, with lines planted, and no character at the edge of 4 MiB" {
    printf 'a\nb\nc' >short
    { head -c $((4 * 1024 * 1024 - 8)) /dev/zero | tr '\0' x && printf '\n你\n'; } >long
    printf 'one\ntwo\n' >data/corpora/matches
    cat >data/corpora/manifest.json <<JSON
{"short": {"source": {"url": "file://$PWD/short"}}, "long": {"source": {"url": "file://$PWD/long"}},
 "planted": {"source": {"join": ["short", "short"], "plant": "matches", "every": 2}},
 "edge": {"source": {"join": ["short", "long"]}}, "loop": {"source": {"join": ["loop"]}}}
JSON
    run -0 one_cell --corpus planted --corpus edge
    [ "$(paste -sd ' ' cache/planted-*.txt)" = 'a b one c a two b c one' ]
    [ "$(tail -c +$((4 * 1024 * 1024 + 1)) cache/edge-*.txt)" = 你 ]
    refused 'is a join itself' run peers --corpus loop
}

@test "without a network a suite falls back on generated corpora, and says so" {
    sed -i -E 's/"size": [0-9]+/"size": 50000/' data/corpora/manifest.json
    refused 'no network in a test' run peers --corpus cldr-xml
    run -0 one_cell --report
    [[ $output == *'uses GENERATED corpora'* ]]
    grep -q 'uses GENERATED corpora' out/report.md
    grep -q '^process,http-log,' out/samples.csv
}

@test "existing results are never overwritten" {
    mkdir out
    run -0 one_cell --corpus text
    cp out/samples.csv before
    run -2 one_cell --corpus text
    [[ $output == *'out: exists and is not empty'* ]]
    cmp before out/samples.csv
}

@test "bad input gets a message and exit status 2" {
    : >empty
    echo '{"patterns": [{"id": "open", "text": "("}]}' >syntax.json
    echo '{"patterns": [{"id": "a", "txet": "a"}]}' >typo.json
    echo '{"name": "a", "conditions": "", "cells": [{"routes": ["rg-plain"], "regexsets": ["thesis-ascii"]}],
        "tables": [{"kind": "cells", "name": "../a", "title": ""}]}' >suite.json
    refused "no command is named 'walk'" walk
    refused 'run takes one suite' run
    refused "no suite or file is named 'nope'" run nope
    refused "no option '--fast'" run peers --fast
    refused '--runs needs a value' run peers --runs
    refused '--runs takes a number from 2' run peers --runs 1
    refused "has no route 'nope'" run peers --route nope
    refused "pattern 'pattern-1'" run peers --pattern '(nope'
    refused "no corpus or file is named 'nope'" run peers --corpus nope
    refused 'is empty' run peers --corpus empty
    refused 'a regular file or a directory' run peers --corpus /dev/null
    refused 'two corpora' run peers --corpus text --corpus ./text
    refused "pattern 'open'" run peers --regexset syntax.json
    refused 'typo.json: pattern 1' run peers --regexset typo.json
    refused "table '../a'" run suite.json --corpus text
    refused 'No such file' run peers --czgrep nope
    refused 'nope/machine.json' report nope
    [ ! -e results ]
}

@test "the fixture reports the figures that arithmetic gives" {
    cp -r "$root/tests/fixtures/results" out
    run -0 czbench report out
    # 1, 3, 1 and 3 ms/MB without the warm-ups; a group that lacks a cell is marked.
    grep -q '^2,2.000,1.155,1.50,0.25,12.000,4.619,4.000†,0.000,' out/tables/groups.csv
    # The best peer with the right count is 2, 8 and 4 times slower.
    grep -q '^ours,all,4.00,2.00 to 8.00,3,' out/tables/ratios.csv
    grep -q '^ours,all,5.66,4.00 to 8.00,2,2.83,2.00 to 4.00,2,' out/tables/speedups.csv
    grep -q '^small,word,2,1.500,1.061,' out/tables/cpu.csv
    grep -qx 'copy,2.00e+05,1.00e+06,5.000,50.0,10.000' out/tables/stages.csv
    grep -qx '2,7.000,70.0,0.500,25.0,5.0,2.000' out/tables/stage-groups.csv
}

@test "best routes, models, blocks and sizes are those that arithmetic gives" {
    cp -r "$root/tests/fixtures/models" out
    run -0 czbench report out
    # The best rival takes 0.95, 0.5, 2 and 1 times as long.
    grep -q '^all,0.99,0.50 to 2.00,4,3,75.0,' out/tables/close.csv
    grep -q '^all,2.00,2.00 to 2.00,1,' out/tables/chosen.csv
    grep -q '^all,1.83,1.67 to 2.00,2,' out/tables/cost.csv
    # The times are 4 * (compressed / text) + work / 10.
    grep -qx 'ours,[^,]*,4,0.1,1.000,0.0,4' out/tables/model.csv
    grep -q '^ours,two,heavy,8,3,2,5.000,,5.000,,' out/tables/blocks.csv
    grep -q '^one:1MB,1000000,stock,500000,2.000,3.000,,pack,250000,4.000,4.000,,0.5000,0.75,200000,5.000,' \
        out/tables/sizes.csv
    grep -q '^extra,1000000,n/a,n/a,n/a,n/a,,pack,400000,2.500,5.000,,n/a,n/a,n/a,n/a,' out/tables/sizes.csv
    [ "$(tail -n +2 out/tables/groups.csv | cut -d, -f1-6 | xargs)" = '2,3,2.500,0.707,n/a, 2,7,4.500,0.707,9.00,0.50 3,7,n/a,,8.00,0.25' ]
    grep -q 'Corpora: one:1MB, two\.' out/tables/groups.md
}

@test "a program finds unique headers, bare numbers and units in the tables" {
    cp -r "$root/tests/fixtures/results" out
    czbench report out
    [ "$(head -n 1 out/tables/patterns.csv | cut -d, -f5,7)" = 'as published,as published (Character streams)' ]
    head -n 1 out/tables/ratios.csv | grep -q ',range,cells,range low,range high$'
    grep -qx 'ours,all,4.00,2.00 to 8.00,3,2.00,8.00' out/tables/ratios.csv
    grep -q ',4.000†,0.000,2.000,ok,1.50,ok,12.000,ok,4.000,partial,ms per uncompressed MB$' out/tables/groups.csv
    grep -q ',timeout,,4.000,0.000,4.00,1.000,ok,,timeout,4.000,ok,ms per uncompressed MB$' out/tables/ratios-cells.csv
    for table in out/tables/*.csv; do
        [ -z "$(head -n 1 "$table" | tr , '\n' | sort | uniq -d)" ]
    done
    czbench run peers --corpus text --route rg-plain --pattern title --runs 2 --out run
    [ "$(awk -F, '{ print $23 }' run/samples.csv | xargs)" = 'text_bytes 41 41' ]
}

@test "a report is the same bytes every time and everywhere" {
    cp -r "$root/tests/fixtures/results" one
    cp -r one "./-the 'other' one"
    czbench report one
    # A PDF's date has whole seconds.
    sleep 1
    czbench report "-the 'other' one"
    diff -r one "./-the 'other' one"
}

# shellcheck disable=SC2016 # the point is that nothing expands
@test "patterns and names stay text in the plots" {
    cp -r "$root/tests/fixtures/results" out
    czbench report out
    grep -qF '=`echo ran` '\''q'\'' "d", $(x) 5%d a_b^c|@e 你好' out/plots/ratios.svg
    grep -qF "'big' "'`echo ran` 100%_.txt' out/plots/ratios.svg
    grep -qF 'fast `echo ran` 1%s_x' out/plots/groups.svg
}

@test "an interrupted run reports with a warning, and a damaged one is refused" {
    cp -r "$root/tests/fixtures/results" out
    sed -i '/"finished"/d' out/machine.json
    printf 'process,small,ou' >>out/samples.csv
    run -0 czbench report out
    grep -q 'did not finish' out/report.md
    sed -i '3s/,ok,/,fine,/' out/samples.csv
    refused "row 3: 'fine' is not a valid status" report out
    sed -i 's/"format_version": 1/"format_version": 2/' out/machine.json
    refused 'format_version is 2' report out
}

@test "index draws rare strings, and reports the share of blocks that czgrep reads" {
    run -0 czbench run index --corpus http-log:4MB --runs 2 --pattern 'm20-r1-1' --pattern a-star --out out --report
    found=$(grep -m1 '^process,.*,m20-r1-1,' out/samples.csv | cut -d, -f9)
    ((found >= 1 && found <= 10))
    czpack --format utf8-lz4 --index -c cache/http-log-*.txt >indexed.lz4
    blocks=$(czgrep --explain -c '' indexed.lz4 2>&1 | sed -n 's/.*skipped 0 of \([0-9]*\) .*/\1/p')
    grep -q "^http-log:4MB,a\*,$blocks,100.0," out/tables/blocks-read.csv
    grep -qE "^http-log:4MB,.*seed 19\"?,$blocks,[1-4]?[0-9]\.[0-9]," out/tables/blocks-read.csv
    yes 'the same line, again and again and again' | head -n 100 >text
    refused 'too few strings of 12 bytes that occur at most 10 times' run index --corpus text --out other
}
