#!/usr/bin/env bats
# The reproduction report, as TeX typesets it.
# shellcheck disable=SC2154,SC2016 # czbench.bash sets root and bin; the point is that nothing expands

load ../cli/czbench

@test "the PDF has the verdicts, and prints users' text as it is" {
    fixture_paper
    (cd out && lualatex -no-shell-escape -interaction=nonstopmode -halt-on-error report.tex >/dev/null)
    run -1 grep 'Missing character' out/report.log
    pdftotext -layout out/report.pdf - | tr -s ' \n' ' ' >page
    grep -q 'A Claim A 4 ≥ 3.6× 4.00 (3.70–4.33) ✓ – B Claim B 4 ≤ 70% 75.0 (73.0–76.9) ✗' page
    grep -qF '=`echo ran` '\''q'\'' "d", $(x) 5%d a_b^c|@e 你好' page
    grep -qF "'big' "'`echo ran` 100%_.txt' page
}

@test "make paper-pdf builds the report from the reference run's samples" {
    MAKEFLAGS='' make -s -C "$root" BUILD="$(realpath --relative-to="$root" "$bin/..")" paper-pdf \
        PAPER_RESULTS=results/reference-zen3 PAPER_PDF="$PWD/report.pdf"
    pdftotext report.pdf page
    grep -q 'The ASCII ladder' page
    run -1 grep -E 'has no [a-z0-9.-]+\.$|was not there' page
    grep -q '^thesis,"T1:.*,authors,' claims.csv
    grep -q '^LZgrep,"L5.*,paper,D77-BOM,' claims.csv
}

@test "a run's tables and figures compile in a bare article, and fit its page" {
    cp -r "$root/tests/fixtures/results" odd
    czbench report odd
    czbench run thesis-ascii --corpus text --quick --runs 2 --out out --report --tool 'my_grep=grep -cE -e {pattern} {plain}'
    {
        printf '%s\n' '\documentclass{article}\begin{document}'
        printf '\\input{%s}\\clearpage\n' out/tables/*.tex odd/tables/*.tex
        printf '%s\n' '\end{document}'
    } >tables.tex
    printf '%s\n' '\documentclass{article}\usepackage{graphicx}\graphicspath{{out/plots/}}\begin{document}' \
        '\input{out/plots/figure-5.1-thesis.tex}\end{document}' >figure.tex
    for engine in pdflatex lualatex; do
        $engine -interaction=nonstopmode -halt-on-error tables.tex >/dev/null
        run -1 grep -E 'Overfull \\hbox \([0-9]{2,}\.|too large|Missing character' tables.log
        $engine -interaction=nonstopmode -halt-on-error figure.tex >/dev/null
    done
    pdftotext tables.pdf - | tr -d ' \n' | grep -qF 'a_b^c|@eU+4F60U+597D'
    pdftotext out/plots/figure-5.1-thesis.pdf figure
    grep -q my_grep figure
    run -1 grep -q 'Figure 5.1' figure
}
