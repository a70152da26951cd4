# Data for lines.gp.
set encoding utf8
heading = 'A model of divide past this machine'."\047".'s CPUs: Amdahl'."\047".'s law, for 64 chunks'
subheading = 'Elapsed time; every compressor writes its checksums. Kernels: avx2. Corpora: gcide:14300kB.'
group_label = 'threads'
value_label = 'speed over one thread'."\047".'s'
logarithmic = 0
factors = 0
array panels[1]
panels[1] = 'gcide:14300kB'
array groups[7]
groups[1] = '1'
groups[2] = '2'
groups[3] = '4'
groups[4] = '8'
groups[5] = '16'
groups[6] = '32'
groups[7] = '64'
array series[2]
series[1] = 'Amdahl model (not measured)'
series[2] = 'measured'
# panel, group, series, value, deviation
$points << END
1 1 1 1 0
1 1 2 1 0
1 2 1 1.91537 0
1 2 2 1.91537 0.35077
1 3 1 3.53186 0
1 4 1 6.11023 0
1 5 1 9.62265 0
1 6 1 13.504 0
1 7 1 16.9154 0
END
