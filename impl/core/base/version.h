#pragma once

#define CZGREP_VERSION "0.2.0"
