# Data for lines.gp.
set encoding utf8
heading = 'Compression ratio against chunks, for three sizes'
subheading = 'Elapsed time; every compressor writes its checksums. Kernels: avx2. Corpora: gcide:1MB, gcide:4MB, gcide:14300kB.'
group_label = 'chunks'
value_label = 'text bytes per compressed byte'
logarithmic = 0
factors = 0
array panels[3]
panels[1] = 'gcide:1MB'
panels[2] = 'gcide:4MB'
panels[3] = 'gcide:14300kB'
array groups[7]
groups[1] = '1'
groups[2] = '2'
groups[3] = '4'
groups[4] = '16'
groups[5] = '64'
groups[6] = '256'
groups[7] = '1024'
array series[2]
series[1] = '16 bits, 2 threads'
series[2] = '12 bits, 2 threads'
# panel, group, series, value, deviation
$points << END
1 1 1 1.71815 0
1 1 2 1.55642 0
1 2 1 1.70395 0
1 2 2 1.55509 0
1 3 1 1.67593 0
1 3 2 1.55254 0
1 4 1 1.51929 0
1 4 2 1.53588 0
1 5 1 1.26782 0
1 5 2 1.47327 0
1 6 1 1.01449 0
1 6 2 1.26613 0
1 7 1 0.759459 0
1 7 2 0.944905 0
2 1 1 1.70848 0
2 1 2 1.53068 0
2 2 1 1.70476 0
2 2 2 1.53039 0
2 3 1 1.69665 0
2 3 2 1.52971 0
2 4 1 1.65333 0
2 4 2 1.52567 0
2 5 1 1.49852 0
2 5 2 1.50976 0
2 6 1 1.24766 0
2 6 2 1.44827 0
2 7 1 1.00022 0
2 7 2 1.24835 0
3 1 1 1.73006 0
3 1 2 1.54547 0
3 2 1 1.72905 0
3 2 2 1.54539 0
3 3 1 1.72679 0
3 3 2 1.5452 0
3 4 1 1.71397 0
3 4 2 1.54407 0
3 5 1 1.66396 0
3 5 2 1.53938 0
3 6 1 1.49226 0
3 6 2 1.52148 0
3 7 1 1.23962 0
3 7 2 1.45317 0
END
