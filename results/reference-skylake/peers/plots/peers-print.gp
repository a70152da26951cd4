# Data for ratios.gp.
set encoding utf8
heading = 'LZ4 files, printing lines: czgrep against the better of rg -z and ugrep -z'
subheading = 'Each tool'."\047".'s defaults; czgrep verifies checksums. Kernels: avx2. Corpora: cldr-xml, handbook-html, ipadic-csv.'
group_label = 'pattern'
value_label = 'best baseline'."\047".'s time ÷ this route'."\047".'s time (± s.d.); right of 1 is faster'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = 'czgrep'
array groups[4]
groups[1] = 'interesting'
groups[2] = '19[0-9]{2}-[0-9]{2}'
groups[3] = '[0-9]'
groups[4] = '[,=]'
array series[3]
series[1] = 'cldr-xml'
series[2] = 'handbook-html'
series[3] = 'ipadic-csv'
# panel, group, series, value, deviation
$points << END
1 1 1 3.74342 0.454239
1 2 1 4.31579 0.813674
1 3 1 6.10863 0.747577
1 4 1 3.30826 0.595681
1 1 2 3.16764 0.449957
1 2 2 3.09248 1.00402
1 3 2 3.65665 0.765052
1 4 2 2.57874 0.480569
1 1 3 3.16567 0.616433
1 2 3 3.04688 0.737366
1 3 3 3.69181 0.671653
1 4 3 3.3702 0.712505
END
