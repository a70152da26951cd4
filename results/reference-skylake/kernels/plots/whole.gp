# Data for ratios.gp.
set encoding utf8
heading = 'Speed against scalar'
subheading = 'One thread, checksums off.'
group_label = 'route'
value_label = 'time in scalar ÷ time in this run (95% interval); right of 1 is faster'
logarithmic = 0
factors = 1
array panels[1]
panels[1] = ''
array groups[9]
groups[1] = 'plain, bitstream'
groups[2] = 'pipe, bitstream'
groups[3] = 'decompress (liblz4), bitstream'
groups[4] = 'lz4grep'
groups[5] = 'aligned: pipe, bitstream'
groups[6] = 'aligned: decompress (liblz4), bitstream'
groups[7] = 'aligned: lz4grep'
groups[8] = 'aligned: utf8grep'
groups[9] = 'all routes'
array series[2]
series[1] = 'avx2'
series[2] = 'avx512'
# panel, group, series, value, deviation
$points << END
1 1 1 2.9579 1.11002
1 1 2 3.05199 1.11505
1 2 1 1.21857 1.14028
1 2 2 1.13868 1.15319
1 3 1 1.50917 1.17471
1 3 2 1.44642 1.19094
1 4 1 1.80291 1.06595
1 4 2 1.69144 1.07825
1 5 1 1.7163 1.28924
1 5 2 1.652 1.31942
1 6 1 1.91071 1.18966
1 6 2 1.81771 1.20672
1 7 1 2.67783 1.09807
1 7 2 2.76737 1.16773
1 8 1 1.85702 1.06053
1 8 2 1.70507 1.05138
1 9 1 2.00459 1.07072
1 9 2 1.9507 1.07993
END
