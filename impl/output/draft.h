// Formats lines in the workers, so that the ordered phase only writes.
//
// After a selected line has been printed, a printer's state no longer depends on what came before. So a
// worker runs a printer of its own from a batch's first selected line on, into memory. In order, the file's
// printer takes the batch up to that line. If it then has the state that was assumed, it writes the draft and
// adopts the other's state. Otherwise the draft is dropped.
#pragma once

#include "output/printer.h"

// Gives the printer's sink drafts, where they save time.
void printer_allow_drafts(line_printer *self);
