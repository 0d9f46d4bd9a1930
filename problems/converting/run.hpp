// The simulation that an XPPAUT file's options and initial data ask for.
#pragma once

#include <tarry/problems/converting/sections.hpp>

namespace tarry::converting {

/// After the model's sections, which show whose past is read.
Run run_of(const OdeFile& file, Translator& translator, Remarks& remarks);

}  // namespace tarry::converting
