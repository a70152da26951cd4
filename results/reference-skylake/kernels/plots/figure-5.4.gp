# Data for bars.gp.
set encoding utf8
heading = 'Figure 5.4: Unicode patterns with 7 byte streams, on different hardware'
subheading = 'One thread, checksums off.'
group_label = 'machine or kernel set'
value_label = 'ms per uncompressed MB'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = 'Measured here (mean ± s.d.)'
array groups[3]
groups[1] = 'scalar'
groups[2] = 'avx2'
groups[3] = 'avx512'
array series[5]
series[1] = 'plain, bitstream'
series[2] = 'aligned: pipe, bitstream'
series[3] = 'aligned: decompress (liblz4), bitstream'
series[4] = 'aligned: lz4grep'
series[5] = 'aligned: utf8grep'
# panel, group, series, value, deviation
$points << END
1 1 1 3.76141 2.58319
1 2 1 1.22378 0.927814
1 3 1 1.13061 0.837652
1 1 2 4.29399 2.49583
1 2 2 2.17781 0.541924
1 3 2 2.23132 0.378616
1 1 3 4.30723 2.7197
1 2 3 2.00935 0.981646
1 3 3 2.09615 0.980589
1 1 4 6.58091 5.26385
1 2 4 2.25174 1.62125
1 3 4 2.01386 1.21561
1 1 5 4.60503 0.863979
1 2 5 2.48159 0.473367
1 3 5 2.67334 0.315498
END
