# How the series of a line plot are told apart: by shape as well as colour. The palette's yellow is too pale.
array shapes[7] = [7, 5, 9, 13, 11, 6, 4]
array shades[7] = [1, 7, 3, 6, 5, 2, 8]
is_rule(one) = series[one] eq 'equal time'
shade(one) = is_rule(one) ? 'black' : route_colour(series[one], colour(shades[(one - 1) % 7 + 1]))
shape(one) = is_rule(one) ? -1 : shapes[(one - 1 + 3 * ((one - 1) / 7)) % 7 + 1]
dash(one) = one > 7 || strstrt(series[one], 'model') || strstrt(series[one], 'bound') ? 2 : 1
set datafile missing NaN
