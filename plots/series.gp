# How series are told apart, also in grey print: each has a marker and a dash pattern of its own, besides its colour.
# Filled and hollow markers alternate. The palette's yellow is too pale.
array shapes[12] = [7, 4, 9, 12, 5, 6, 11, 8, 13, 2, 15, 1]
array dashes[6] = ['', '(14,6)', '(2,5)', '(14,5,2,5)', '(7,5)', '(14,5,2,5,2,5)']
array shades[7] = [1, 7, 3, 6, 5, 2, 8]
do for [place = 2:|dashes|] { eval sprintf('set dashtype %d %s', place, dashes[place]) }
is_rule(one) = series[one] eq 'equal time'
# A route that the papers lack is a guest, which must not take the colour of one that they have.
array guest_shades[4] = ['#AA3377', '#332288', '#663300', '#44AA99']
has_known = 0
do for [one = 1:|series|] { has_known = has_known || route_colour(series[one], '') ne '' }
shade(one) = is_rule(one) ? 'black' \
    : route_colour(series[one], has_known ? guest_shades[(one - 1) % 4 + 1] : colour(shades[(one - 1) % 7 + 1]))
shape(one) = is_rule(one) ? -1 : shapes[(one - 1) % |shapes| + 1]
dash(one) = is_rule(one) ? 1 : (one - 1 + (one - 1) / |shapes|) % |dashes| + 1
marker_size = image_type eq 'png' ? 1.2 : image_type eq 'svg' ? 0.7 : 0.62
set datafile missing NaN
