# Small panels on one scale, with a line for each series through the groups. It is drawn to fit a page's width.
columns = |panels| == 4 ? 2 : |panels| < 3 ? |panels| : 3
rows = (|panels| + columns - 1) / columns
longest = 0
do for [one = 1:|series|] { longest = strlen(series[one]) > longest ? strlen(series[one]) : longest }
key_columns = longest > 56 ? 1 : longest > 30 ? 2 : longest > 20 ? 3 : 4
key_rows = (|series| + key_columns - 1) / key_columns
top = image_type eq 'pdf' ? 0 : 75
# Groups that are named in words get slanted labels, and room for them.
wordiest = 0
do for [group = 1:|groups|] { wordiest = strlen(groups[group]) > wordiest ? strlen(groups[group]) : wordiest }
slant = wordiest > 8 ? 4.2 * wordiest : 0
panel_height = (rows > 1 ? 235 : 330) + slant
width = 1000
height = top + panel_height * rows + 22 * key_rows + 38
load 'style.gp'
load 'series.gp'

above(value, deviation) = factors ? value * deviation : value + deviation
below(value, deviation) = factors ? value / deviation : value - deviation
stats $points using 4 nooutput
least = STATS_min
most = STATS_max
stats $points using (factors ? below($4, $5) : $4):(above($4, $5)) nooutput
lowest = !logarithmic ? 0 : lesser(factors ? 1 : least, greater(STATS_min_x, least / reach)) / 1.15
highest = greater(factors ? 1 : 0, lesser(STATS_max_y, most * reach)) * 1.08 + 1e-9
set yrange [lowest:highest]
if (logarithmic) {
    set logscale y
    span = highest / lowest
    steps = span < 3 ? '1 1.2 1.5 2 2.5 3 4 5 6 7 8' : span < 12 ? '1 1.5 2 3 5 7' : span < 300 ? '1 2 5' : '1'
    set ytics (1)
    do for [power = -3:5] {
        set for [step in steps] ytics add (real(step) * 10.0 ** power)
    }
    unset mytics
}
set format y '%g'
set grid ytics linestyle 100
set errorbars 0.5
if (factors) {
    set arrow from graph 0, first 1 to graph 1, first 1 nohead linecolor 'black' linewidth 1.5
}

x_of(group) = numeric ? log(real(groups[int(group)])) / log(2) : group
stats [*:*][*:*] $points using (x_of($2)) nooutput
set xrange [STATS_min - 0.4:STATS_max + 0.4]
# Tic labels would read a % in a group's name as a format.
set xtics ('' x_of(1))
do for [group = 1:|groups|] {
    set xtics add ('' x_of(group))
    set label 10 + group groups[group] at first x_of(group), graph 0 center offset 0, -0.9
    if (slant) { set label 10 + group right rotate by 35 offset 0.5, -0.7 }
}
set label 4 group_label at screen 0.53, from_top(top + panel_height * rows + 4) center
set label 5 value_label at screen from_left(12), from_top(top + panel_height * rows / 2) center rotate by 90
set key at screen 0.53, from_top(top + panel_height * rows + 24) center top vertical maxrows key_rows \
    Left reverse samplen 2.5 width (key_columns > 2 ? 0 : -3)

# Series stand a little apart, so that their error bars do not hide each other.
x_in(panel, one) = column(1) == panel && column(3) == one \
    ? x_of(column(2)) + (factors ? 0 : 0.03 * (one - (|series| + 1) / 2.0)) : NaN
shown(value) = within(value, lowest, highest)

set multiplot
do for [panel = 1:|panels|] {
    across = (panel - 1) % columns
    down = (panel - 1) / columns
    set lmargin at screen from_left(30 + 970.0 * across / columns + 45 + 0.3 * slant)
    set rmargin at screen from_left(30 + 970.0 * (across + 1) / columns - 8)
    set tmargin at screen from_top(top + panel_height * down + 28)
    set bmargin at screen from_top(top + panel_height * (down + 1) - 38 - slant)
    set label 3 panels[panel] at graph 0.5, 1 center offset 0, 0.7
    plot for [one = 1:|series|] $points using (x_in(panel, one)):4:(shown(below($4, $5))):(shown(above($4, $5))) \
             with yerrorbars pointtype -1 linecolor rgb shade(one) notitle, \
         for [one = 1:|series|] $points using (x_in(panel, one)):4 \
             with linespoints linewidth 2 dashtype dash(one) pointtype shape(one) \
             pointsize marker_size \
             linecolor rgb shade(one) title series[one]
    unset key
    unset label 1
    unset label 2
    unset label 4
    unset label 5
    unset label 9
}
unset multiplot
