# Data for ratios.gp.
set encoding utf8
heading = 'bzip2 files: czgrep against the best of bzgrep, rg -z and ugrep -z'
subheading = 'Each tool'."\047".'s defaults; czgrep verifies checksums. Kernels: avx2. Corpora: cldr-xml:4MB, handbook-html:4MB, ipadic-csv:4MB.'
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
series[1] = 'cldr-xml:4MB'
series[2] = 'handbook-html:4MB'
series[3] = 'ipadic-csv:4MB'
# panel, group, series, value, deviation
$points << END
1 1 1 1.05578 0.131485
1 2 1 0.943466 0.190573
1 3 1 1.20081 0.280669
1 4 1 1.04078 0.17202
1 5 1 1.0124 0.0894329
1 1 2 0.939014 0.179098
1 2 2 0.979006 0.265801
1 3 2 0.880407 0.151436
1 4 2 1.04813 0.185018
1 5 2 1.14058 0.174771
1 1 3 1.01328 0.189753
1 2 3 0.951225 0.237401
1 3 3 0.868628 0.243641
1 4 3 1.01527 0.320956
1 5 3 1.00829 0.386322
END
