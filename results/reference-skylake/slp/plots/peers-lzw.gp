# Data for ratios.gp.
set encoding utf8
heading = '.Z files: czgrep -c against the best of zgrep -E, rg -z and ugrep -z, all with default threads'
subheading = 'Bytes, as with LC_ALL=C; checksums off; czgrep on one thread unless a table says otherwise. Kernels: avx2. Corpora: http-log:16MB (generated), gcide:16MB, cldr-xml:16MB.'
group_label = 'pattern'
value_label = 'best baseline'."\047".'s time ÷ this route'."\047".'s time (± s.d.); right of 1 is faster'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = 'czgrep -c'
array groups[8]
groups[1] = 'what'
groups[2] = 'HTTP'
groups[3] = '.'
groups[4] = 'I .* you'
groups[5] = '[a-z]{4}'
groups[6] = '[a-z]*[a-z]{3}'
groups[7] = '[0-9]{4}'
groups[8] = '[0-9]{2}/(Jun|Jul|Aug)/[0-9]{4}'
array series[3]
series[1] = 'http-log:16MB'
series[2] = 'gcide:16MB'
series[3] = 'cldr-xml:16MB'
# panel, group, series, value, deviation
$points << END
1 1 1 4.88394 1.33904
1 2 1 5.38303 1.24721
1 3 1 5.69057 1.64254
1 4 1 4.08196 1.59789
1 5 1 5.41729 1.33555
1 6 1 5.36046 1.32048
1 7 1 5.31881 1.70589
1 8 1 6.20237 1.49919
1 1 2 3.8165 0.570903
1 2 2 3.7925 0.260268
1 3 2 5.41586 0.54914
1 4 2 3.77218 0.0373568
1 5 2 4.72272 0.266533
1 6 2 6.18226 0.153146
1 7 2 4.71582 0.185301
1 8 2 4.53353 0.233651
1 1 3 3.40285 0.472266
1 2 3 3.23945 0.363681
1 3 3 3.7354 0.355344
1 4 3 3.20595 0.287183
1 5 3 3.51019 0.364944
1 6 3 3.37649 0.480617
1 7 3 3.97633 0.134976
1 8 3 3.80853 0.252908
END
