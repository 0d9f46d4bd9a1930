// XPPAUT's "global" statements as jumps.
#pragma once

#include <tarry/problems/converting/sheet.hpp>
#include <tarry/problems/converting/translator.hpp>

namespace tarry::converting {

/// For a run that begins at `start`. The model's definitions must have been translated.
Entries jumps_of(const OdeFile& file, double start, Translator& translator, Remarks& remarks);

}  // namespace tarry::converting
