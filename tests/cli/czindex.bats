#!/usr/bin/env bats
# czindex, and the searches that find its index.
load common

# 2.4 MB, with the line `id-NAME-N` after each 10,000 others.
log_text() {
    seq 60000 | awk -v name="$1" '{ print "request", $1 % 13, "took", $1 * $1 % 97, "ms on the usual host" }
        $1 % 10000 == 5000 { print "id-" name "-" $1 }'
}

make_logs() {
    mkdir logs
    log_text one | gzip >logs/app.log.1.gz
    log_text two | gzip >logs/app.log.2.gz
    czindex logs
}

# Usage: verdict ARGUMENT...   what --explain says of the index
verdict() {
    czgrep --explain "$@" 2>&1 >/dev/null | sed -n 's/^  index: //p'
}

skips() {
    verdict "$@" | tee /dev/stderr | grep -q '^skipped [1-9]'
}

# Usage: unchanged ARGUMENT...   the output, the messages and the status are as without the index
unchanged() {
    cmp <(czgrep "$@" 2>&1 || echo "status $?") <(czgrep --no-index "$@" 2>&1 || echo "status $?")
}

states() {
    czindex --status "$@" | awk '$1 != "Files:" { print $1 }' | paste -sd ' '
}

# Usage: overwrite FILE OFFSET TEXT   keeps its time
overwrite() {
    touch -r "$1" stamp
    printf %s "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
    touch -r stamp "$1"
}

@test "each format is entered in the middle, and gives grep's lines" {
    log_text a >text
    gzip -k text
    bgzip <text >text.bgz
    zstd -q text
    bzip2 -1k text
    xz -0k --block-size=300000 text
    lz4 -q text text.lz4
    sha256sum text* >sums
    czindex --span=64K text*
    sha256sum --quiet -c sums
    for file in text*; do
        czindex --status "$file" | grep '^current   parts'
        skips id-a-35000 "$file"
        czgrep -nb -C2 id-a-35000 "$file" | cmp - <(grep -nb -C2 id-a-35000 text)
        [ "$(czgrep -cv id-a-35000 "$file")" = 60005 ]
    done
    czgrep -j2 -n '[a-z]' text.gz | cmp - <(grep -n '' text)
    [[ $(verdict -j5 -c request text.zst) == 'skipped 0 of'* ]]
}

@test "any other file is skipped whole, and an archive with or without --members" {
    log_text a >text
    printf 'id-wide-1234\n' | iconv -t UTF-16 >wide
    compress -c text >other.Z
    xz -0c text >other.xz
    gzip <other.Z >other.Z.gz
    iconv -t UTF-16 text >other.utf16
    tar -czf other.tgz text wide
    bsdtar -a -cf other.zip text wide
    tar -cf nested.tar other.xz
    czindex .
    for file in other.*; do
        skips id-b-35000 "$file"
        skips --members id-b-35000 "$file"
    done
    skips --members id-b-35000 nested.tar
    for flags in -n -c -L '--members -n' '--members -c' '--members -L' '--members --include=wide' -U --encoding=none; do
        for pattern in id-b-35000 id-a-35000 id-wide-1234; do
            # shellcheck disable=SC2086 # several words
            unchanged $flags $pattern other.* nested.tar
        done
    done
    [ "$(czgrep --members id-wide-1234 other.tgz)" = 'other.tgz{wide}:id-wide-1234' ]
}

@test "a file that a search has something to say about is always read" {
    printf 'old\rlines\rof text\r' >mac
    log_text a | iconv -t UTF-16LE >unmarked
    { log_text a && printf 'caf\351\n' && log_text b; } | gzip >latin.gz
    czindex .
    unchanged '^absent text' mac
    unchanged 'absent text' unmarked
    czgrep 'café absent' latin.gz 2>&1 | grep 'not UTF-8'
}

@test "renaming costs nothing, and a second run does only what is new" {
    make_logs
    mv logs/app.log.2.gz logs/app.log.3.gz
    mv logs/app.log.1.gz logs/app.log.2.gz
    log_text new | gzip >logs/app.log.1.gz
    skips id-one-5000 logs/app.log.2.gz
    [ "$(czgrep -r id-new-5000 logs)" = logs/app.log.1.gz:id-new-5000 ]
    czindex -v logs | grep 'Files: 1 indexed, 2 current'
    ls -i logs/.czindex >before
    czindex logs
    [ "$(ls -i logs/.czindex)" = "$(cat before)" ]
    cp -r logs copy
    skips id-one-5000 copy/app.log.2.gz
    czindex -v copy | grep 'Files: 0 indexed, 3 current'
}

@test "a changed, grown or replaced file is read" {
    log_text a >text
    for name in changed grown replaced; do cp text $name; done
    czindex .
    overwrite changed 1200000 fresh-words
    echo fresh-words >>grown
    sed 's/id-a-25000/fresh-word/' text >new && touch -r replaced new && mv new replaced
    [ "$(czgrep -l fresh-word changed grown replaced text | paste -sd ' ')" = 'changed grown replaced' ]
    [ "$(states changed grown replaced text)" = 'outdated outdated outdated current' ]
    czindex .
    skips fresh-word changed
    [ "$(czgrep -l fresh-word changed grown replaced text | wc -l)" = 3 ]
}

@test "another file of the same size is not taken for an indexed one" {
    log_text a >text
    gzip -1k text
    czindex text.gz
    echo id-a-35000 >member
    tar -czf other.gz member && bsdtar -a -cf other.zip member
    truncate -r text.gz other.gz other.zip
    for flags in -c --members; do unchanged $flags id-a-35000 other.gz other.zip; done
    [ "$(czgrep --members id-a-35000 other.gz)" = 'other.gz{member}:id-a-35000' ]
}

@test "a hidden change is met in a range that is read" {
    log_text a >text
    czindex --span=64K text
    at=$(grep -b id-a-35000 text | cut -d: -f1)
    overwrite text $((at + 11)) id-a-35000
    mv text moved
    [ "$(czgrep -c id-a-35000 moved)" = 2 ]
    unchanged -nb id-a-35000 moved
    overwrite moved 400000 x
    # Only a file system that knows when a file was born lets a renamed one keep its index.
    [ "$(stat -c %W moved)" = 0 ] || refuses 'has changed since it was indexed' czgrep -c -e id-a-15000 -e id-a-35000 moved
}

@test "a damaged index is passed over, and then made again" {
    make_logs
    for kind in points filters catalog; do
        for piece in logs/.czindex/*."$kind"; do
            truncate -s "$(($(stat -c %s "$piece") / 2))" "$piece"
        done
        unchanged -rn id-two-55000 logs
        [[ $(states logs) != *current* ]]
        czindex logs
        skips id-two-55000 logs/app.log.2.gz
    done
    for piece in logs/.czindex/*.catalog; do rm "$piece" && mkfifo "$piece"; done
    [ "$(timeout 10 czgrep -rh id-two-55000 logs)" = id-two-55000 ]
}

@test "what is orphaned is dropped, and --remove leaves nothing" {
    make_logs
    both=$(cat logs/.czindex/* | wc -c)
    rm logs/app.log.1.gz
    czindex --status logs | grep 'Old entries: 1'
    czindex logs
    [ "$(cat logs/.czindex/* | wc -c)" -lt $((both * 2 / 3)) ]
    skips id-two-5000 logs/app.log.2.gz
    log_text c >logs/third
    czindex logs/third
    czindex --remove logs/app.log.2.gz
    [ "$(states logs)" = 'missing current' ]
    czindex --remove logs
    [ ! -e logs/.czindex ]
    czindex logs && echo mine >logs/.czindex/notes && czindex --remove logs
    [ "$(ls logs/.czindex)" = notes ]
}

@test "a tree's files stay shut, and -r passes over the index" {
    make_logs
    mkdir logs/deep && log_text deep >logs/deep/file
    czindex logs
    [ "$(czgrep -rc '' logs | wc -l)" = 3 ]
    [ "$(states logs)" = 'current current current' ]
    command -v strace || skip 'needs strace'
    strace -o /dev/null true || skip 'strace cannot run'
    strace -f -o calls -e trace=openat czgrep -r id-two-5000 logs
    [ "$(grep -c 'app\.log\|[/"]file"' calls)" = 1 ]
}

@test "--index-dir serves a place that cannot be written" {
    mkdir -p logs/old && log_text a >logs/text && log_text b >logs/old/text
    czindex --index-dir kept/here logs
    [ -z "$(find logs -name .czindex)" ]
    [ -z "$(verdict id-a-5000 logs/text)" ]
    (cd logs && skips --index-dir ../kept/here id-a-5000 text)
    [ -z "$(czgrep -rl '' kept)" ]
    rm -r logs/old
    czindex --index-dir kept/here logs
    [ "$(find kept/here -mindepth 1 -type d | wc -l)" = 1 ]
    czindex --index-dir kept/here --remove logs
    [ -z "$(ls -A kept/here)" ]
}

@test "an index is no more readable than its file" {
    mkdir private
    for mode in 600 640 644; do log_text $mode >private/$mode && chmod $mode private/$mode; done
    (umask 0 && czindex private)
    for piece in private/.czindex/*; do
        [[ ${piece##*/} == *-*-$(stat -c %a "$piece" | cut -c2-).* ]]
    done
    [ "$(stat -c %a private/.czindex/*.catalog | sort | paste -sd ' ')" = '600 640 644' ]
    chmod 600 private/*
    czindex private
    [ "$(stat -c %a private/.czindex/* | sort -u)" = 600 ]
    chmod 700 private
    chmod 644 private/644 && ln -s private/644 link && czindex link
    [ "$(stat -c %a .czindex/* | sort -u)" = 600 ]
    skips id-644-5000 link
    czindex --index-dir elsewhere private
    [ "$(stat -c %a elsewhere/*)" = 700 ]
}

@test "an index is believed only from the user, the file's owner or root" {
    make_logs
    chmod g+w logs/.czindex/*.catalog
    verdict id-one-5000 logs/app.log.1.gz | grep 'others may write'
    chmod g-w logs/.czindex/*.catalog
    [ "$(id -u)" = 0 ] || skip 'needs root'
    for kind in catalog filters points; do
        chown 65534 logs/.czindex/*."$kind"
        run ! skips id-one-5000 logs/app.log.1.gz
        chown 0 logs/.czindex/*."$kind"
        skips id-one-5000 logs/app.log.1.gz
    done
    chown -R 65534 logs/app.*
    czindex logs
    [ "$(stat -c %u logs/.czindex/* | sort -u)" = 65534 ]
    skips id-one-5000 logs/app.log.1.gz
}

@test "two runs and a search may go on at once, and a killed run does no harm" {
    mkdir logs
    log_text a | gzip >logs/0.gz
    for round in 1 2 3 4; do
        log_text $round | gzip -1 >logs/$round.gz
        czindex --span=16K logs &
        czindex --span=16K logs &
        while jobs -r | grep -q .; do
            [ "$(czgrep -rh "id-[a$round]-5000$" logs | sort | paste -sd ' ')" = "id-$round-5000 id-a-5000" ]
        done
        wait
    done
    [ "$(states logs)" = 'current current current current current' ]
    for _ in $(seq 30); do cat logs/0.gz; done >logs/long.gz
    timeout -s KILL 0.15 czindex logs || true
    unchanged -rc id-a-5000 logs
    czindex logs
    [ "$(find logs/.czindex -name '*.points' | wc -l)" = 6 ]
}

@test "a file that cannot be indexed gets a message, and the others their index" {
    make_logs
    head -c -100 logs/app.log.1.gz >logs/cut.gz
    log_text c >logs/later
    refuses 'logs/cut.gz: offset' czindex logs
    [ "$(states logs)" = 'current current missing current' ]
    refuses 'No such file' czindex absent
    refuses 'only regular files' czindex /dev/null
    refuses 'name a file' czindex
    refuses 'cannot be combined' czindex --status --remove logs
    refuses 'the span must' czindex --span=1 logs
    mkdir blocked && echo text >blocked/file && touch blocked/.czindex
    refuses '--index-dir' czindex blocked
    log_text d >logs/last
    refuses 'File too large' bash -c 'ulimit -f 1 && czindex logs/last'
    skips id-c-5000 logs/later
}

@test "memory does not grow with the file" {
    log_text a | gzip -1 >one.gz
    for _ in $(seq 80); do cat one.gz; done >many.gz
    /usr/bin/time -o peak -f %M czindex -j2 many.gz
    [ "$(cat peak)" -lt 40000 ]
}

@test "progress is shown on a terminal alone" {
    log_text a >text
    [ -z "$(czindex text 2>&1)" ]
    czindex --remove text
    script -qec 'czindex text' /dev/null >shown
    grep 'MB of text' shown
    grep 'Files: 1 indexed' shown
}

@test "the index of every released version still serves" {
    cp -r "$BATS_TEST_DIRNAME/../fixtures/czindex-1" logs
    chmod -R a+r,go-w logs
    mkdir logs/.czindex
    for piece in logs/index/*; do mv "$piece" "logs/.czindex/$(stat -c %u-%g logs/text.gz)-44.${piece##*/}"; done
    skips id-a-45000 logs/text.gz
    czindex -v logs | grep 'Files: 0 indexed, 5 current'
    for file in logs/text.*; do
        skips id-a-45000 "$file"
        [ "$(czgrep -n id-a-45000 "$file")" = 45005:id-a-45000 ]
        czgrep --explain -c id-a-45000 "$file" 2>&1 | grep 'decoder: .* by czgrep, in parts'
    done
}
