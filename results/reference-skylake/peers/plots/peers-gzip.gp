# Data for ratios.gp.
set encoding utf8
heading = 'gzip files: czgrep against the best of zgrep, rg -z and ugrep -z'
subheading = 'Each tool'."\047".'s defaults; czgrep verifies checksums. Kernels: avx2. Corpora: cldr-xml:16MB, handbook-html:16MB, ipadic-csv:16MB.'
group_label = 'pattern'
value_label = 'best baseline'."\047".'s time ÷ this route'."\047".'s time (± s.d.); right of 1 is faster'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = 'czgrep -c'
array groups[5]
groups[1] = 'Debian'
groups[2] = 'error|warning|failed'
groups[3] = '[0-9]{4},[0-9]+'
groups[4] = '[a-z]{4}tion'
groups[5] = 'https?://[a-z]+'
array series[3]
series[1] = 'cldr-xml:16MB'
series[2] = 'handbook-html:16MB'
series[3] = 'ipadic-csv:16MB'
# panel, group, series, value, deviation
$points << END
1 1 1 3.01243 0.495198
1 2 1 2.74356 0.268955
1 3 1 2.97532 0.687891
1 4 1 3.61881 0.159072
1 5 1 2.48486 0.659626
1 1 2 2.87019 1.51624
1 2 2 2.50751 0.0741751
1 3 2 3.2573 1.26948
1 4 2 1.98189 0.287134
1 5 2 2.25014 0.0463291
1 1 3 2.6206 0.365743
1 2 3 2.69032 0.906108
1 3 3 2.83647 0.585145
1 4 3 2.37204 0.575833
1 5 3 2.46581 0.430654
END
