# A line for each series against the groups, which are numbers on a logarithmic axis. Panels share one scale.
columns = |panels| == 4 ? 2 : |panels| < 3 ? |panels| : 3
rows = (|panels| + columns - 1) / columns
key_rows = (|series| + 3) / 4
width = 1400
height = 120 + 22 * key_rows + 450 * rows
load 'style.gp'

x_of(group) = real(groups[int(group)])
stats $points using (x_of($2)):4 nooutput
set logscale x
set xrange [STATS_min_x / 1.15:STATS_max_x * 1.15]
lowest = STATS_min_y / 1.4
most = STATS_max_y
stats $points using ($4 + $5) nooutput
highest = 1.1 * lesser(STATS_max, most * reach)
if (logarithmic) {
    set logscale y
    set yrange [lowest:highest]
    set ytics (1)
    do for [power = -3:5] {
        set for [step in '1 2 5'] ytics add (real(step) * 10.0 ** power)
    }
} else {
    lowest = 0
    set yrange [0:highest]
}
set format xy '%g'
set xtics (x_of(1))
set for [group = 1:|groups|] xtics add (x_of(group))
unset mxtics
unset mytics
set xlabel group_label
set ylabel value_label
set grid xtics ytics linestyle 100
set errorbars 0.5
set label 4 'Error bars: ± one standard deviation over the runs and patterns of a point' \
    at screen 0.5, from_top(height - 14) center textcolor '#444444'
set key at screen 0.5, from_top(height - 36 - 22 * key_rows) center top vertical maxrows key_rows \
    Left reverse samplen 3 width 2

load 'series.gp'
x_in(panel, one) = column(1) == panel && column(3) == one ? x_of(column(2)) : NaN

set multiplot
do for [panel = 1:|panels|] {
    across = (panel - 1) % columns
    down = (panel - 1) / columns
    set lmargin at screen 1.0 * across / columns + from_left(85)
    set rmargin at screen (across + 1.0) / columns - from_left(20)
    set tmargin at screen from_top(100 + 450 * down)
    set bmargin at screen from_top(470 + 450 * down)
    set label 3 panels[panel] at graph 0.5, 1 center offset 0, 0.8
    plot for [one = 1:|series|] $points using (x_in(panel, one)):4:(greater($4 - $5, lowest)):(lesser($4 + $5, highest)) \
             with yerrorbars pointtype -1 linecolor rgb shade(one) notitle, \
         for [one = 1:|series|] $points using (x_in(panel, one)):4 \
             with linespoints linewidth 2 dashtype dash(one) pointtype shape(one) \
             pointsize marker_size linecolor rgb shade(one) title series[one]
    unset key
    unset label 1
    unset label 2
    unset label 4
}
unset multiplot
