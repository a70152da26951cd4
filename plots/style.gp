# What all figures share. A script sets `width` and `height` and loads this. czbench has already defined:
#   image_type                 'svg', 'png' or 'pdf'; the image goes to standard output
#   has_glyphs                 whether the installed fonts have every character of the names
#   heading, subheading, group_label, value_label
#   warning                    to stand on the figure, or empty
#   logarithmic                 whether the values want a logarithmic axis
#   factors                    whether a deviation is a factor, and not a distance
#   numeric                    whether the groups are numbers that want a logarithmic axis
#   panels, groups, series     arrays of names
#   $points                    rows of: panel, group, series (places in those arrays), value, deviation
# Names are users' text. Show them only as labels and key titles: tic labels read % as a format.
# A PDF has no title, and gives up the room for one, unless its script has seen to that.
untitled = image_type eq 'pdf' && !exists('top') ? 60 : 0
if (image_type eq 'svg') {
    set terminal svg size width,height noenhanced font 'DejaVu Sans,13' background 'white'
    mono = 'DejaVu Sans Mono,12'
    large = ',16'
} else { if (image_type eq 'pdf') {
    # The width is that of the report's text.
    set terminal pdfcairo size 17.6cm,(17.6 * (height - untitled) / width)cm noenhanced \
        font sprintf('DejaVu Sans,%.1f', 10000.0 / width) linewidth 0.8
    mono = sprintf('DejaVu Sans Mono,%.1f', 9000.0 / width)
    large = ',13'
} else {
    # For a character that no font has, pngcairo paints a box over the whole figure. libgd paints a small one.
    if (has_glyphs) {
        set terminal pngcairo size width,height noenhanced font 'DejaVu Sans,10' background 'white'
    } else {
        set terminal png truecolor size width,height noenhanced font 'DejaVu Sans,10' background 'white'
    }
    mono = 'DejaVu Sans Mono,9'
    large = ',13'
} }

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
array palette[8] = ['#0072B2', '#56B4E9', '#009E73', '#F0E442', '#E69F00', '#CC79A7', '#D55E00', '#999999']
colour(place) = palette[(place - 1) % |palette| + 1]
load 'colours.gp'

# Screen coordinates of a distance in pixels from the left and from the top.
from_left(pixels) = 1.0 * pixels / width
from_top(pixels) = 1 - 1.0 * (pixels - untitled) / (height - untitled)

set border 3 linecolor '#444444'
set tics nomirror out scale 0.5
set pointintervalbox 0.001 # or error bars get a white disc at their centre
set style line 100 linecolor '#DDDDDD' linewidth 1
set label 1 heading at screen 0.5, from_top(22) center font large
# A long subheading breaks before its list of corpora.
cut = strlen(subheading) > width / 8 ? strstrt(subheading, ' Corpora: ') : 0
set label 2 (cut ? subheading[1:cut - 1]."\n".subheading[cut + 1:*] : subheading) \
    at screen 0.5, from_top(46) center textcolor '#444444'
# On a page, the caption says this.
if (image_type eq 'pdf') {
    unset label 1
    unset label 2
}
set label 9 warning at screen 0.5, 0.5 center front font large textcolor '#A33A00'

# An axis reaches this factor beyond the values for the sake of their error bars. A longer bar is cut at the edge.
reach = 1.5
lesser(one, other) = one < other ? one : other
greater(one, other) = one > other ? one : other
within(value, low, high) = greater(low, lesser(value, high))
