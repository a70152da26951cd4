# Grouped bars with error bars, in panels side by side on one scale. Many groups need the whole width, so then
# the panels are stacked, each with a scale of its own.
stacked = |groups| > 8
width = stacked ? 1400 : 1200
height = stacked ? 180 + 390 * |panels| : 620
load 'style.gp'
load 'series.gp'

stats $points using 4:($4 + $5) nooutput
set yrange [0:1.05 * lesser(STATS_max_y, STATS_max_x * reach) + 1e-9]
set xrange [0.5:|groups| + 0.5]
set ylabel value_label
set xlabel group_label offset 0, -1
set grid ytics linestyle 100
unset xtics
do for [group = 1:|groups|] {
    set label 10 + group groups[group] at first group, graph 0 center offset 0, -0.8
}

# Each series has a hatching of its own, for grey print.
array hatchings[7] = [3, 4, 1, 0, 5, 2, 6]
set errorbars 0.5

# A panel leaves no gap for a series that it lacks: slot[one] numbers the series that it has.
array slot[|series|]
place(group, one) = group + (slot[int(one)] - (slots + 1) / 2.0) * bar

# The first panel has the most bars, so it gets the most room.
edge(panel) = panel == 0 ? 0.0 : panel == |panels| ? 1.0 : 0.58 + 0.42 * (panel - 1) / (|panels| - 1)
set tmargin at screen from_top(96)
set bmargin at screen from_top(height - 150)
set key at screen 0.5, from_top(height - 85) center top horizontal maxcols 3 Left reverse samplen 2

set multiplot
do for [panel = 1:|panels|] {
    slots = 0
    do for [one = 1:|series|] {
        stats [*:*][*:*] $points using ($1 == panel && $3 == one) nooutput
        slots = slots + (STATS_max > 0)
        slot[one] = slots
    }
    bar = 0.84 / (slots > 0 ? slots : 1)
    set boxwidth bar absolute
    set lmargin at screen (stacked ? 0 : edge(panel - 1)) + from_left(75)
    set rmargin at screen (stacked ? 1 : edge(panel)) - from_left(15)
    if (stacked) {
        set tmargin at screen from_top(96 + 390 * (panel - 1))
        set bmargin at screen from_top(20 + 390 * panel)
        stats [*:*][*:*] $points using ($1 == panel ? $4 : 0):($1 == panel ? $4 + $5 : 0) nooutput
        set yrange [0:1.05 * lesser(STATS_max_y, STATS_max_x * reach) + 1e-9]
    }
    set label 3 panels[panel].(stacked && panel > 1 ? ', on its own scale' : '') at graph 0.5, 1 center offset 0, 0.8
    plot for [one = 1:|series|] $points using (place($2, one)):($1 == panel && $3 == one ? $4 : NaN) \
             with boxes fillstyle pattern hatchings[(one - 1) % 7 + 1] border linecolor rgb shade(one) title series[one], \
         $points using (place($2, $3)):($1 == panel ? $4 : NaN):5 \
             with yerrorbars pointtype -1 linecolor 'black' notitle
    unset key
    unset label 1
    unset label 2
}
unset multiplot
