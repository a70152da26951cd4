#!/usr/bin/env bats
# Texts and pattern files as other systems save them.

load common

clean_text() { printf 'café one\nplain\n日本 café\n'; }
with_mark() { printf '\xEF\xBB\xBF' && cat; }
crlf() { sed 's/$/\r/'; }

@test "a mark, CRLF, UTF-16 and UTF-32 give the clean text's result, in every format" {
    clean_text | with_mark | crlf >utf8
    for encoding in UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
        iconv -f UTF-8 -t "$encoding" -o "$encoding" utf8
    done
    for file in utf8 UTF-*; do
        gzip -k "$file"
        lz4 -q "$file" "$file.lz4"
        compress -cf "$file" >"$file.Z"
        for stored in "$file"{,.gz,.lz4,.Z}; do
            [ "$(czgrep -no -e '^café' -e 'café$' "$stored")" = $'1:café\n3:café' ]
            [ "$(czgrep -cx plain < <(cat "$stored"))" = 1 ]
        done
    done
    czpack --format repair UTF-16LE
    [ "$(czgrep -c café UTF-16LE.rp UTF-16BE.Z)" = $'UTF-16LE.rp:2\nUTF-16BE.Z:2' ]
    refuses 'unsupported: the text is UTF-16' czgrep --engine lz4grep café UTF-16LE.lz4
    refuses 'unsupported: the text is UTF-16' czgrep --engine lzgrep café UTF-16LE.Z
}

@test "characters that chunks cut are converted whole" {
    seq -f '😀é%g' 200000 >text
    with_mark <text | iconv -f UTF-8 -t UTF-16LE | lz4 -B4 >wide.lz4
    czgrep '' wide.lz4 | cmp - text
}

@test "--encoding names any other, and says when it does not fit" {
    printf 'caf\xE9\n' | gzip >latin.gz
    [ "$(czgrep --encoding=CP1252 café latin.gz)" = café ]
    clean_text | iconv -f UTF-8 -t EUC-JP >japanese
    [ "$(czgrep --encoding EUC-JP 日本 japanese)" = '日本 café' ]
    czgrep --encoding=ASCII caf latin.gz 2>&1 | grep -q 'warning: 1 characters are not valid ASCII'
    refuses "unknown encoding 'klingon'" czgrep --encoding klingon a latin.gz
}

@test "when nothing is found, a likely encoding is named" {
    { seq 200000 && printf 'caf\xE9 au lait\n'; } >latin
    compress -c latin >latin.Z
    for file in latin latin.Z; do
        run -1 czgrep -c café "$file"
        [[ $output = *"$file: nothing found, perhaps because the text is not UTF-8"* ]]
    done
    clean_text | iconv -f UTF-8 -t UTF-16BE >unmarked
    run -1 czgrep plain unmarked
    [[ $output = *'looks like UTF-16'* ]]
    clean_text >clean
    for words in 'absent latin' 'thé clean' '-q café latin'; do
        read -ra arguments <<<"$words"
        run -1 czgrep "${arguments[@]}"
        [ -z "$output" ]
    done
}

@test "pattern files give the clean file's result, or name the cause" {
    clean_text >text
    printf '^café\nplain$\n' >clean
    with_mark <clean | crlf >windows
    iconv -f UTF-8 -t UTF-16LE windows >wide
    for file in clean windows wide; do
        [ "$(czgrep -f "$file" text)" = $'café one\nplain' ]
    done
    iconv -f UTF-8 -t CP1252 clean >legacy
    refuses 'legacy: line 1 is not UTF-8' czgrep -f legacy text
    iconv -f UTF-8 -t UTF-16LE clean >unmarked
    refuses 'look like UTF-16' czgrep -f unmarked text
    [ "$(head -n 2 text | iconv -f UTF-8 -t CP1252 | czgrep -c --encoding CP1252 -f legacy)" = 2 ]
    run -1 czgrep -f /dev/null text
}
