# Data for rows.gp.
set encoding utf8
heading = 'The strategies side by side: 12 bits, search buffer 4075'
subheading = 'Elapsed time; every compressor writes its checksums. Kernels: avx2. Corpora: gcide:14300kB.'
group_label = 'compressor'
value_label = 'ms per uncompressed MB (mean ± s.d.)'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = ''
array groups[7]
groups[1] = 'serial, exhaustive'
groups[2] = 'divide, exhaustive, 2 threads'
groups[3] = 'search, 1 thread'
groups[4] = 'search, 2 threads'
groups[5] = 'gpu on pthread-skylake-avx512-Intel(R) Xeon(R) Processor @ 2.00GHz (not a GPU: these are CPU times)'
groups[6] = 'serial, indexed'
groups[7] = 'divide, indexed, 2 threads'
array series[1]
series[1] = 'gcide:14300kB'
# panel, group, series, value, deviation
$points << END
1 1 1 179.646 8.33129
1 2 1 99.9077 8.37577
1 3 1 196.461 23.003
1 4 1 169.517 9.2303
1 5 1 1515.83 0
1 6 1 32.2135 6.85407
1 7 1 16.8511 2.27801
END
