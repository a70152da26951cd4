#!/usr/bin/env bats
# czpack's LZ1 options, its OpenCL strategy, and the files of released versions.

load common

@test "gpu writes what serial writes, in both encodings" {
    : >empty
    printf x >one
    yes a | tr -d '\n' | head -c 70000 >run
    yes abc | head -c 5000 >period
    sample_text 600 >text
    sample_text 9000 | gzip -n | head -c 9000 >noise
    for file in empty one run period text noise; do
        for settings in '--encoding 12 --chunk-size 10K' '--encoding 16 --search-buffer 5000 --look-ahead 300'; do
            read -ra flags <<<"$settings"
            czpack -f --format lz1 "${flags[@]}" --algorithm gpu "$file"
            czpack --format lz1 "${flags[@]}" --algorithm serial -c "$file" | cmp - "$file.lz1"
            czpack -dc "$file.lz1" | cmp - "$file"
        done
    done
    czpack -fv --format lz1 --algorithm gpu one 2>&1 | grep -q 'OpenCL device: '
}

@test "without an OpenCL device, gpu says what is missing" {
    echo text >text
    mkdir no-drivers
    refuses 'pocl-opencl-icd' env OCL_ICD_VENDORS="$PWD/no-drivers" OCL_ICD_FILENAMES= czpack --format lz1 --algorithm gpu text
    [ ! -e text.lz1 ]
}

@test "--dump lists the triples" {
    printf 'abababc"\n' | czpack --format lz1 | czpack --dump | grep -v '^#' >listing
    printf '0\t0\t"a"\t""\n0\t0\t"b"\t""\n2\t4\t"c"\t"abab"\n0\t0\t"\\""\t""\n0\t0\t"\\n"\t""\n' | cmp - listing
}

@test "--chunks sets the number of chunks, and streams may be joined" {
    sample_text 1000 >text
    czpack --format lz1 --chunks 7 text
    [ "$(czpack --dump text.lz1 | grep -c '^# chunk')" = 7 ]
    [ "$(cat text.lz1 text.lz1 | czgrep --engine lz1 -c needle)" = 284 ]
}

@test "impossible settings are refused" {
    echo text >text
    refuses 'at most 4095' czpack --format lz1 --encoding 12 --search-buffer 4096 text
    refuses 'must be 12 or 16' czpack --format lz1 --encoding 14 text
    refuses "unknown algorithm 'fast'" czpack --format lz1 --algorithm fast text
    refuses "no finder 'indexed'" czpack --format lz1 --algorithm search --finder indexed text
    refuses 'format repair does not have' czpack --format repair --chunks 2 text
}

@test "the files of every released format version still open" {
    sample_text 150 >text
    for file in "$BATS_TEST_DIRNAME"/../fixtures/formats/*; do
        czpack -dc "$file" | cmp - text
        [ "$(czgrep -c needle "$file")" = 21 ]
    done
}
