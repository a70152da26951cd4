# Usage: awk -f still_reported.awk OLD NEW, on two listings by `replay`.
# Prints what OLD has and NEW lacks, and then fails. NEW may have more files, rows and columns.

function split_row(row, cells,    count, pieces, total, piece, open) {
    total = split(row, pieces, ",")
    for (piece = 1; piece <= total; piece++) {
        if (open)
            cells[count] = cells[count] "," pieces[piece]
        else
            cells[++count] = pieces[piece]
        open = (open + gsub(/"/, "", pieces[piece])) % 2
    }
    return count
}

NR == FNR { old[++lines] = $0 }
!/:/ { if (NR > FNR) found[$0]; next }

{
    table = substr($0, 1, index($0, ":"))
    row = substr($0, length(table) + 1)
}

NR == FNR { if (!(table in header)) header[table] = row; next }

# The old columns must stand in their old order.
table != current {
    current = table
    split("", kept)
    split_row(header[table], wanted)
    total = split_row(row, cells)
    count = 0
    for (column = 1; column <= total; column++)
        if (cells[column] == wanted[count + 1])
            kept[++count] = column
    split("", wanted)
}

{
    split("", cells)
    split_row(row, cells)
    row = table
    for (column = 1; column <= count; column++)
        row = row (column > 1 ? "," : "") cells[kept[column]]
    found[row]
}

END {
    for (line = 1; line <= lines; line++)
        if (!(old[line] in found)) {
            print "no longer reported: " old[line]
            failed = 1
        }
    exit failed || !lines
}
