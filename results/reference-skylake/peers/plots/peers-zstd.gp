# Data for ratios.gp.
set encoding utf8
heading = 'zstd files: czgrep against the best of zstdgrep, rg -z and ugrep -z'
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
1 1 1 1.41905 0.515776
1 2 1 1.31382 0.163713
1 3 1 1.34177 0.0641736
1 4 1 2.02477 0.0796015
1 5 1 1.08902 0.592085
1 1 2 1.29486 0.054477
1 2 2 1.37344 0.577398
1 3 2 1.32745 0.628514
1 4 2 1.52055 0.145171
1 5 2 0.972653 0.257334
1 1 3 1.25994 0.0674626
1 2 3 1.32688 0.0549578
1 3 3 1.28618 0.124981
1 4 3 1.19853 0.139319
1 5 3 1.2234 0.171664
END
