# A line for each series through the groups, which are runs in order.
key_rows = (|series| + 2) / 3
width = 1200
height = 720 + 22 * key_rows
load 'style.gp'
load 'series.gp'

stats $points using 4 nooutput
set logscale y
set yrange [STATS_min / 1.3:STATS_max * 1.3]
set ytics (1)
do for [power = -3:5] {
    set for [step in '1 1.5 2 3 5 7'] ytics add (real(step) * 10.0 ** power)
}
set format y '%g'
unset mytics
set ylabel value_label
set xrange [0.5:|groups| + 0.5]
unset xtics
do for [group = 1:|groups|:(|groups| + 39) / 40] {
    set label 10 + group groups[group] at first group, graph 0 right rotate by 45 offset 0, -0.7
}
set label 3 group_label at screen 0.5, from_top(690) center
set grid ytics linestyle 100
set errorbars 0.5
set lmargin at screen from_left(130)
set rmargin at screen from_left(width - 30)
set tmargin at screen from_top(90)
set bmargin at screen from_top(550)
set key at screen 0.5, from_top(705) center top vertical maxrows key_rows Left reverse samplen 3 width 2

plot for [one = 1:|series|] $points using ($3 == one ? $2 : NaN):4:5 \
         with yerrorbars pointtype -1 linecolor rgb shade(one) notitle, \
     for [one = 1:|series|] $points using ($3 == one ? $2 : NaN):4 \
         with linespoints linewidth 2 dashtype dash(one) pointtype shape(one) \
         pointsize marker_size linecolor rgb shade(one) title series[one]
