# One colour for each of the papers' routes, in every figure. A route is known by the start of its name, and the
# first entry that fits counts. So the variants of a method share its colour, and differ in their markers.
known = "'No compression' #999999  'Pipe' #E69F00  'Decompress' #D55E00  'LZ4 Grep' #0072B2  'UTF-8 LZ4' #009E73 \
    'published' #000000  'plain' #999999  'pipe' #E69F00  'decompress .Z, H' #882255 \
    'decompress .Z' #661100  'decompress gzip' #DDAA33  'decompress' #D55E00  'lz4grep' #0072B2  'utf8grep' #009E73 \
    'auto' #CC79A7  \"zearch's\" #0072B2  'DFA' #56B4E9  'zearch' #000000  'slp, nfa' #0072B2  'slp' #56B4E9  'lz4 | H' #D55E00  'lz4 | g' #E69F00 \
    'zstd | H' #882255  'zstd | g' #CC79A7  'Hyperscan' #009E73  'grep' #999999  'lz4 -d' #999933  'zstd -d' #332288 \
    'BM-simple' #0072B2  'BM-multichar' #009E73  'BM-blocks' #332288  'D77-BOM,' #D55E00  'D77-BOM' #EE3377 \
    'D77-SBOM' #D55E00  'D77-BM' #E69F00  'D77-WM' #E69F00  'DW-BOM' #CC79A7  'DW-SBOM' #CC79A7  'DW-BM' #44AA99  'DW-WM' #44AA99 \
    'DW-KMP' #999933  'DW-AC' #999933  'DW-grep' #AA4499  'D77-grep' #663300  'DW-decode' #000000 \
    'DW-nosearch' #999999  'D77-nosearch' #6699CC"

without(prefix, name) = strstrt(name, prefix) == 1 ? name[strlen(prefix) + 1:*] : name
colour_from(name, entry, otherwise) = entry > words(known) ? otherwise \
    : strstrt(name, word(known, entry)) == 1 ? word(known, entry + 1) : colour_from(name, entry + 2, otherwise)
route_colour(name, otherwise) = colour_from(without('aligned: ', without('ours: ', without("authors': ", name))), 1, otherwise)
