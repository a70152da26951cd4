# Data for ratios.gp.
set encoding utf8
heading = 'xz files: czgrep against the best of xzgrep, rg -z and ugrep -z'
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
1 1 1 1.18914 0.215617
1 2 1 1.03045 0.149069
1 3 1 0.983597 0.100954
1 4 1 1.13842 0.0957574
1 5 1 1.1268 0.0444879
1 1 2 0.960749 0.108046
1 2 2 0.710177 0.2882
1 3 2 0.918747 0.184003
1 4 2 0.910029 0.15566
1 5 2 1.035 0.0719027
1 1 3 1.0669 0.0439659
1 2 3 1.05237 0.0318148
1 3 3 1.07095 0.0341557
1 4 3 1.14882 0.0220871
1 5 3 0.904403 0.210246
END
