#!/usr/bin/env bats
# Archives, with and without --members. The reference is grep -r on the files that went in.

load common

make_tree() {
    mkdir -p tree/logs tree/skip
    sample_text 3000 >tree/logs/a.log
    printf 'needle without an end' >tree/b.txt
    printf 'needle\nhay\nneedle\n' >tree/skip/c.log
    : >tree/empty
    ln -s b.txt tree/link
}

# Turns ARCHIVE{PATH} into PATH.
as_paths() {
    sed -E 's/^[^{]*\{([^}]*)\}/\1/' | sort
}

@test "--members gives what grep -r gives on the unpacked files" {
    make_tree
    tar cf a.tar tree && tar czf a.tgz tree && tar --format=pax -cJf a.tar.xz tree && zip -qry a.zip tree
    bsdtar --format 7zip -cf a.7z tree
    for form in bin odc newc; do find tree | cpio --quiet -oH $form >a.$form; done
    for flags in -nb -c -l -L '-m1 -o' '-c --include=*.log' '-c --exclude=*.log' '-c --exclude-dir=skip' '-c --include=a*'; do
        read -ra words <<<"$flags"
        grep -r "${words[@]}" needle tree | sort >wanted
        for archive in a.*; do
            czgrep --members "${words[@]}" needle "$archive" | as_paths | diff - wanted
        done
    done
    # Too large to be held in memory, so it is read without its index.
    head -c 34000000 /dev/zero >zeros && zip -q0 large.zip zeros tree/logs/a.log
    [ "$(czgrep --members -hc needle < <(cat large.zip) | xargs)" = '0 428' ]
    czgrep --members -c needle a.zip | as_paths >wanted
    for archive in a.*; do
        czgrep --members -c needle < <(cat "$archive") | as_paths | diff - wanted
    done
}

@test "compressed members and nested archives are opened, and other files are searched as ever" {
    sample_text 700 >text
    gzip -k text && brotli -k text && bsdtar --format 7zip -cf in.7z text.br && zip -q in.zip text.gz in.7z
    ar rc in.a text.gz && tar czf out.tgz in.zip in.a && lz4 -q text text.lz4
    czgrep --members -c needle out.tgz text.lz4 text >got
    printf '%s:100\n' 'out.tgz{in.zip}{text.gz}' 'out.tgz{in.zip}{in.7z}{text.br}' 'out.tgz{in.a}{text.gz}' text.lz4 text | diff - got
    [ "$(czgrep --members -rl --include='*.br' needle . | sort | tr '\n' ' ')" = \
        './in.7z{text.br} ./in.zip{in.7z}{text.br} ./out.tgz{in.zip}{in.7z}{text.br} ./text.br ' ]
    [ "$(czgrep --members -c needle < <(cat text.gz))" = 100 ]
    [ "$(czgrep --members -h -m1 -A0 needle in.zip | grep -c '^--$')" = 1 ]
}

@test "without --members a zip or 7z is its members' text in order" {
    printf 'one\nneedle' >a && printf 'two\n' | gzip >b.gz && printf 'needle\r\n' | iconv -t UTF-16 >c && printf '\xef\xbb\xbfneedle\n' >d
    zip -q all.zip a b.gz c d && bsdtar --format 7zip -cf all.7z a b.gz c d && gzip -k all.zip
    (printf '#!/bin/sh\n' && cat all.zip) >run.jar
    for archive in all.zip all.7z all.zip.gz run.jar; do
        [ "$(czgrep -nx 'needle|two' $archive | tr -d '\r' | tr '\n' ' ')" = '2:needle 3:two 4:needle 5:needle ' ]
    done
}

@test "a tar is searched as it stands, with a note when that hides something" {
    sample_text 70 >text && gzip -k text && tar cf plain.tar text && tar cf hiding.tar text text.gz && tar cf outer.tar hiding.tar
    printf 'text\ntext.gz\n' | cpio --quiet -o >hiding.cpio && ar rc hiding.a text text.gz && compress -c hiding.tar >hiding.tar.Z
    run -0 czgrep -c needle plain.tar
    [ "$output" = 10 ]
    run -0 czgrep needle plain.tar
    [[ $output == *'binary file matches'*--members* ]]
    for archive in hiding.* outer.tar; do
        run -0 czgrep -c needle "$archive"
        [[ $output == 10$'\n'*'compressed member'*--members* ]]
    done
    run -0 czgrep -l needle hiding.tar
    [ "$output" = hiding.tar ]
}

@test "a bad member is named, and the others are still searched" {
    sample_text 7000 >text && gzip -k text && head -c 2000 text.gz >cut.gz && tar cf a.tar cut.gz text
    run -2 --separate-stderr czgrep --members -c needle a.tar
    [ "$output" = 'a.tar{text}:1000' ]
    refuses 'a.tar{cut.gz}: offset 2000' czgrep --members -c needle a.tar
    for size in 100000 200; do
        tar cf - text cut.gz | gzip | head -c $((size / 10 + 500)) >cut.tgz
        for choice in --include=text --include=other; do
            refuses 'cut short' czgrep --members -c $choice needle cut.tgz
            [ "$(wc -l <refusal)" = 1 ]
        done
    done
    head -c 9000 a.tar >cut.tar && refuses 'tar archive is damaged' czgrep --members -c --exclude='*t*[tz]' needle cut.tar
    (tar czf - text | head -c -5 && printf 12345) >sum.tgz && refuses checksum czgrep --members -c needle sum.tgz
    (echo text | cpio --quiet -oH newc && cat text.gz) >two.cpio && refuses 'data follows' czgrep --members -c needle two.cpio
    zip -qP secret locked.zip text
    refuses 'zip archive is encrypted' czgrep needle locked.zip
    refuses 'locked.zip{text}' czgrep --members needle locked.zip
}

@test "a member's name cannot put control characters on a terminal" {
    local name=$'\e]0;x\a\n\xc2\x9b\xff é'
    echo needle >"$name" && tar cf a.tar "$name" && echo needle >ü && bsdtar --format zip -cf a.zip ü
    [ "$(LC_ALL=C czgrep --members -l needle a.tar)" = 'a.tar{\x1B]0;x\x07\x0A\xC2\x9B\xFF é}' ]
    [ "$(LC_ALL=C czgrep --members -l needle a.zip)" = 'a.zip{ü}' ]
}

# bats test_tags=long
@test "100,000 members, nesting past the limit and 10,000 times the size, in 2 GB" {
    echo needle >n && tar -b1 -cf - n | head -c 1024 >one
    perl -0777 -ne 'print $_ x 100000' one | zstd -q >many.tar.zst
    bsdtar --format zip --options zip:compression=store -cf many.zip @many.tar.zst
    cp n deep
    for level in $(seq 9); do
        cp deep eight && zip -q "$level.zip" deep && mv "$level.zip" deep
    done
    yes needle | head -c 70000000 >big && tar cf - big | zstd -q >big.tar.zst && zip -q big.zip big.tar.zst && rm big
    [ "$(wc -c <big.zip)" -lt 7000 ]
    ulimit -v 2000000
    for archive in many.tar.zst many.zip; do
        [ "$(timeout 60 czgrep --members -c needle $archive | grep -c ':1$')" = 100000 ]
    done
    [ "$(timeout 60 czgrep -c needle many.zip)" = 100000 ]
    [ "$(czgrep -c needle eight)" = 1 ]
    refuses 'nested more than 8 deep' czgrep -c needle deep
    refuses 'nested more than 8 deep' czgrep --members -c needle deep
    [ "$(timeout 60 czgrep -c needle big.zip)" = 10000000 ]
}

@test "-l, -L and -m go on to the next member of a pipe" {
    seq 200000 >a && cp a b && seq 9 >c && tar cf all.tar a b c
    for flags in '-l' '-m1' '-cm2'; do
        [ "$(czgrep --members -j2 $flags 1 < <(cat all.tar) | wc -l)" = 3 ]
    done
    [ "$(czgrep --members -j2 -L 77 < <(gzip <all.tar))" = '(standard input){c}' ]
}

@test "a cut member keeps all its sound text, and a damaged cpio header loses only its own member" {
    seq 200000 >a && seq 9 >b && seq 19 >c
    tar cf - a | head -c 200000 >cut.tar
    run -2 --separate-stderr czgrep --members -h '' cut.tar
    [ "$output" = "$(head -c $((200000 - 512)) a)" ]
    printf 'b\na\nc\n' | cpio --quiet -oH odc | perl -0777 -pe 'substr($_, index($_, "070707", 70), 1) = "x"' >bad.cpio
    run -2 --separate-stderr czgrep --members -lx 7 bad.cpio
    [ "$output" = $'bad.cpio{b}\nbad.cpio{c}' ]
}

@test "odd entries: from a pipe, hard links in cpio, large holes, and bytes after a tar's end" {
    seq 9 | zip -q piped.zip -
    [ "$(czgrep -cx 7 piped.zip)" = 1 ]
    for level in -0 -6; do
        # As zip marks what it has read from a socket.
        seq 9000 >a && yes | head -n 999 >>a && zip -q $level plain$level.zip a
        perl -0777 -pe 'substr($_, rindex($_, "PK\1\2") + 41, 1) = "\xC1"' plain$level.zip >socket.zip
        czgrep '' socket.zip | cmp - a
    done
    seq 9 >a && ln a b && printf 'a\nb\n' | cpio --quiet -oH newc >links.cpio
    [ "$(czgrep --members -hc 7 links.cpio)" = 1 ]
    truncate -s 5G sparse && tar -Scf holes.tar sparse a
    [ "$(czgrep --members -l 7 holes.tar)" = 'holes.tar{a}' ]
    for lines in 9 9000; do
        { tar cf - a && seq $lines; } >more.tar && gzip -fk more.tar
        for file in more.tar more.tar.gz; do
            run -0 czgrep --members -hc 7 $file
            [[ $output == 1$'\n'*'note: data follows the end of the tar archive'* ]]
        done
    done
}

@test "a zip after a script is read under any name and from a pipe, and so is the script" {
    seq 2000 >a && zip -q a.zip a
    { echo '#!/bin/sh -launcher' && cat a.zip; } >program
    gzip -k program
    for file in program program.gz; do
        [ "$(czgrep -cxE '1999|.*launcher' $file)" = 2 ]
        [ "$(czgrep -cxE '1999|.*launcher' < <(cat $file))" = 2 ]
    done
    [ "$(czgrep --members -l launcher program)" = 'program{(before the archive)}' ]
}

@test "a name follows --encoding, and can be given back" {
    local name
    name=$(printf '予定表.txt' | iconv -t CP932)
    echo needle >"$name" && echo needle two >'b{1}' && LC_ALL=C zip -q a.zip "$name" 'b{1}' && tar cf 'out{.tar' "$name" a.zip
    [ "$(czgrep --members --encoding=CP932 -lx needle 'out{.tar')" = $'out{.tar{予定表.txt}\nout{.tar{a.zip}{予定表.txt}' ]
    czgrep --members -l needle 'out{.tar' >names
    [ "$(wc -l <names)" = 3 ]
    while IFS= read -r member; do
        [ "$(czgrep --members -l needle "$member")" = "$member" ]
    done <names
    [ "$(czgrep --members -l needle 'out{.tar{a.zip}' | wc -l)" = 2 ]
    refuses 'there is no member {b}' czgrep --members needle 'a.zip{b}'
}

@test "a large member of a zip gives its text once, and any damage in it is seen" {
    sample_text 40000 >text
    echo after >other
    zip -q sized.zip text other
    bsdtar --format zip -cf - text other >streamed.zip
    for archive in sized.zip streamed.zip; do
        czgrep --members -h '' $archive | cmp - <(cat text other)
        czgrep --members -h '' <(cat $archive) | cmp - <(cat text other)
        for place in 100 100000 200000; do
            cp $archive wrong.zip
            printf '\xff\xff\xff\xff' | dd of=wrong.zip bs=1 seek=$place conv=notrunc status=none
            status=0
            czgrep --members -ah '' wrong.zip >printed 2>said || status=$?
            [ $status = 2 ]
            grep -q 'wrong.zip{text}' said
            cmp -n $((place * 4 - 400)) printed text
        done
        head -c 200000 $archive >short.zip
        run -2 czgrep --members -c needle short.zip
    done
    # Only the checksum is wrong, which shows after the last byte.
    perl -0777 -pe '$crc = substr $_, 14, 4; s/\Q$crc/oops/g' sized.zip >wrong.zip
    czgrep --members -h '' wrong.zip >printed || [ $? = 2 ]
    refuses 'wrong.zip{text}' czgrep --members -c x wrong.zip
    cmp -n 1500000 printed text
    [ "$(grep -c '^line 1 ' printed)" = 1 ]
}
