#pragma once

#define CZGREP_VERSION "0.3.0"
