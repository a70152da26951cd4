# A row for each group, with a ratio for each series on a logarithmic axis.
width = 1200
height = 190 + 24 * |groups|
load 'style.gp'

stats $points using 4 nooutput
low = (STATS_min < 1 ? STATS_min : 1) / 1.5
high = (STATS_max > 1 ? STATS_max : 1) * 1.5
set logscale x 2
set xrange [low:high]
set format x '%g×'
set xlabel value_label
set yrange [|groups| + 0.5:0.5]
set ytics 1.5, 1 scale 0 format ''
set grid xtics ytics linestyle 100
set arrow from first 1, graph 0 to first 1, graph 1 nohead linecolor 'black' linewidth 1.5

longest = 48
shorten(text) = strlen(text) > longest ? text[1:longest - 1].'…' : text
do for [group = 1:|groups|] {
    set label 10 + group shorten(groups[group]) at graph 0, first group right offset -1, 0 font mono
}

set lmargin at screen from_left(400)
set rmargin at screen from_left(width - 30)
set tmargin at screen from_top(110)
set bmargin at screen from_top(height - 70)
set key at graph 0.5, screen from_top(78) center top horizontal Left reverse samplen 2
set errorbars 0

load 'series.gp'
below(value, deviation) = factors ? value / deviation : value - deviation
row(group, one) = group + 0.6 * (one - (|series| + 1) / 2.0) / |series|
plot for [one = 1:|series|] $points \
    using ($3 == one ? $4 : NaN):(row($2, one)):(greater(below($4, $5), low)):(lesser(factors ? $4 * $5 : $4 + $5, high)) \
    with xerrorbars pointtype shape(one) pointsize 0.85 * marker_size \
    linecolor rgb shade(one) title series[one]
