# Data for bars.gp.
set encoding utf8
heading = 'Figure 5.3: ASCII patterns with 4 byte streams, on different hardware'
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
array series[4]
series[1] = 'plain, bitstream'
series[2] = 'pipe, bitstream'
series[3] = 'decompress (liblz4), bitstream'
series[4] = 'lz4grep'
# panel, group, series, value, deviation
$points << END
1 1 1 1.52995 1.00697
1 2 1 0.513663 0.259174
1 3 1 0.498973 0.176488
1 1 2 2.5986 0.960767
1 2 2 2.05408 0.246487
1 3 2 2.20176 0.289872
1 1 3 2.3579 1.29836
1 2 3 1.45381 0.281752
1 3 3 1.51262 0.253005
1 1 4 3.46389 0.813645
1 2 4 1.92799 0.486427
1 3 4 2.02173 0.305702
END
