# A row for each group, with its name above it and a value for each series on a logarithmic axis.
width = 1200
height = 190 + 52 * |groups|
load 'style.gp'
load 'series.gp'

stats $points using 4 nooutput
low = STATS_min / 2
set logscale x
set xrange [low:2 * STATS_max]
set xtics (1)
do for [power = -2:5] {
    set for [step in '1 2 5'] xtics add (real(step) * 10.0 ** power)
}
set format x '%g'
set xlabel value_label
set yrange [|groups| + 0.5:0.3]
unset ytics
set grid xtics linestyle 100
do for [group = 1:|groups|] {
    set label 10 + group groups[group] at graph 0, first group - 0.3 left offset 1, 0 front
}

set lmargin at screen from_left(40)
set rmargin at screen from_left(width - 40)
set tmargin at screen from_top(110)
set bmargin at screen from_top(height - 70)
set key at graph 0.5, screen from_top(72) center top horizontal Left reverse samplen 2

row(group, one) = group + 0.1 + 0.4 * (one - (|series| + 1) / 2.0) / |series|
plot for [one = 1:|series|] $points using ($3 == one ? $4 : NaN):(row($2, one)):($4 - $5 > low ? $4 - $5 : low):($4 + $5) \
         with xerrorbars pointtype shape(one) pointsize marker_size linecolor rgb shade(one) title series[one], \
     $points using ($4 + $5):(row($2, $3)):(sprintf('%.1f', $4)) with labels left offset 1, 0 notitle
