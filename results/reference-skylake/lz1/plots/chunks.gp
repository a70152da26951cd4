# Data for lines.gp.
set encoding utf8
heading = 'Time of divide against chunks'
subheading = 'Elapsed time; every compressor writes its checksums. Kernels: avx2. Corpora: gcide:14300kB.'
group_label = 'chunks'
value_label = 'ms per uncompressed MB'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = 'gcide:14300kB'
array groups[7]
groups[1] = '1'
groups[2] = '2'
groups[3] = '4'
groups[4] = '16'
groups[5] = '64'
groups[6] = '256'
groups[7] = '1024'
array series[3]
series[1] = '16 bits, 1 thread'
series[2] = '16 bits, 2 threads'
series[3] = '12 bits, 2 threads'
# panel, group, series, value, deviation
$points << END
1 1 1 73.6385 8.21666
1 1 2 79.1297 6.52378
1 1 3 40.7762 6.32049
1 2 1 68.6825 12.9089
1 2 2 41.3911 0.479336
1 2 3 21.4841 0.228998
1 3 1 92.7646 17.2165
1 3 2 40.2229 0.0592652
1 3 3 23.7759 1.08901
1 4 1 72.7298 1.36277
1 4 2 36.014 2.4011
1 4 3 21.6585 1.00675
1 5 1 67.6211 5.74608
1 5 2 36.9608 2.47608
1 5 3 19.9786 0.460657
1 6 1 53.7004 6.62889
1 6 2 27.6698 0.732178
1 6 3 19.908 1.35542
1 7 1 44.4465 10.3341
1 7 2 22.1142 0.521487
1 7 3 18.7848 1.09808
END
