# Data for lines.gp.
set encoding utf8
heading = 'Time against threads'
subheading = 'Elapsed time; every compressor writes its checksums. Kernels: avx2. Corpora: gcide:14300kB.'
group_label = 'threads'
value_label = 'ms per uncompressed MB'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = 'gcide:14300kB'
array groups[4]
groups[1] = '1'
groups[2] = '2'
groups[3] = '4'
groups[4] = '8'
array series[3]
series[1] = 'divide, indexed, 16 bits'
series[2] = 'divide, exhaustive, 12 bits'
series[3] = 'search, 12 bits'
# panel, group, series, value, deviation
$points << END
1 1 1 72.5886 7.55466
1 1 2 185.014 7.02496
1 1 3 196.461 23.003
1 2 1 37.8979 5.7107
1 2 2 87.4174 10.7159
1 2 3 169.517 9.2303
1 3 1 45.1019 7.43325
1 3 2 90.0458 1.36428
1 4 1 47.2018 5.40197
1 4 2 88.9481 12.3215
END
