# Data for lines.gp.
set encoding utf8
heading = 'Characters that direct search inspects'
subheading = 'One thread, checksums off; lines joined to 250 bytes or more. Kernels: avx2. Corpora: gcide:10MB, dna:10MB.'
group_label = 'pattern length m, bytes'
value_label = 'characters inspected per 100 of text'
logarithmic = 1
factors = 0
array panels[2]
panels[1] = 'gcide:10MB'
panels[2] = 'dna:10MB'
array groups[7]
groups[1] = '5'
groups[2] = '10'
groups[3] = '20'
groups[4] = '30'
groups[5] = '50'
groups[6] = '70'
groups[7] = '100'
array series[3]
series[1] = 'BM-simple'
series[2] = 'BM-multichar'
series[3] = 'BM-blocks'
# panel, group, series, value, deviation
$points << END
1 1 1 61.7738 7.28674
1 1 2 174.468 4.77758
1 1 3 49.0765 1.04612
1 2 1 34.3316 1.46324
1 2 2 41.5081 1.61015
1 2 3 29.56 0.404471
1 3 1 23.9348 1.00576
1 3 2 25.2527 0.326683
1 3 3 22.3835 0.108042
1 4 1 21.8124 1.02189
1 4 2 21.6388 1.36257
1 4 3 20.4591 0.0855395
1 5 1 19.862 0.0561276
1 5 2 19.819 0.0223319
1 5 3 19.69 0.0028351
1 6 1 19.6793 0.00311259
1 6 2 19.6663 0.000153673
1 6 3 19.6656 9.28702e-05
1 7 1 19.6675 0.0003728
1 7 2 19.6668 6.8386e-05
1 7 3 19.6659 8.21969e-05
2 1 1 93.2609 5.08313
2 1 2 157.751 7.40074
2 1 3 63.3915 2.27229
2 2 1 60.5661 10.0591
2 2 2 50.6745 0.334668
2 2 3 14.3799 0.125495
2 3 1 47.0666 10.077
2 3 2 13.4444 0.00802301
2 3 3 13.4106 6.61204e-05
2 4 1 45.0977 7.6264
2 4 2 13.411 0.000170772
2 4 3 13.4106 3.67198e-05
2 5 1 39.5135 7.46632
2 5 2 13.4113 1.15235e-05
2 5 3 13.4108 2.71194e-05
2 6 1 37.8641 6.03547
2 6 2 13.4117 1.31777e-05
2 6 3 13.4111 2.73071e-05
2 7 1 44.4819 6.16017
2 7 2 13.4123 8.45596e-06
2 7 3 13.4114 3.08216e-05
END
