# Data for bars.gp.
set encoding utf8
heading = 'Figure 5.1: time to count the lines that match an ASCII pattern'
subheading = 'One thread, checksums off. Kernels: avx2. Corpora: cldr-xml, handbook-html, ipadic-csv.'
group_label = 'multiplexed class streams'
value_label = 'ms per uncompressed MB'
logarithmic = 0
factors = 0
array panels[2]
panels[1] = 'Measured here (mean ± s.d.)'
panels[2] = 'As published (other machine, text and code)'
array groups[6]
groups[1] = '1'
groups[2] = '2'
groups[3] = '3'
groups[4] = '4'
groups[5] = '5'
groups[6] = '6'
array series[8]
series[1] = 'plain, bitstream'
series[2] = 'plain, hyperscan'
series[3] = 'pipe, bitstream'
series[4] = 'pipe, hyperscan'
series[5] = 'decompress (liblz4), bitstream'
series[6] = 'decompress, bitstream'
series[7] = 'decompress, hyperscan'
series[8] = 'lz4grep'
# panel, group, series, value, deviation
$points << END
1 1 1 0.418897 0.0869548
2 1 1 0.23 0.03
1 1 2 3.0447 1.22909
1 1 3 1.88944 0.344374
2 1 3 1.41 0.06
1 1 4 3.86411 0.951137
1 1 5 1.24242 0.205852
2 1 5 1.56 0.19
1 1 6 0.755299 0.196573
1 1 7 3.68868 0.988065
1 1 8 1.1824 0.380084
2 1 8 0.99 0.2
1 2 1 0.517 0.121693
2 2 1 0.25 0.08
1 2 2 1.50657 1.29164
1 2 3 1.99813 0.361202
2 2 3 1.45 0.06
1 2 4 2.72174 0.976498
1 2 5 1.3057 0.294969
2 2 5 1.57 0.19
1 2 6 0.781265 0.211291
1 2 7 1.95312 1.3322
1 2 8 1.49899 0.367131
2 2 8 1.13 0.21
1 3 1 0.546252 0.196242
2 3 1 0.32 0.1
1 3 2 1.32723 1.76209
1 3 3 2.01359 0.348146
2 3 3 1.57 0.15
1 3 4 2.49883 1.29234
1 3 5 1.30512 0.355266
2 3 5 1.59 0.19
1 3 6 0.83802 0.316509
1 3 7 1.67718 1.75568
1 3 8 1.57983 0.512328
2 3 8 1.34 0.21
1 4 1 0.518727 0.237072
2 4 1 0.4 0.07
1 4 2 0.623953 0.20621
1 4 3 2.04096 0.385557
2 4 3 1.73 0.12
1 4 4 2.05953 0.38719
1 4 5 1.32211 0.338796
2 4 5 1.6 0.19
1 4 6 0.839416 0.317325
1 4 7 1.06008 0.310786
1 4 8 1.60548 0.401088
2 4 8 1.42 0.21
1 5 1 0.472458 0.0899162
2 5 1 0.39 0.07
1 5 2 0.523925 0.128642
1 5 3 1.95192 0.34661
2 5 3 1.73 0.12
1 5 4 2.01933 0.368018
1 5 5 1.26776 0.342288
2 5 5 1.58 0.2
1 5 6 0.757731 0.190437
1 5 7 0.949345 0.261814
1 5 8 0.92236 0.269074
2 5 8 1.72 0.27
1 6 1 0.511117 0.0901984
2 6 1 0.37 0.02
1 6 2 0.513193 0.103309
1 6 3 1.89198 0.297866
2 6 3 1.7 0.11
1 6 4 1.98677 0.335598
1 6 5 1.23265 0.285859
2 6 5 1.57 0.19
1 6 6 0.760128 0.209233
1 6 7 0.821948 0.208122
1 6 8 0.867647 0.263059
2 6 8 1.75 0.28
END
