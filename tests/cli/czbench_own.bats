#!/usr/bin/env bats
# A user's own files, patterns and rivals; the answer; and who is blamed for what.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the point is that nothing expands

load czbench

# brief OPTION... runs czgrep alone into a new out/.
brief() {
    rm -rf out
    czbench run own --route czgrep-lz4 --runs 2 --out out "$@"
}

# counts [ROUTE] prints the count of each cell that was ok.
counts() {
    sed -nE "s/^process,[^,]*,${1:-czgrep-lz4},[^,]*,1,.*,0,ok,([0-9]+),.*/\1/p" out/samples.csv | tac | xargs
}

@test "one command measures a gzipped CRLF log, a Notepad list and a pipeline, and ends with the answer and a page" {
    printf 'ERROR one\r\nworker terminating\r\nterminating soon\r\nERROR café terminating\r\n' | gzip >app.log.gz
    printf '\xEF\xBB\xBFERROR\r\n\r\nterminating$\r\ncafé' >patterns.txt
    run -0 czbench run --corpus app.log.gz --regexset patterns.txt --runs 4 --out out \
        --tool 'pipe=sleep 0.2; lz4 -dc {lz4} | grep -cE -e {pattern}'
    [ "$(counts), $(counts czgrep-given), $(counts rg-given)" = '2 2 1, 2 2 1, 2 2 1' ]
    [[ ${lines[-3]} =~ ^'  czgrep-lz4 against pipe: faster, '[0-9.]+' times the speed ('[0-9.]+' to '[0-9.]+'); ahead in 2 of 2 cells; 1 left out' ]]
    [ "${lines[-1]}" = 'Page: out/report.html' ]
    [ "$(grep -c 'route pipe, pattern .terminating\$.*CRLF' <<<"$output")" = 1 ]
    [[ $output != *FAILED* ]]
    grep -qF "<li>${lines[-3]#  }</li>" out/report.html
    head -n 8 out/report.md | grep -qF -e "- ${lines[-3]#  }"
}

@test "a list of patterns is read as editors save it" {
    printf 'café\n{"a": 1}\n title\ntitle\n' >text
    for encoding in UTF-8 UTF-16LE UTF-16BE; do
        for end in '\n' '\r\n' '\r'; do
            printf '%b' "\\xEF\\xBB\\xBF{\"a\"$end$end \\t${end}é$end title${end}é" | iconv -f UTF-8 -t $encoding >list
            brief --corpus text --regexset list
            [ "$(counts)" = '1 1 1' ]
        done
    done
    printf 'a\ncaf\xE9\n' >list
    refused 'list: line 2: byte 0xE9 is not UTF-8' run own --corpus text --regexset list
    printf 'a\n\n(b\n' >list
    refused "list: pattern 'line-3'" run own --corpus text --regexset list
    printf '\r\n' >list
    refused 'list: holds no pattern' run own --corpus text --regexset list
}

@test "a stray space, a code page and CR line ends each bring a note" {
    printf 'title \ncafé\n' >list
    printf 'caf\xE9\n' >legacy
    printf 'a\rb\r' >mac
    run -0 brief --corpus legacy --corpus mac --regexset list
    [[ $output == *"line-1, 'title ', begins or ends with a space"*'line-2 selects no line of legacy'*'mac is one line'* ]]
}

@test "--pattern brings a new pattern, alone or beside lists" {
    brief --corpus text --pattern 'f.*e$'
    [ "$(counts)" = 1 ]
    echo title >one
    echo 'i' >two
    brief --corpus text --regexset one --regexset two --pattern '[0-9]{4}'
    [ "$(counts)" = '2 3 1' ]
}

@test "a corpus may be compressed, twice over, UTF-16, an archive or a directory" {
    mkdir -p logs/old
    gzip -c text | xz >logs/a.gz.xz
    printf '\xEF\xBB\xBFtitle\r\n' | iconv -f UTF-8 -t UTF-16LE >logs/b
    printf 'no end' | zstd -q >logs/c.zst
    printf '\xEF\xBB\xBFtitle page\n' | compress -f >logs/old/d.Z || true
    ln -s .. logs/old/loop
    brief --corpus logs/a.gz.xz --corpus logs/b --corpus logs/ --corpus logs/a.gz.xz:0.025k --pattern title --pattern '^title'
    [ "$(counts)" = '2 0 1 1 4 2 1 0' ]
    grep -q '^process,logs,' out/samples.csv
    tar czf both.tgz text
    brief --corpus both.tgz --pattern title --route czgrep-given
    [ "$(counts) $(counts czgrep-given)" = '2 2' ]
    gzip -c text | head -c 30 >logs/cut.gz
    refused 'logs/cut.gz: offset' run own --corpus logs
    refused "a size after ':'" run own --corpus text:1X
}

@test "two corpora with one base name are told apart" {
    mkdir -p {x,y}/logs
    cp text x/logs/app
    echo title >y/logs/app
    brief --corpus x/logs/app --corpus y/logs/app --corpus text:1M --pattern title
    [ "$(tail -n +2 out/samples.csv | cut -d, -f2,9 | sort -u | xargs)" = 'text:1M,2 x/logs/app,2 y/logs/app,1' ]
}

@test "a pattern and a file name reach a shell as text, however the placeholder is quoted" {
    hostile='x"; touch ran; '\''; touch ran; `touch ran` $(touch ran) {file} *|title'
    name='a "b'\'' $(touch ran)'
    cp text "$name"
    cat >suite.json <<'JSON'
{"name": "a", "conditions": "", "routes": {
  "double": {"format": "plain", "argv": ["sh", "-c", "grep -cE -e \"{pattern}\" \"{file}\""]},
  "single": {"format": "plain", "argv": ["env", "A=1", "bash", "-o", "pipefail", "-ec", "cat '{file}' | grep $1 -e '{pattern}'", "sh", "-cE"]},
  "nested": {"format": "plain", "argv": ["/bin/sh", "-c", "# it's\necho \"$(grep -cE -e {pattern} <{file})\""]}},
 "cells": [{"routes": ["double", "single", "nested"]}]}
JSON
    run -0 czbench run suite.json --corpus "$name" --pattern "$hostile" --tool 'bare=grep -cE -e {pattern} {given}' --runs 2 --out out
    [[ $output == *'Cells: 5 ok.'* ]]
    [ ! -e ran ]
}

@test "--tool says what it expects, and czgrep meets it on its own format" {
    refused 'takes NAME=COMMAND' run own --tool 'grep -c {pattern} {plain}'
    refused 'exactly one of {given}, {plain}, {lz4}' run own --tool 'a=zgrep -c {pattern} {gz}'
    refused 'another route has that name' run own --tool 'auto=grep -c {pattern} {plain}'
    run -0 czbench run own --corpus text --pattern title --runs 2 --out out --tool 'z=zstd -dc {zstd} | grep -c {pattern}'
    [[ $output == *'czgrep-zstd against z: inconclusive'*'one run gives no interval'* ]]
}

@test "any two routes give a ratio" {
    while read -r suite first second; do
        rm -rf out
        run -0 czbench run "$suite" --corpus text --route "$first" --route "$second" --pattern title --runs 3 --out out
        [ "$(grep -cE "^  ($first against $second|$second against $first): .* times the speed \([0-9.]+ to " <<<"$output")" = 1 ]
    done <<'CASES'
thesis-ascii plain-bitstream pipe-bitstream
thesis-ascii lz4grep rg-lz4
peers czgrep-gzip czgrep-xz
peers czgrep-lz4 limit-liblz4
CASES
}

@test "the answer has the figures that arithmetic gives" {
    cp -r "$root/tests/fixtures/results" out
    run -0 czbench report out
    # The two rounds have ratios of 8 and 16, and a third of those: sqrt(128 / 3) times exp(±12.706 * ln 3 / 2).
    [[ $output == *'ours against slow: inconclusive, 6.53 times the speed (0.006 to 7018.'*'ahead in 2 of 2 cells; 1 left out (slow: timeout)'* ]]
    grep -q '^ours,slow,inconclusive,6.53,0.006,7018\...,2,2,1,' out/tables/answer.csv
}

@test "the oracle reads patterns as czgrep does" {
    printf 'a/b end\r\nété {x} a)\r\n\r\nenden enden\r\nthe end\r' >text
    printf '%s\n' 'end$' '^$' 'end.$' '[$]|d\Z' 'a\/b' '\<end\>' '^[[:alpha:]]{3} ' '{x}' 'a)' '^e{,1}n' '(enden) \1' \
        'en(?=de)' '[[{]x' '[[:punct:]]\h' >list
    brief --corpus text --regexset list
    [ "$(counts)" = '1 1 2 1 1 2 2 1 1 1 1 1 1 1' ]
}

@test "a pattern that the oracle cannot count is left out, with the reason" {
    echo '{"patterns": [{"id": "good", "text": "title"}, {"id": "odd", "text": "a", "dialects": {"rg": "(a"}}]}' >set.json
    sed -i 's/"--engine=auto", "--text"/"--text"/' data/suites/routes.json
    run -2 brief --corpus text --regexset set.json
    [ "$(grep -c 'Pattern odd, a, is left out.*unclosed group.*dialects' <<<"$output")" = 1 ]
    [ "$(counts)" = 2 ]
}

@test "a rival that is missing is not named as beaten, and is reported once" {
    sed -i 's/\["ugrep", "-zc"/["no-ugrep", "-zc"/' data/suites/routes.json
    run -2 czbench run peers --corpus text --route '*-lz4' --pattern title --pattern first --runs 2 --out out --report
    [[ $output == *'czgrep-lz4 against ugrep-lz4: not measured (ugrep-lz4: missing)'* ]]
    [ "$(grep -c 'No such file.*Install' <<<"$output")" = 1 ]
    [ "$(head -n 1 out/tables/peers-lz4.md)" = '## LZ4 files, counting: czgrep against rg -zc' ]
    run -1 grep -E '^#.*against.*ugrep' out/report.md
    # The pipeline's 0 is also the right count.
    run -2 brief --corpus text --pattern absent --tool 'a=no-lz4 -dc {lz4} | grep -c {pattern}' --tool 'b=gzip -dc {lz4} | grep -c {pattern}'
    [[ $output == *'(missing): route a'*'no-lz4: not found'*'(error): route b'*'not in gzip format'* ]]
}

@test "errors in JSON say what was expected" {
    while IFS='|' read -r json message; do
        printf '%s\n' "$json" >set.json
        refused "$message" run own --corpus text --regexset set.json
    done <<'CASES'
{"patterns": [{"id": "a", "txet": "a"}]}|unknown key "txet"; expected one of: id, text,
{"patterns": [{"id": "a"}]}|pattern 1: expected the key "text"
{"patterns": [{"id": 1, "text": "a"}]}|"id": expected a string in double quotes, not a number
{"patterns": ["a"]}|expected an object in braces, not a string
{"patterns": [{"id": "a", "text": "\d"}]}|write a pattern's \d as \\d
{"patterns": [{"id": "a", "text": "a"},]}|no comma may follow
CASES
}

@test "a quick run of two suites keeps the main routes, and has one answer and one page" {
    run -0 czbench run thesis-ascii thesis-unicode --quick --corpus articles:50kB --pattern title --pattern word --runs 2 --out out
    [[ $output == *'lz4grep-thesis against decompress-thesis'*'lz4grep against decompress-hyperscan'*'aligned-utf8grep against'* ]]
    run -1 grep -q 'lz4grep-8' out/thesis-ascii/samples.csv
    czbench report out
    grep -q 'Table 5.2.*Table 5.6' <(tr -d '\n' <out/report.html)
    [ "$(grep -c '<svg' out/report.html)" = "$(find out -name '*.svg' | wc -l)" ]
    run -1 grep -E '(src|href)="[^#]' out/report.html
}

@test "a pattern's flags and list reach the routes and the oracle" {
    seq -f 'word%g and 10.0.0.7 title title' 300 >text
    cat >set.json <<'JSON'
{"patterns": [{"id": "spans", "flags": ["-o"], "text": "title"}, {"id": "count", "flags": ["-c", "-v"], "text": "word1"},
  {"id": "words", "flags": ["-F", "-o", "-w"], "text": "all words", "list": {"of": "words", "count": 2000}},
  {"id": "altered", "flags": ["-c", "-F"], "text": "few", "oracle": "oracle-strings",
   "list": {"of": "addresses", "count": 5, "altered": true}}]}
JSON
    czbench run everyday --corpus text --regexset set.json --route czgrep-command --runs 2 --out out --report
    read -r spans count words altered <<<"$(counts czgrep-command)"
    [ "$spans $count $altered" = '600 189 0' ]
    ((words > 600 && words <= 900))
    [ "$(cat cache/*-2000-*.list | sort -u | wc -l)" = 2000 ]
    grep -qF -e '-c -v word1' out/tables/busy.csv
    sed -i 's/"addresses"/"names"/' set.json
    refused 'a list is of words, addresses or regexes' run everyday --corpus text --regexset set.json
}
