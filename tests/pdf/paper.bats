#!/usr/bin/env bats
# The reproduction report, as TeX typesets it.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the point is that nothing expands

load ../cli/czbench

@test "the PDF has the verdicts, and prints users' text as it is" {
    fixture_paper
    (cd out && lualatex -no-shell-escape -interaction=nonstopmode -halt-on-error report.tex >/dev/null)
    run -1 grep 'Missing character' out/report.log
    pdftotext -layout out/report.pdf - | tr -s ' \n' ' ' >page
    grep -q 'A Claim A 4 ≥ 3.6× 4.00 (3.70–4.33) holds not measured B Claim B 4 ≤ 70% 75.0 (73.0–76.9) does not hold' page
    grep -qF '=`echo ran` '\''q'\'' "d", $(x) 5%d a_b^c|@e 你好' page
    grep -qF "'big' "'`echo ran` 100%_.txt' page
}

@test "make paper-pdf builds the report from the reference run's samples" {
    MAKEFLAGS='' make -s -C "$root" BUILD="$(realpath --relative-to="$root" "$bin/..")" paper-pdf \
        PAPER_RESULTS=results/reference-zen5 PAPER_PDF="$PWD/report.pdf"
    pdftotext report.pdf page
    grep -q 'The ASCII ladder' page
    grep -q '^LZgrep,"L5.*,paper,D77-BOM,' claims.csv
}
