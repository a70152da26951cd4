# A row for each route and baseline, on a logarithmic axis. Series 1 is the ratios of single cells, and series 2
# their mean, whose deviation is a factor.
width = 1200
height = 185 + 44 * |groups|
load 'style.gp'

stats $points using 4 nooutput
low = (STATS_min < 1 ? STATS_min : 1) / 1.25
high = (STATS_max > 1 ? STATS_max : 1) * 1.25
set logscale x
set xrange [low:high]
set xtics (1)
steps = high / low > 30 ? '1 2 5' : high / low > 4 ? '1 1.5 2 3 5 7' : '1 1.1 1.25 1.5 2 2.5 3 4 5 6 7 8 9'
do for [power = -4:4] {
    set for [step in steps] xtics add (real(step) * 10.0 ** power)
}
unset mxtics
set format x '%g×'
set xlabel value_label
set yrange [|groups| + 0.5:0.5]
set ytics 1.5, 1 scale 0 format ''
set grid xtics ytics linestyle 100
set arrow from first 1, graph 0 to first 1, graph 1 nohead linecolor 'black' linewidth 1.5

# A group's name has two lines: the route, and its baseline.
longest = 66
shorten(text) = strlen(text) > longest ? text[1:longest - 1].'…' : text
widest = 0
do for [group = 1:|groups|] {
    cut = strstrt(groups[group], "\n")
    upper = shorten(cut ? groups[group][1:cut - 1] : groups[group])
    lower = shorten(cut ? groups[group][cut + 1:*] : '')
    widest = greater(widest, greater(strlen(upper), strlen(lower)))
    set label 10 + 2 * group upper at graph 0, first group - 0.2 right offset -1, 0
    set label 11 + 2 * group lower at graph 0, first group + 0.2 right offset -1, 0 textcolor '#555555'
}

set lmargin at screen from_left(40 + 7.3 * widest)
set rmargin at screen from_left(width - 30)
set tmargin at screen from_top(115)
set bmargin at screen from_top(height - 70)
set key at screen 0.5, from_top(84) center top horizontal maxrows 1 Left reverse samplen 2
set errorbars 1.5

size = image_type eq 'png' ? 1 : image_type eq 'svg' ? 0.6 : 0.4
plot $points using ($3 == 1 ? $4 : NaN):($2 + 0.22 + 0.05 * (int($0) % 5 - 2)) with points pointtype 7 \
         pointsize 0.65 * size linecolor rgb '#999999' title 'one cell', \
     $points using ($3 == 2 ? $4 : NaN):($2 - 0.12):(greater($4 / $5, low)):(lesser($4 * $5, high)) with xerrorbars pointtype 7 \
         pointsize 1.1 * size linewidth 2 linecolor rgb colour(1) title 'mean, with 95% interval'
