#pragma once

#define CZGREP_VERSION "0.1.0"
